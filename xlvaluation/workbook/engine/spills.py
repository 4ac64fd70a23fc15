"""Array results, and the cells that they fill.

The backend's own spills stop at 10,000 cells and know nothing of merged cells or fixed ranges. So
an array's first cell hands its whole result over to be kept, and each other cell is a formula that
fetches its part and depends on the first.
"""

from dataclasses import dataclass, field

from xlvaluation.functions.cells import Cell, CellError, Cells
from xlvaluation.workbook.addresses import LAST_COLUMN, LAST_ROW, Address, Area, Position
from xlvaluation.workbook.engine.backend import Backend, Value
from xlvaluation.workbook.engine.functions.values import rows_of, stretched
from xlvaluation.workbook.source import ArrayRange, Source

HOLD, KEEP, PART = "XLV.HOLD", "XLV.KEEP", "XLV.PART"
SPILL = CellError("#SPILL!")


@dataclass
class Spill:
    number: int
    dynamic: bool
    stored: Area
    """The cells that it filled in the source."""
    area: Area
    """The cells that its last result takes."""
    laid: Area
    """The cells that have formulas in the backend."""
    result: Cells = field(default_factory=lambda: [[None]])
    obstacle: str = ""

    def formula(self, expression: str) -> str:
        """For the first cell. A thrown error skips HOLD, and TRANSPOSE catches it for KEEP."""
        return f"{KEEP}({self.number},TRANSPOSE({HOLD}({self.number},{expression})))"


class Spills:
    def __init__(self, source: Source) -> None:
        self.by_anchor: dict[Address, Spill] = {}
        self.typed: set[Address] = set()
        """The cells that were set since loading."""
        self.reach: dict[str, Position] = {}
        """The last row and column that any spill has taken, by sheet."""
        self._source = source
        self._numbered: list[Spill] = []
        self._owners: dict[Address, Spill] = {}
        self._stored: set[Address] = set()
        self._moved: dict[int, Spill] = {}

    def add(self, anchor: Address, array: ArrayRange) -> Spill:
        spill = Spill(len(self._numbered), array.dynamic, array.area, anchor.area, anchor.area)
        self._numbered.append(spill)
        self.by_anchor[anchor] = spill
        if array.area.size > 1:
            self._stored.update(array.area.addresses())
            # Starting from the stored size spares a second pass in the usual case.
            self._move(spill, anchor.area if self._obstacle(spill, array.area) else array.area)
        return spill

    def fills(self, cell: Address) -> bool:
        return cell in self._owners and cell not in self.typed

    def restore(self, spill: Spill) -> None:
        """Have an array show its stored values."""
        spill.result, spill.obstacle = self._source.values(spill.stored), ""
        if not self._obstacle(spill, spill.stored):
            self._move(spill, spill.stored)

    def was_filled(self, cell: Address) -> bool:
        """Whether a cell's stored value is only the old result of an array that is computed."""
        return cell in self._stored

    def hold(self, number: float, value: Value) -> bool:
        self._numbered[int(number)].result = rows_of(value)
        return True

    def keep(self, number: float, outcome: Value) -> Cell:
        spill = self._numbered[int(number)]
        if isinstance(outcome, CellError):
            spill.result = [[outcome]]
        rows = spill.result
        if spill.dynamic:
            anchor = spill.area.first
            wanted = Area.at(anchor, len(rows), len(rows[0]))
            obstacle = "" if wanted == spill.area else self._obstacle(spill, wanted)
            if bool(obstacle) != bool(spill.obstacle):
                self._moved[spill.number] = spill  # A1# is an error while A1 is blocked
            spill.obstacle = obstacle
            self._move(spill, anchor.area if spill.obstacle else wanted)
        return SPILL if spill.obstacle else rows[0][0]

    def part(self, number: float, row: float, column: float, _first: Value) -> Cell:
        return stretched(self._numbered[int(number)].result, int(row), int(column))

    def lay_out(self, backend: Backend, afresh: bool = False) -> bool:
        """Give the backend the cells of the spills that changed. False if none did."""
        if afresh:
            for spill in self._numbered:
                spill.laid = spill.area.first.area
        moved = list(self._numbered if afresh else self._moved.values())
        self._moved.clear()
        for spill in moved:
            for cell in spill.laid.addresses():
                if not spill.area.holds(cell) and cell not in self.typed:
                    backend.put_value(cell, None)
        for spill in moved:
            first = spill.area.first
            for cell in spill.area.addresses():
                if not spill.laid.holds(cell) and cell not in self.typed:
                    place = f"{cell.row - first.row},{cell.column - first.column}"
                    backend.put_formula(cell, f"={PART}({spill.number},{place},{first.a1})")
            spill.laid = spill.area
        return bool(moved)

    def _move(self, spill: Spill, area: Area) -> None:
        if area != spill.area:
            for cell in spill.area.addresses():
                self._owners.pop(cell, None)
            self._owners.update(dict.fromkeys(area.addresses(), spill))
            spill.area = area
            row, column = self.reach.get(area.sheet, (1, 1))
            self.reach[area.sheet] = max(row, area.bottom), max(column, area.right)
            self._moved[spill.number] = spill

    def _obstacle(self, spill: Spill, area: Area) -> str:
        """Why a result cannot take these cells, if it cannot."""
        if area.size == 1:
            return ""
        if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
            return "the result runs off the sheet"
        sheet, needs = self._source.sheet(area.sheet), f"the result needs {area.a1}, but"
        for cell in area.addresses():
            if cell == area.first or spill.area.holds(cell):
                continue
            is_typed = cell in self.typed or cell.position in sheet.formulas
            has_value = cell.position in sheet.values and cell not in self._stored
            if is_typed or has_value or cell in self._owners:
                return f"{needs} {cell.a1} is not empty"
        if spill.dynamic:
            for merged in sheet.merged:
                if merged.overlap(area):
                    return f"{needs} {merged.a1} is merged"
            for table in self._source.tables:
                if table.area.overlap(area):
                    return f"{needs} cannot spill in the table {table.name}"
        return ""
