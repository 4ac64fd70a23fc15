"""An output's formulas in the engine, checked against the values that the workbook shows."""

import math
from collections.abc import Callable, Iterable, Sequence

from xlvaluation.core.errors import InputError, NoAnswerError
from xlvaluation.functions.cells import Cell, CellError
from xlvaluation.functions.reading.values import shown
from xlvaluation.workbook.addresses import Address
from xlvaluation.workbook.engine import Engine
from xlvaluation.workbook.model.collection import paused_collection
from xlvaluation.workbook.model.ordering import is_circle
from xlvaluation.workbook.model.precedents import Precedents
from xlvaluation.workbook.reasons import error_reason
from xlvaluation.workbook.source import Source

# A spreadsheet finds an IRR to about seven places, and stops iterating at its own tolerance.
_RELATIVE, _ABSOLUTE = 1e-7, 2e-8
_ITERATION_SLACK = 100  # times that tolerance: a slow circle is far from settled when it stops


class Rebuilt:
    """The output as a function of some cells, one scenario at a time.

    A formula that the engine cannot compute keeps its present value if no input reaches it.
    """

    def __init__(
        self, precedents: Precedents, inputs: Sequence[Address], base: Sequence[Cell]
    ) -> None:
        self._precedents, self._source = precedents, precedents.source
        self._inputs, self._base = inputs, base
        for cell in inputs:
            if (array := self._source.array(cell)) and array.area.size > 1:
                raise InputError(f"{cell} is part of an array formula, so it cannot be varied")
        reached = precedents.reached(inputs)
        held = {*inputs, *(precedents.clocks - reached)}
        self._cells = precedents.trees.without(held)
        self._circles = self._circular_cells() if self._source.iteration else []
        self._withheld: set[Address] = set()
        self._is_spoilt = False
        self._start()
        self._failures = {**precedents.opaque, **self._engine.failures}
        self._withhold(reached)
        self._check()
        self._sound = [cell for cell in self._circles if not self._is_error(cell)]
        self._base_output = self._engine.value(precedents.output)
        self.reached = reached - self._withheld
        """The formulas that a scenario can change."""

    def base_case(self) -> Source:
        """The workbook with the engine's values. Read it before the next scenario."""
        self(self._base)
        return self._engine.computed()

    def __call__(self, scenario: Sequence[Cell]) -> Cell:
        if self._is_spoilt:
            self._start()
        self._put(scenario)
        failures = self._engine.failures
        # An error that enters a circular reference stays in it, whatever the next scenario is.
        self._is_spoilt = any(map(self._is_error, self._sound))
        for cell in failures:
            if cell not in self._failures:
                self._is_spoilt = True
                return CellError("#NUM!", f"{cell} cannot be computed, as {failures[cell]}")
        return self._engine.value(self._precedents.output)

    def check_memory(self) -> None:
        """Refuse a circle whose result depends on earlier scenarios, such as a running maximum."""
        if self._circles and not _agree(self(self._base), self._base_output):
            self._is_spoilt = True
            first = self._origin(lambda c: not _agree(self._engine.value(c), self._source.value(c)))
            raise NoAnswerError(
                f"{self._precedents.output} is no function of its inputs: the circular reference "
                f"at {first} remembers the values that they had before"
            )

    def cause(self) -> str:
        """Where the last scenario's error arose, and why."""
        first = self._origin(self._is_error)
        reason = self._failures.get(first) or error_reason(self._engine.computed(), first.area)
        return f"the first error is in {first}: {reason}"

    @paused_collection()
    def _start(self) -> None:
        self._engine = Engine(self._source, self._cells)
        self._is_spoilt = False
        self._present: Sequence[object] = [object()] * len(self._inputs)
        for cell in self._withheld:
            self._engine.set(cell, CellError("#NAME?"))
        self._put(self._base)

    def _put(self, scenario: Sequence[Cell]) -> None:
        earlier, self._present = self._present, [object()] * len(scenario)  # in case of Ctrl+C
        steps = zip(self._inputs, earlier, scenario, strict=True)
        self._engine.set_all(
            {cell: new for cell, old, new in steps if new != old or type(new) is not type(old)}
        )
        self._engine.evaluate()
        self._present = list(scenario)

    def _withhold(self, reached: set[Address]) -> None:
        """Refuse a model that needs a formula which cannot be computed.

        One that only OFFSET or INDIRECT might read is made an error, which shows if they do.
        """
        for cell in self._in_order(self._failures.keys() & reached):
            if self._precedents.depends_on(cell, certainly=True):
                raise self._lacking(cell)
            self._withheld.add(cell)
        if self._withheld:
            self._start()

    def _check(self) -> None:
        output = self._precedents.output
        present = self._source.value(output)
        if not isinstance(present, float):
            for cell in self._in_order(self._failures):
                if self._is_error(cell):
                    raise self._lacking(cell)
            why = f"; {self.cause()}" if self._is_error(output) else ""
            raise InputError(f"the output {output} is {shown(present)}, not a number{why}")
        if _agree(self._engine.value(output), present):
            return
        engine = self._engine
        if self._circles and self._circles_agree():
            # What follows from a circle must agree with where the spreadsheet stopped it.
            engine = Engine(self._source, set(self._cells) - set(self._circles))
            engine.evaluate()
            if _agree(engine.value(output), present):
                return
        first = self._origin(lambda cell: not _agree(engine.value(cell), self._source.value(cell)))
        if first in self._failures:
            raise self._lacking(first)
        raise NoAnswerError(
            f"the model does not reproduce {output}: {first} shows "
            f"{shown(self._source.value(first))} but its formula gives {shown(engine.value(first))}"
            "; recalculate the workbook, or replace that formula"
        )

    def _circles_agree(self) -> bool:
        slack = _ITERATION_SLACK * self._source.iteration.change if self._source.iteration else 0
        cells = self._with_arrays(self._circles)
        return all(_agree(self._engine.value(c), self._source.value(c), slack) for c in cells)

    def _circular_cells(self) -> list[Address]:
        groups, read = self._precedents.order, self._precedents.formulas_read
        return [cell for group in groups if is_circle(group, read) for cell in group]

    def _origin(self, is_faulty: Callable[[Address], bool]) -> Address:
        """Back from the output, through faulty cells, to one that reads none."""
        precedents, cell = self._precedents, self._precedents.output
        passed = {cell, *self._inputs}
        while True:
            read = self._with_arrays(precedents.formulas_read(precedents.owner(cell)))
            earlier = next((each for each in read if each not in passed and is_faulty(each)), None)
            if earlier is None:
                return cell
            passed.add(cell := earlier)

    def _is_error(self, cell: Address) -> bool:
        return isinstance(self._engine.value(cell), CellError)

    def _lacking(self, cell: Address) -> NoAnswerError:
        output = self._precedents.output
        return NoAnswerError(f"the model of {output} cannot compute {cell}: {self._failures[cell]}")

    def _in_order(self, cells: Iterable[Address]) -> list[Address]:
        wanted = set(cells)
        groups = self._precedents.order if wanted else []
        return [cell for group in groups for cell in group if cell in wanted]

    def _with_arrays(self, cells: Iterable[Address]) -> Iterable[Address]:
        for cell in cells:
            array = self._source.array(cell)
            yield from array.area.addresses() if array else [cell]


def _agree(one: Cell, other: Cell, slack: float = 0.0) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=_RELATIVE, abs_tol=max(_ABSOLUTE, slack))
    if isinstance(one, CellError) or isinstance(other, CellError):
        return isinstance(one, CellError) and isinstance(other, CellError)
    return (one or None) == (other or None)
