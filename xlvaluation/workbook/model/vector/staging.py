"""Cutting a model's steps into stages, after each of which memory is given back."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from xlvaluation.workbook.model.ordering import is_circle
from xlvaluation.workbook.model.vector.terms import Step
from xlvaluation.workbook.model.vector.values import Values

_STAGE = 16  # cells; a stage for each cell would take longer to plan than a few scenarios to run


class Stage(NamedTuple):
    """A few cells and ranges in order, or all those of a circular reference."""

    steps: Sequence[tuple[int, Step]]
    """Each with the slot that it fills."""
    spent: Collection[int]
    """The slots that no later stage reads."""
    start: Sequence[Values] | None
    """For a circular reference, the present values, from which the search begins."""


def staged(
    groups: Sequence[list[int]],
    steps: Mapping[int, Step],
    needs: Mapping[int, Sequence[int]],
    sizes: Sequence[int],
    present: Callable[[int], Values],
    kept: Collection[int],
) -> list[Stage]:
    """`groups` are slots in order, a circular reference's together. `kept` outlive all stages."""
    stages, read_later = [], set(kept)
    for slots, is_circular in reversed(list(_joined(groups, needs, sizes))):
        spent = {need for slot in slots for need in needs[slot]} - read_later
        read_later |= spent
        start = list(map(present, slots)) if is_circular else None
        stages.append(Stage([(slot, steps[slot]) for slot in slots], spent, start))
    return stages[::-1]


def most_held(stages: Sequence[Stage], sizes: Sequence[int]) -> int:
    """The most cells that stages add to the inputs at once, from the size of each slot."""
    most = held = 0
    for steps, spent, start in stages:
        size = sum([sizes[slot] for slot, _ in steps])
        most = max(most, held + size * (2 if start else 1))
        held += size - sum([sizes[slot] for slot in spent])
    return most


def _joined(
    groups: Sequence[list[int]], needs: Mapping[int, Sequence[int]], sizes: Sequence[int]
) -> Iterator[tuple[list[int], bool]]:
    """The slots of each stage, and whether they are a circular reference."""
    slots: list[int] = []
    size = 0
    for group in groups:
        is_circular = is_circle(group, needs.__getitem__)
        if slots and (is_circular or size >= _STAGE):
            yield slots, False
            slots, size = [], 0
        if is_circular:
            yield group, True
        else:
            slots += group
            size += sizes[group[0]]
    yield slots, False
