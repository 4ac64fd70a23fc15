"""Computing many scenarios: with numpy where that agrees with the engine, else with the engine."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from xlvaluation.core.arrays import Array, Mask, positions
from xlvaluation.core.errors import InputError, NoAnswerError
from xlvaluation.functions.cells import Cell, CellError
from xlvaluation.functions.reading.values import shown
from xlvaluation.workbook.addresses import Address
from xlvaluation.workbook.model.precedents import Precedents
from xlvaluation.workbook.model.rebuilt import Rebuilt
from xlvaluation.workbook.model.vector.linking import Linker
from xlvaluation.workbook.model.vector.program import Program
from xlvaluation.workbook.model.vector.values import Unsupported, Values
from xlvaluation.workbook.progress import tracked

MAX_ENGINE_WORK = 200_000_000  # scenarios times formulas, in one call: a quarter of an hour or so

_FEW = 8  # scenarios, which the engine computes sooner than numpy is ready
_AGREEMENT = 1e-8
_INPUTS_NAMED = 12


class Scenarios:
    """An output as a function of any cells, which may hold formulas, text or nothing.

    Making one checks that it reproduces the output's present value.
    """

    def __init__(
        self, precedents: Precedents, inputs: Sequence[Address], base: Sequence[Cell] | None = None
    ) -> None:
        """`base` is what the inputs hold now, unless it is given."""
        self._precedents, self._inputs = precedents, inputs
        self._base = [precedents.source.value(cell) for cell in inputs] if base is None else base
        self.engine = Rebuilt(precedents, inputs, self._base)
        self.fallback = ""
        """Why numpy was tried and could not compute all scenarios of the last call."""

    def of_numbers(self, scenarios: Array, labels: Sequence[str]) -> Array:
        """The output for each row. A scenario that gives no number raises NoAnswerError."""
        inputs = Values(scenarios.T[:, np.newaxis])
        return self._outputs(inputs, lambda row: scenarios[row].tolist(), labels)

    def of_cells(self, scenarios: Sequence[Sequence[Cell]], labels: Sequence[str]) -> Array:
        """The same for rows that may hold text, truth values and blanks."""
        cells = [cell for values in zip(*scenarios, strict=True) for cell in values]
        shape = len(self._inputs), 1, len(scenarios)
        inputs = Values.of_cells(cells, shape) if cells else Values(np.empty(shape))
        return self._outputs(inputs, scenarios.__getitem__, labels)

    def _outputs(
        self, inputs: Values, scenario: Callable[[int], Sequence[Cell]], labels: Sequence[str]
    ) -> Array:
        def by_engine(row: int) -> float:
            output = self.engine(scenario(row))
            if not isinstance(output, float):
                raise self._failure(output, scenario(row), labels)
            return output

        outputs, left = self._by_numpy(inputs, by_engine)
        rows = positions(left)
        for row in rows[:1]:  # an error in a scenario says more than the limit does
            outputs[row] = by_engine(row)
        if len(rows) * len(self.engine.reached) > MAX_ENGINE_WORK:
            most = MAX_ENGINE_WORK // len(self.engine.reached)
            raise InputError(
                f"{len(rows):,} scenarios must be computed one by one ({self.fallback}), and the "
                f"limit for this model is {most:,}; ask for fewer"
            )
        with tracked(rows[1:], str(self._precedents.output)) as waiting:
            for row in waiting:
                outputs[row] = by_engine(row)
        self.engine.check_memory()
        return outputs

    def _by_numpy(self, inputs: Values, by_engine: Callable[[int], float]) -> tuple[Array, Mask]:
        """The outputs, and the scenarios that still lack one."""
        count = inputs.numbers.shape[2]
        nothing = np.full(count, np.nan), np.ones(count, bool)
        self.fallback = ""
        if count <= _FEW:
            return nothing
        if isinstance(self._program, str):
            self.fallback = self._program
            return nothing
        outputs, left = self._program(inputs)
        self.fallback = "their values are out of the ordinary" if left.any() else ""
        done = np.flatnonzero(~left)
        if done.size == 0:
            return nothing
        # A fault is most likely to show at the extremes.
        in_order = done[outputs[done].argsort()]
        size = np.sort(np.abs(outputs[done]))[len(done) // 2]  # np.median has a slow import
        for row in set(in_order[[0, len(done) // 2, -1]].tolist()):
            expected = by_engine(row)
            if abs(outputs[row] - expected) > _AGREEMENT * (abs(expected) + size):
                self.fallback = self._program = "numpy and the engine disagree"
                return nothing
        return outputs, left

    @cached_property
    def _program(self) -> Program | str:
        """Or the reason why there is none."""
        base_case = self.engine.base_case()
        try:
            return Linker(self._precedents, self._inputs, self.engine.reached, base_case).program()
        except Unsupported as reason:
            return str(reason)

    def _failure(self, output: Cell, values: Sequence[Cell], labels: Sequence[str]) -> Exception:
        moved = [
            f"{label} = {value:.10g}" if isinstance(value, float) else f"{label} = {shown(value)}"
            for label, value, base in zip(labels, values, self._base, strict=True)
            if value != base
        ]
        if len(moved) > _INPUTS_NAMED:
            moved[_INPUTS_NAMED:] = [f"and {len(moved) - _INPUTS_NAMED} more"]
        where = f"with {', '.join(moved)}" if moved else "in the base case"
        why = "that is not a number"
        if isinstance(output, CellError):
            why = output.reason or self.engine.cause()
        return NoAnswerError(f"{self._precedents.output} is {shown(output)} {where}; {why}")
