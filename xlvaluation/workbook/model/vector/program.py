"""A model as a list of steps, and its run over any number of scenarios in bounded memory."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlvaluation.core.arrays import Array, Indices, Mask
from xlvaluation.workbook.model.vector.staging import Stage
from xlvaluation.workbook.model.vector.terms import Run, Step
from xlvaluation.workbook.model.vector.values import (
    BEYOND_NUMPY,
    ERROR,
    NUMBER,
    Diverges,
    Values,
)

MAX_PASSES = 1_000  # round a circular reference

_NUMBERS_HELD = 24_000_000  # at once, in all the cells of a batch: about 200 MB
_LARGEST_BATCH = 12_000  # its arrays are too small for the C library to map afresh each time
_SMALLEST_GROUP = 3  # fewer scenarios than this are quicker in the engine
_SETTLED = 1e-13  # of the largest figure in a circular reference


@dataclass(frozen=True)
class Program:
    """The inputs are in the first slots."""

    stages: Sequence[Stage]
    output: Step
    slots: int
    cells_held: int
    """The most cells that a scenario has in memory at once."""

    def __call__(self, inputs: Values) -> tuple[Array, Mask]:
        """From a column of inputs, the outputs, and the scenarios that are left to the engine."""
        count = inputs.numbers.shape[2]
        outputs, left = np.full(count, np.nan), np.ones(count, bool)
        size = max(1, min(_LARGEST_BATCH, _NUMBERS_HELD // self.cells_held))
        waiting = [np.arange(count)]
        while waiting:
            batch = waiting.pop()
            if len(batch) > size:
                waiting += np.array_split(batch, -(-len(batch) // size))
                continue
            try:
                outputs[batch], left[batch] = self._run(inputs, batch)
            except Diverges as divergence:
                groups = _grouped(batch, divergence.keys)
                waiting += [group for group in groups if len(group) >= _SMALLEST_GROUP]
            except BEYOND_NUMPY:
                continue
        return outputs, left

    def _run(self, inputs: Values, batch: Indices) -> tuple[Array, Mask]:
        run = Run(len(batch), self.slots)
        slots = run.slots
        for slot in range(inputs.shape[0]):
            slots[slot] = _input(inputs.part(slice(slot, slot + 1), slice(None)), batch)
        with run.watching():
            for stage in self.stages:
                if stage.start is None:
                    for slot, step in stage.steps:
                        slots[slot] = step(run)
                else:
                    _iterate(stage.steps, stage.start, run)
                for slot in stage.spent:
                    slots[slot] = ERROR
            output = self.output(run)
        return output.numbers.ravel(), run.doubt | ~output.is_kind(NUMBER).ravel()


def _input(values: Values, batch: Indices) -> Values:
    """An input's values in a batch. One that stands still makes no array of all that it feeds."""
    taken = values.rearranged(lambda cells: cells[..., batch])
    if taken.kinds is not None and taken.kinds.any():
        return taken
    numbers = np.ascontiguousarray(taken.numbers)
    return Values(numbers[..., :1] if numbers.min() == numbers.max() else numbers)


def _grouped(batch: Indices, keys: Array) -> list[Indices]:
    _, groups, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    return np.split(batch[np.argsort(groups, kind="stable")], np.cumsum(sizes)[:-1])


def _iterate(steps: Sequence[tuple[int, Step]], start: Sequence[Values], run: Run) -> None:
    """Go round a circular reference until nothing moves."""
    slots, doubt = run.slots, run.doubt
    scale = max(np.nan_to_num(np.abs(values.numbers)).max() for values in start)
    for (slot, _), values in zip(steps, start, strict=True):
        slots[slot] = values

    def moved(before: Values, after: Values) -> Mask:
        one, other = before.numbers, after.numbers
        changed = np.abs(other - one) > _SETTLED * (scale + np.abs(other))
        changed = changed | (np.isnan(one) != np.isnan(other))
        if before.kinds is not after.kinds:
            changed = changed | (before.all_kinds != after.all_kinds)
        return changed

    for _ in range(MAX_PASSES):
        run.doubt = doubt.copy()  # only the last pass counts
        earlier = [slots[slot] for slot, _ in steps]
        for slot, step in steps:
            slots[slot] = step(run)
        pairs = [(before, slots[slot]) for before, (slot, _) in zip(earlier, steps, strict=True)]
        if not any(moved(*pair).any() for pair in pairs):
            return
    for pair in pairs:
        run.note_doubt(moved(*pair))
