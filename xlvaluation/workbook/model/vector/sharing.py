"""Compiling a formula once for many of its copies."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from xlvaluation.workbook.addresses import Address, Area
from xlvaluation.workbook.formulas.syntax import Node
from xlvaluation.workbook.model.families import Family
from xlvaluation.workbook.model.vector.compiler import Compiler
from xlvaluation.workbook.model.vector.terms import Reading, Step, Term, as_step
from xlvaluation.workbook.model.vector.values import BEYOND_NUMPY, Unsupported, Values
from xlvaluation.workbook.source import Source

Constants = tuple[Values | None, ...]
"""An item for each area that a copy reads: None if it varies."""


class Shared(NamedTuple):
    step: Step
    """It finds what a copy reads in the run's `reads`."""
    used: Sequence[int]
    """Which of those are slots that it needs; a branch that is never taken needs none."""
    room: int
    is_general: bool
    """Whether other numbers in place of its constants would compile to the same steps."""


class Sharing:
    """Copies that read the same constants share a step, into which those are worked.

    Copies that only do sums with a number of their own, such as the year, share a step that takes
    the numbers as they come.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        self._steps: dict[tuple[Family, Constants], Shared | None] = {}
        self._general: dict[tuple[object, ...], Shared | None] = {}
        """By family and by all constants but the single numbers."""

    def compiled(self, family: Family, readings: Sequence[Reading]) -> Shared | None:
        """None if the copy must be compiled on its own."""
        key = family, tuple([None if isinstance(each, int) else each for each in readings])
        if key not in self._steps:
            self._steps[key] = self._new(*key)
        return self._steps[key]

    def _new(self, family: Family, constants: Constants) -> Shared | None:
        numbers = [at for at, each in enumerate(constants) if each and _is_number(each)]
        kind = family, *(... if at in numbers else each for at, each in enumerate(constants))
        if general := self._general.get(kind):
            return general
        own = self._shared(family, constants, ())
        if own and own.is_general and numbers and kind not in self._general:
            self._general[kind] = self._shared(family, constants, numbers)
        return own

    def _shared(self, family: Family, constants: Constants, free: Collection[int]) -> Shared | None:
        workbook = _StandIns(self._source, family, constants, free)
        compiler = Compiler(workbook, None)
        try:
            step = as_step(compiler.formula(family.tree))
        except BEYOND_NUMPY:
            return None
        return Shared(step, workbook.used, compiler.room, not compiler.used_constants)


def _is_number(values: Values) -> bool:
    return values.kinds is None and values.is_single


class _StandIns:
    def __init__(
        self, source: Source, family: Family, constants: Constants, free: Collection[int]
    ) -> None:
        self.source = source
        self.used: list[int] = []
        self._numbers = {area: at for at, area in enumerate(family.reads)}
        self._constants, self._free = constants, free

    def read(self, area: Area) -> Term:
        if area not in self._numbers:
            raise Unsupported("it reads a part of a range")
        at = self._numbers[area]
        if at in self._free:
            return lambda run: run.reads[at]
        if constant := self._constants[at]:
            return constant
        self.used.append(at)
        return lambda run: run.slots[run.reads[at]]

    def trimmed(self, area: Area) -> Area:
        return area

    def tally(self, area: Area) -> None:
        return None

    def indirect(self, text: str, cell: Address) -> None:
        return None

    def constant(self, node: Node) -> None:
        return None
