"""Computing the formulas of a workbook."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from xlvaluation.core.errors import WorkbookError
from xlvaluation.functions.catalogue import formulas
from xlvaluation.functions.cells import Cell, CellError, Cells
from xlvaluation.workbook.addresses import Address, Area, Position
from xlvaluation.workbook.engine.backend import CIRCULAR, UNSUPPORTED, Backend, Function
from xlvaluation.workbook.engine.calls import CALL, Calls, Site
from xlvaluation.workbook.engine.copies import Translation, translated_copies
from xlvaluation.workbook.engine.data_tables import data_table, is_data_table
from xlvaluation.workbook.engine.functions import ADDED, FIRST, HELPERS
from xlvaluation.workbook.engine.indirect import LOCATE, ONE_ONLY, Indirection
from xlvaluation.workbook.engine.lambdas import REPEAT, Repeater
from xlvaluation.workbook.engine.mending import Mender, may_be_array
from xlvaluation.workbook.engine.places import Placer
from xlvaluation.workbook.engine.spills import HOLD, KEEP, PART, Spill, Spills
from xlvaluation.workbook.engine.writing import within_size, written
from xlvaluation.workbook.formulas.dependencies import areas_read
from xlvaluation.workbook.formulas.resolving import Resolver
from xlvaluation.workbook.formulas.syntax import Call, FormulaError, Node, Unary
from xlvaluation.workbook.source import ArrayRange, Sheet, Source

MAX_PASSES = 500  # one for each spill or data table in a chain whose sizes or results change

_NO_VALUE = CellError("#NAME?")


class Engine:
    """Set cells, evaluate, read values, and again. Only what a change reaches is recomputed.

    `cells` are the formula cells to compute, all by default; the others keep their stored values.
    A caller who has their resolved trees already may give them as a mapping.
    """

    def __init__(
        self, source: Source, cells: Iterable[Address] | Mapping[Address, Node] | None = None
    ) -> None:
        self.source = source
        self.unreadable: dict[Address, str] = {}
        """The formulas that are never computed, such as links to other files, and why."""
        self._stuck: dict[Address, str] = {}
        self._resolver = Resolver(source)
        self._indirection = Indirection(self._resolver)
        self._calls, self._spills = Calls(), Spills(source)
        self._texts: dict[Address, str] = {}
        self._following_spills: dict[Address, Node] = {}
        self._changes: dict[Address, Cell] = {}
        tree_of = cells.__getitem__ if isinstance(cells, Mapping) else self._resolver.tree
        wanted = source.formula_cells() if cells is None else list(cells)
        copies, self._areas = translated_copies(source, wanted, self._translated_alone)
        for cell in wanted:
            if cell in copies:
                self._texts[cell] = copies[cell]
                continue
            try:
                self._translate(cell, tree_of(cell))
            except FormulaError as error:
                self.unreadable[cell] = str(error)
                self._calls.by_cell.pop(cell, None)
                self._areas.add(cell.area)
        self._load(iterate=True)

    @property
    def failures(self) -> Mapping[Address, str]:
        """The cells that the last evaluation could not compute, and why.

        They keep their stored values, which their dependents then use.
        """
        return {**self.unreadable, **self._stuck}

    def set(self, cell: Address, value: Cell) -> None:
        """Type a value into a cell, over any formula."""
        self._note_typed(cell, value)
        self._backend.put_value(cell, value)

    def set_all(self, changes: Mapping[Address, Cell]) -> None:
        """The same for many cells, which is quicker for numbers that replace earlier ones."""
        numbers = {
            cell: value
            for cell, value in changes.items()
            if type(value) is type(self._changes.get(cell)) is float
        }
        for cell, value in changes.items():
            (self._note_typed if cell in numbers else self.set)(cell, value)
        self._backend.put_over(numbers)

    def evaluate(self) -> None:
        if self._stuck:  # the changes since may have broken the circle
            self._stuck.clear()
            self._load(iterate=True)
        for _ in range(MAX_PASSES):
            if not self._backend.run():
                self._load(iterate=False)  # which marks the cells of the circles
            elif not (self._follow_spills() or self._keep_stored_values() or self._answer_calls()):
                return
        raise WorkbookError(f"the sizes of the spills do not settle in {MAX_PASSES} passes")

    def value(self, cell: Address) -> Cell:
        if cell in self._texts or self._spills.fills(cell):
            return self._stored(cell) if cell in self._stuck else self._backend.value(cell)
        if cell in self._changes:
            return self._changes[cell]
        if cell in self.unreadable:
            return self._stored(cell)
        return None if self._spills.was_filled(cell) else self.source.value(cell)

    def values(self, area: Area) -> Cells:
        columns, rows = range(area.left, area.right + 1), range(area.top, area.bottom + 1)
        return [[self.value(Address(area.sheet, row, at)) for at in columns] for row in rows]

    def calls(self) -> dict[Address, list[Site]]:
        """The calls of our formulas in each cell, innermost first, with their last results."""
        return {
            cell: sites
            for cell, sites in self._calls.by_cell.items()
            if cell in self._texts and sites[0].name in formulas()
        }

    def spill(self, anchor: Address) -> Spill | None:
        return self._spills.by_anchor.get(anchor)

    def computed(self) -> Source:
        """The workbook with the results as its values. Read it before the next `set`."""
        changed = self.source.with_values(self._changes)
        by_sheet: dict[str, list[Address]] = {}
        for cell in (*self._texts, *self.unreadable):
            by_sheet.setdefault(cell.sheet, []).append(cell)

        def read_sheet(name: str) -> Sheet:
            sheet = changed.sheet(name)
            values, arrays = dict(sheet.values), dict(sheet.arrays)
            for cell in by_sheet.get(name, ()):
                values[cell.position] = self.value(cell)
                spill = self.spill(cell)
                if spill and (spill.area.size > 1 or cell.position in arrays):
                    arrays[cell.position] = ArrayRange(spill.area, spill.dynamic)
                    for each in (*spill.stored.addresses(), *spill.area.addresses()):
                        values[each.position] = self.value(each)
            filled = {at: value for at, value in values.items() if value is not None}
            return replace(sheet, values=filled, arrays=arrays)

        return replace(self.source, read_sheet=read_sheet)

    def _note_typed(self, cell: Address, value: Cell) -> None:
        self._changes[cell] = value
        self._spills.typed.add(cell)
        for known in (self._texts, self._following_spills, self.unreadable, self._stuck):
            known.pop(cell, None)
        self._calls.forget_answers()

    def _translate(self, cell: Address, tree: Node) -> None:
        array = self.source.sheet(cell.sheet).arrays.get(cell.position)
        if _is_ours(tree):
            array = ArrayRange(array.area if array else cell.area, dynamic=True)
        self._calls.by_cell.pop(cell, None)
        placer = Placer(self.source, cell, self._spill_at, self._last_used)
        if array and isinstance(tree, Call) and is_data_table(self.source, cell):
            table = data_table(tree, array.area, self._calls)
            text, areas = Translation(written(table), areas_read(table, self.source))
        else:
            text, areas = _translation(tree, placer, self._calls, is_array=bool(array))
        if array:
            text = (self.spill(cell) or self._spills.add(cell, array)).formula(text)
        self._texts[cell] = text
        self._areas.update(areas)
        if placer.follows_spills:
            self._following_spills[cell] = tree

    def _translated_alone(self, cell: Address, formula: str) -> Translation | None:
        placer, calls = Placer(self.source, cell, self._spill_at, self._last_used), Calls()
        translation = _translation(self._resolver.tree(cell, formula), placer, calls, False)
        return None if calls.by_cell or placer.follows_spills else translation

    def _spill_at(self, anchor: Address) -> Area | None:
        if spill := self.spill(anchor):
            return None if spill.obstacle else spill.area
        array = self.source.sheet(anchor.sheet).arrays.get(anchor.position)
        return array.area if array else anchor.area if self.source.formula(anchor) else None

    def _last_used(self, sheet: str) -> Position:
        row, column = self.source.sheet(sheet).extent
        spilled_row, spilled_column = self._spills.reach.get(sheet, (1, 1))
        return max(row, spilled_row), max(column, spilled_column)

    def _load(self, iterate: bool) -> None:
        source, spills = self.source, self._spills
        functions: dict[str, Function] = {**HELPERS, **ADDED, CALL: self._calls.call}
        functions |= {LOCATE: self._indirection.locate, ONE_ONLY: self._indirection.one_only}
        functions[REPEAT] = Repeater(dict(functions), source.dates_from_1904)
        functions |= {HOLD: spills.hold, KEEP: spills.keep, PART: spills.part}
        iteration = source.iteration if iterate else None
        self._backend = Backend(
            list(source.sheet_names), functions, source.dates_from_1904, iteration
        )
        for sheet, values in self._starting_values().items():
            self._backend.put_values(sheet, values)
        for cell, value in self._changes.items():
            self._backend.put_value(cell, value)
        for cell, text in self._texts.items():
            if cell in self._stuck:
                self._keep_stored_value(cell)
            else:
                self._backend.put_formula(cell, f"={text}")
        spills.lay_out(self._backend, afresh=True)

    def _starting_values(self) -> dict[str, dict[Position, Cell]]:
        """The constants that some formula reads. Iteration starts from the stored results too."""
        areas: dict[str, list[Area]] = {}
        for area in self._areas:
            areas.setdefault(area.sheet, []).append(area)
        found = {}
        for name, read in areas.items():
            stored = self.source.sheet(name).values
            if sum(area.size for area in read) > 4 * len(stored):
                bottom, right = max(area.bottom for area in read), max(area.right for area in read)
                wanted: Iterable[Position] = (
                    at for at in stored if at[0] <= bottom and at[1] <= right
                )
            else:
                wanted = {at for area in read for at in area.positions() if at in stored}
            found[name] = {
                at: stored[at] for at in wanted if self._starts_stored(Address(name, *at))
            }
        for cell in self.unreadable:
            found[cell.sheet][cell.position] = self._stored(cell)
        return found

    def _starts_stored(self, cell: Address) -> bool:
        if cell in self._texts:
            return bool(self.source.iteration) and not isinstance(
                self.source.value(cell), CellError
            )
        return not self._spills.was_filled(cell)

    def _follow_spills(self) -> bool:
        moved = self._spills.lay_out(self._backend)
        if not moved:
            return False
        again = self._calls.drop_waiting()
        again |= {cell for cell, spill in self._spills.by_anchor.items() if spill.obstacle}
        for cell, tree in self._following_spills.items():
            before = self._texts[cell]
            self._translate(cell, tree)
            if self._texts[cell] != before:
                again.add(cell)
        self._compute_again(again)
        return True

    def _keep_stored_values(self) -> bool:
        """Cells that the backend gave up on fall back on their stored values."""
        circular = "it is part of, or depends on, a circular reference"
        reasons = {
            CIRCULAR: circular + " that does not settle" * bool(self.source.iteration),
            UNSUPPORTED: "it, or a cell that it uses, needs a feature that only Excel has",
        }
        stuck = {cell: reasons[error] for cell, error in self._backend.given_up(self._texts)}
        stuck |= self._indirection.given_up
        self._indirection.given_up.clear()
        self._stuck |= stuck
        for cell in stuck:
            self._keep_stored_value(cell)
        if stuck:
            self._compute_again(self._calls.drop_waiting())
        return bool(stuck)

    def _keep_stored_value(self, cell: Address) -> None:
        if spill := self.spill(cell):
            self._spills.restore(spill)
        self._backend.put_value(cell, self._stored(cell))

    def _answer_calls(self) -> bool:
        if not self._calls.are_waiting:
            return False
        self._compute_again(self._calls.answer(self.computed()))
        return True

    def _compute_again(self, cells: Iterable[Address]) -> None:
        for cell in cells:
            if cell in self._texts and cell not in self._stuck:
                self._backend.put_formula(cell, f"={self._texts[cell]}")

    def _stored(self, cell: Address) -> Cell:
        value = self.source.value(cell)
        return _NO_VALUE if value is None else value


def _translation(tree: Node, placer: Placer, calls: Calls, is_array: bool) -> Translation:
    try:
        placed = within_size(placer.placed(tree))
        text = written(within_size(Mender(placer.cell, calls).mended(placed)))
    except RecursionError:
        raise FormulaError("the formula is nested too deep") from None
    is_cut = not is_array and may_be_array(placed, {})
    return Translation(f"{FIRST}({text})" if is_cut else text, areas_read(placed, placer.source))


def _is_ours(tree: Node) -> bool:
    """Whether a formula's outermost call is one of ours."""
    while isinstance(tree, Unary) and tree.operator == "+":
        tree = tree.operand
    return isinstance(tree, Call) and tree.name in formulas()
