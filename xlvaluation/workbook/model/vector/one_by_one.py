"""Functions written in Python for one scenario, called for each, while the rest is vectorised."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlvaluation.core.arrays import Array, positions
from xlvaluation.core.errors import ValuationError
from xlvaluation.functions.cells import CellError, Cells
from xlvaluation.workbook.engine.functions import ADDED
from xlvaluation.workbook.engine.functions.values import rows_of
from xlvaluation.workbook.formulas.signatures import ONE, places
from xlvaluation.workbook.model.vector.values import Diverges, Unsupported, Values
from xlvaluation.workbook.progress import tracked

Function = Callable[[Sequence[Any]], Cells]


def of_the_engine(name: str, *arguments: Values) -> Values:
    """A function that the engine computes in Python, such as VDB, YIELD or SORT."""
    for place, values in zip(places(name, len(arguments)), arguments, strict=True):
        if place == ONE and not values.is_single:
            raise Unsupported(f"{name} is taken over an array")

    def function(given: Sequence[Any]) -> Cells:
        try:
            return rows_of(ADDED[name](*given))
        except ValuationError as error:
            return [[CellError.of(error)]]

    return completed(np.full(scenarios_in(arguments), np.nan), name, function, arguments)


def completed(figures: Array, name: str, function: Function, arguments: Sequence[Values]) -> Values:
    """A figure for each scenario, with the function's result in place of each NaN."""
    count, left = len(figures), positions(np.isnan(figures))
    if not left:
        return Values(figures.reshape(1, 1, count))
    with tracked(left, name) as scenarios:
        results = list(map(_by_scenario(function, arguments), scenarios))
    shapes = np.full(count, 1 + 1j)
    shapes[left] = [complex(*each.shape) for each in results]
    if (shapes != shapes[0]).any():
        raise Diverges(shapes)
    numbers = np.broadcast_to(figures, (*results[0].shape, count)).copy()
    kinds = np.zeros(numbers.shape, np.int32)
    numbers[..., left] = np.concatenate([each.numbers for each in results], axis=2)
    if any(each.kinds is not None for each in results):
        kinds[..., left] = np.concatenate([each.all_kinds for each in results], axis=2)
    return Values(numbers, kinds if kinds.any() else None)


def scenarios_in(arguments: Sequence[Values]) -> int:
    return max((each.numbers.shape[2] for each in arguments), default=1)


def as_a_sheet_gives(values: Values, scenario: int) -> object:
    rows = values.cells(scenario)
    return rows[0][0] if values.is_single else rows


def _by_scenario(function: Function, arguments: Sequence[Values]) -> Callable[[int], Values]:
    """Scenarios with equal arguments share one call."""
    varying = {at: each.all_kinds for at, each in enumerate(arguments) if each.varies}
    given = [as_a_sheet_gives(each, 0) for each in arguments]
    known: dict[bytes, Values] = {}

    def result(scenario: int) -> Values:
        parts = (part for at, kinds in varying.items() for part in (arguments[at].numbers, kinds))
        key = b"".join(part[..., scenario].tobytes() for part in parts)
        if key not in known:
            for at in varying:
                given[at] = as_a_sheet_gives(arguments[at], scenario)
            known[key] = Values.of_rows(function(given))
        return known[key]

    return result
