"""Compiling the cells that the inputs reach, and joining them into a program."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import cast

from xlvaluation.workbook.addresses import LAST_COLUMN, LAST_ROW, Address, Area
from xlvaluation.workbook.engine import Engine
from xlvaluation.workbook.engine.writing import written
from xlvaluation.workbook.formulas.syntax import Call, Name, Node, Operation, Ref, walk
from xlvaluation.workbook.model.collection import paused_collection
from xlvaluation.workbook.model.ordering import components
from xlvaluation.workbook.model.precedents import Precedents
from xlvaluation.workbook.model.vector import running
from xlvaluation.workbook.model.vector.compiler import Compiler
from xlvaluation.workbook.model.vector.gathering import gathering
from xlvaluation.workbook.model.vector.program import Program
from xlvaluation.workbook.model.vector.sharing import Sharing
from xlvaluation.workbook.model.vector.staging import most_held, staged
from xlvaluation.workbook.model.vector.terms import Reading, Run, Step, Term, applied, as_step
from xlvaluation.workbook.model.vector.values import BEYOND_NUMPY, Unsupported, Values, constant
from xlvaluation.workbook.source import ArrayRange, Sheet, Source

MAX_CELLS = 4_000_000  # in one step of one scenario

_COPIES = 6  # of its largest array that a formula may hold at once
_OPEN_ENDED = 50_000  # cells from which a range counts as a whole column
_NEED_THEIR_CELL = ("ROW", "COLUMN", "CELL", "SINGLE", "OFFSET", "INDIRECT", "ANCHORARRAY")


class Linker:
    """Gives a slot to each input, each formula that they reach, and each range of those."""

    def __init__(
        self,
        precedents: Precedents,
        inputs: Sequence[Address],
        reached: Collection[Address],
        source: Source,
    ) -> None:
        """`source` has the engine's values for the base case."""
        self.source, self.indirect = source, precedents.reader.indirect
        self._precedents, self._inputs, self._reached = precedents, inputs, reached
        self._constants: dict[Node, Values | None] = {}
        self._cells = [*inputs, *reached]
        """They have the first slots. Ranges get theirs as they are met."""
        self._slots: dict[Address | Area, int] = {c: slot for slot, c in enumerate(self._cells)}
        self._areas = [cell.area for cell in self._cells]
        """By slot."""
        for name in {cell.sheet for cell in reached}:
            for array in source.sheet(name).arrays.values():
                if array.area.first in reached:
                    self._areas[self._slots[array.area.first]] = array.area
        self._readings: dict[Area, Reading] = {area: at for at, area in enumerate(self._areas)}
        self._tallies: dict[int, Area] = {}
        self._sharing = Sharing(source)
        self._steps: dict[int, Step] = {}
        self._needs: dict[int, list[int]] = {slot: [] for slot in range(len(inputs))}
        self._needed: list[int] = []
        self._room = 1

    @paused_collection()
    def program(self) -> Program:
        """Raises Unsupported, naming a cell, if numpy cannot compute the model."""
        output, kept = self.read(self._precedents.output.area), self._needed
        groups = components(kept[0], self._compile) if kept else []
        groups = [group for group in groups if group[0] >= len(self._inputs)]
        sizes = [area.size for area in self._areas]
        stages = staged(groups, self._steps, self._needs, sizes, self._start, kept)
        cells_held = len(self._inputs) + most_held(stages, sizes) + _COPIES * self._room
        return Program(stages, as_step(output), len(sizes), cells_held)

    def trimmed(self, area: Area) -> Area:
        is_whole = area.height == LAST_ROW or area.width == LAST_COLUMN or area.size > _OPEN_ENDED
        return self.source.trimmed(area) if is_whole else area

    def read(self, area: Area) -> Term:
        reading = self._reading(area)
        if isinstance(reading, Values):
            return reading
        self._needed.append(reading)
        return lambda run: run.slots[reading]

    def tally(self, area: Area) -> Term | None:
        if area.size < running.SHORTEST or running.split(area)[0] not in self._precedents.areas:
            return None
        slot = self._slots.setdefault(area, len(self._areas))
        if slot == len(self._areas):
            self._areas.append(Area.at(area.first, 2, 1))
            self._tallies[slot] = area
        self._needed.append(slot)
        return lambda run: run.slots[slot]

    def constant(self, node: Node) -> Values | None:
        if node not in self._constants:
            is_constant = all(map(self._stands_still, walk(node)))
            self._constants[node] = _by_engine(node, self.source) if is_constant else None
        return self._constants[node]

    def _stands_still(self, node: Node) -> bool:
        """Whether a node is the same in all scenarios, and in whichever cell it is computed."""
        if isinstance(node, Ref):
            return not self._varying(node.area)
        if isinstance(node, Call):
            return node.name not in _NEED_THEIR_CELL
        return not isinstance(node, Name) and not (
            isinstance(node, Operation) and ":" in node.operators
        )

    def _compile(self, slot: int) -> list[int]:
        """Make a slot's step, and tell which slots it reads."""
        if slot in self._needs:
            return self._needs[slot]
        self._needed = self._needs[slot] = []
        if slot in self._tallies:
            earlier, last = running.split(self._tallies[slot])
            before = self.tally(earlier) or applied(running.tally, [self.read(earlier)])
            self._steps[slot] = as_step(applied(running.extended, [before, self.read(last)]))
            return self._needs[slot]
        cell = self._cells[slot]
        try:
            step, room = self._as_a_copy(cell) or self._on_its_own(cell, self._areas[slot])
            if room > MAX_CELLS:
                raise Unsupported("its ranges are too large")
        except BEYOND_NUMPY as error:
            raise Unsupported(f"in {cell}, {error}") from None
        if self._precedents.spills_near:
            self._watch_spills(cell)
        self._room = max(self._room, room)
        self._steps[slot] = step
        return self._needs[slot]

    def _on_its_own(self, cell: Address, area: Area) -> tuple[Step, int]:
        compiler = Compiler(self, cell)
        step = as_step(compiler.formula(self._precedents.trees[cell]))
        return partial(_filling, step, (area.height, area.width), ()), compiler.room

    def _as_a_copy(self, cell: Address) -> tuple[Step, int] | None:
        copy = self._precedents.copies.get(cell)
        if copy is None:
            return None
        readings = [self._reading(area) for area in copy.reads]
        shared = self._sharing.compiled(copy.family, readings)
        if shared is None:
            return None
        self._needed += cast("list[int]", [readings[at] for at in shared.used])
        return partial(_filling, shared.step, (1, 1), readings), shared.room

    def _watch_spills(self, cell: Address) -> None:
        """Compute the spills that might grow into what a cell reads, to learn if they do."""
        for area in self._precedents.reads[cell]:
            for spill in self._precedents.spills_near.get(area, ()):
                self.read(spill.area)

    def _reading(self, area: Area) -> Reading:
        reading = self._readings.get(area)
        return self._readings.setdefault(area, self._gathered(area)) if reading is None else reading

    def _gathered(self, area: Area) -> Reading:
        """Of an area that is not exactly what one input or formula fills."""
        if area.size > MAX_CELLS:
            raise Unsupported("its ranges are too large")
        parts = [self._slots[cell] for cell in self._varying(area)]
        if not parts:
            return self._present_values(area)
        slot = len(self._areas)
        self._areas.append(area)
        places = {part: self._areas[part] for part in parts}
        self._steps[slot] = gathering(area, places, self._present_values)
        self._needs[slot] = parts
        return slot

    def _varying(self, area: Area) -> list[Address]:
        if area.size == 1 and area.first in self._slots:
            return [area.first]
        inputs = [cell for cell in self._inputs if area.holds(cell)] if area.size > 1 else []
        return inputs + [cell for cell in self.source.formula_cells(area) if cell in self._reached]

    def _present_values(self, area: Area) -> Values:
        rows = self.source.values(area)
        return constant(rows[0][0]) if area.size == 1 else Values.of_rows(rows)

    def _start(self, slot: int) -> Values:
        if slot in self._tallies:
            return running.tally(self._present_values(self._tallies[slot]))
        return self._present_values(self._areas[slot])


def _by_engine(node: Node, source: Source) -> Values | None:
    """The value of an expression, computed on a sheet of its own."""
    cell = Address(max(source.sheet_names, key=len) + "_", 1, 1)
    sheet = Sheet({}, {(1, 1): f"={written(node)}"}, {(1, 1): ArrayRange(cell.area, dynamic=True)})
    scratch = replace(
        source,
        sheet_names=[*source.sheet_names, cell.sheet],
        read_sheet=lambda name: sheet if name == cell.sheet else source.sheet(name),
    )
    engine = Engine(scratch, [cell])
    engine.evaluate()
    spill = engine.spill(cell)
    return Values.of_rows(spill.result) if spill and not engine.failures else None


def _filling(step: Step, shape: tuple[int, int], reads: Sequence[Reading], run: Run) -> Values:
    run.reads = reads
    result = step(run)
    if result.numbers.shape[:2] != shape:
        raise Unsupported("a formula's result is not the size of its cells")
    return result
