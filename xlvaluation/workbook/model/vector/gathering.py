"""Putting a range together from the slots that hold its cells."""

from collections.abc import Callable, Mapping

import numpy as np

from xlvaluation.workbook.addresses import Area
from xlvaluation.workbook.model.vector.places import within
from xlvaluation.workbook.model.vector.terms import Run, Step
from xlvaluation.workbook.model.vector.values import NUMBER, Values


def gathering(area: Area, parts: Mapping[int, Area], present: Callable[[Area], Values]) -> Step:
    """`parts` are the slots that overlap the area. Its other cells keep their `present` values."""
    (first, whole), *others = parts.items()
    if not others and whole.overlap(area) == area:
        rows, columns = within(whole, area)
        return lambda run: run.slots[first].part(rows, columns)
    constants = present(area)
    constant_kinds = constants.all_kinds.copy()
    moves, filled = [], 0
    for slot, part in parts.items():
        shared = part.overlap(area) or area
        place = within(area, shared)
        moves.append((slot, within(part, shared), place))
        constant_kinds[place] = NUMBER
        filled += shared.size
    is_all_parts = filled == area.size
    plain_kinds = constant_kinds if np.count_nonzero(constant_kinds) else None

    def step(run: Run) -> Values:
        slots = run.slots
        shape = area.height, area.width, max([slots[s].numbers.shape[2] for s in parts])
        numbers, kinds = np.empty(shape), None
        if not is_all_parts:
            numbers[...] = constants.numbers
        for slot, taken, place in moves:
            numbers[place] = slots[slot].numbers[taken]
            if slots[slot].kinds is not None:
                if kinds is None:
                    kinds = np.broadcast_to(constant_kinds, shape).copy()
                kinds[place] = slots[slot].all_kinds[taken]
        return Values(numbers, plain_kinds if kinds is None else kinds)

    return step
