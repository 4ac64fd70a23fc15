"""Functions of lists of numbers, which pass over the text, blanks and truth values in a range."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from xlvaluation.core.arrays import Array, Mask
from xlvaluation.workbook.model.vector.operators import snapped
from xlvaluation.workbook.model.vector.values import (
    BLANK,
    ERROR,
    NUMBER,
    Unsupported,
    Values,
    unless,
)


def listed(arguments: Sequence[Values]) -> Values:
    """The cells of all the arguments, in one column."""
    columns = [each.column() for each in arguments]
    if len(columns) == 1:
        return columns[0]
    shape = sum(len(each.numbers) for each in columns), 1, max(c.numbers.shape[2] for c in columns)

    def joined(parts: list[Any]) -> Any:
        whole, top = np.empty(shape, parts[0].dtype), 0
        for part in parts:
            whole[top : top + len(part)] = part
            top += len(part)
        return whole

    numbers, kinds = joined([each.numbers for each in columns]), columns[0].kinds
    if all(each.kinds is kinds for each in columns) and (kinds is None or kinds.size == 1):
        return Values(numbers, kinds)
    return Values(numbers, joined([each.all_kinds for each in columns]))


def typed_in(value: Values) -> Values:
    """An argument that is not plainly a range: there TRUE or "3" may count as a number."""
    if value.kinds is None or not value.is_single:
        return value
    return Values(value.numbers, value.kinds, (value.kinds != NUMBER) & ~value.errors)


def counted(values: Values) -> Mask:
    """The cells that take part: numbers, and errors, which spoil the result."""
    return (values.all_kinds == NUMBER) | values.errors


def filled_with(neutral: float, values: Values) -> Array:
    """The numbers, with one that changes nothing in place of the cells that take no part."""
    if values.kinds is None:
        return values.numbers
    return np.where(counted(values), values.numbers, neutral)


def folded(combine: np.ufunc, neutral: float, arguments: Sequence[Values]) -> Array:
    parts = [filled_with(neutral, each) for each in arguments]
    return reduce(
        combine,
        [
            part if part.shape[:2] == (1, 1) else combine.reduce(part, (0, 1), keepdims=True)
            for part in parts
        ],
    )


def count(arguments: Sequence[Values]) -> Array:
    """How many cells take part."""
    total = np.zeros((1, 1, 1))
    for each in arguments:
        height, width = each.shape
        total = total + (height * width if each.kinds is None else counted(each).sum(axis=(0, 1)))
    return total


def _or_zero(combine: np.ufunc, neutral: float) -> Callable[..., Values]:
    """MIN, MAX or PRODUCT, which are 0 of no numbers."""

    def function(first: Values, *others: Values) -> Values:
        arguments = (first, *others)
        result = folded(combine, neutral, arguments)
        if any(each.kinds is None for each in arguments):
            return Values(result)
        return Values(np.where(count(arguments) > 0, result, 0.0))

    return function


def _sum(first: Values, *others: Values) -> Values:
    return Values(folded(np.add, 0, (first, *others)))


def sum_of_cells(*ranges: Values) -> Values:
    """SUM of nothing but references, which like a subtraction gives 0 for next to nothing."""
    return Values(
        snapped(folded(np.add, 0, ranges), _or_zero(np.maximum, -np.inf)(*ranges).numbers)
    )


def _sum_of_squares(first: Values, *others: Values) -> Values:
    return _sum(Values(filled_with(0, listed((first, *others))) ** 2))


def _average(first: Values, *others: Values) -> Values:
    return Values(_sum(first, *others).numbers / count((first, *others)))


def _counting(test: Callable[[Values], Mask]) -> Callable[..., Values]:
    def function(first: Values, *others: Values) -> Values:
        return _sum(*[Values(test(each).astype(float)) for each in (first, *others)])

    return function


def _spread(lost: int, exponent: float) -> Callable[..., Values]:
    """The variance or the deviation, of a sample or of a whole population."""

    def function(first: Values, *others: Values) -> Values:
        cells = listed((first, *others))
        deviations = np.where(counted(cells), cells.numbers - _average(cells).numbers, 0)
        variance = (deviations**2).sum(axis=0, keepdims=True) / (count([cells]) - lost)
        return Values(unless(count([cells]) <= lost, variance**exponent))

    return function


def _ranked(cells: Values, ranks: Sequence[Array]) -> Array:
    """The mean of the numbers at some ranks, from 0 for the smallest."""
    ordered = np.sort(filled_with(np.inf, cells), axis=0)
    total = np.zeros((1, 1, 1))
    for rank in ranks:
        valid = (rank >= 0) & (rank < count([cells])) & ~np.isnan(ordered[-1:])
        picked = np.take_along_axis(ordered, np.where(valid, rank, 0).astype(int), axis=0)
        total = total + unless(~valid, picked)
    return total / len(ranks)


def _median(first: Values, *others: Values) -> Values:
    cells = listed((first, *others))
    middle = (count([cells]) - 1) / 2
    return Values(_ranked(cells, (np.floor(middle), np.ceil(middle))))


def _small(cells: Values, rank: Values) -> Values:
    place = rank.single()
    return Values(_ranked(cells.column(), [place - 1]), doubt=place % 1 > 0)


def _large(cells: Values, rank: Values) -> Values:
    return _small(cells, Values(count([cells]) + 1 - rank.numbers))


def _sum_product(first: Values, *others: Values) -> Values:
    if any(each.shape != first.shape for each in others):
        raise Unsupported("SUMPRODUCT has ranges of different sizes")
    return _sum(Values(reduce(np.multiply, [filled_with(0, each) for each in (first, *others)])))


def _matrix_product(left: Values, right: Values) -> Values:
    if left.shape[1] != right.shape[0]:
        return ERROR
    one, other = (unless(~each.is_kind(NUMBER), each.numbers) for each in (left, right))
    product = np.einsum("ij...,jk...->ik...", one, other)
    return Values(product, doubt=np.isnan(product))


# The arguments of these go through `typed_in`.
LIST_FUNCTIONS: dict[str, Callable[..., Values]] = {
    "SUM": _sum,
    "SUMSQ": _sum_of_squares,
    "PRODUCT": _or_zero(np.multiply, 1),
    "MIN": _or_zero(np.minimum, np.inf),
    "MAX": _or_zero(np.maximum, -np.inf),
    "AVERAGE": _average,
    "MEDIAN": _median,
    "SMALL": _small,
    "LARGE": _large,
    "COUNT": _counting(lambda cells: cells.is_kind(NUMBER)),
    "COUNTA": _counting(lambda cells: cells.all_kinds != BLANK),
    **dict.fromkeys(("VAR", "VAR.S"), _spread(1, 1)),
    **dict.fromkeys(("VARP", "VAR.P"), _spread(0, 1)),
    **dict.fromkeys(("STDEV", "STDEV.S"), _spread(1, 0.5)),
    **dict.fromkeys(("STDEVP", "STDEV.P"), _spread(0, 0.5)),
    "SUMPRODUCT": _sum_product,
}

FUNCTIONS: dict[str, Callable[..., Values]] = {
    "MMULT": _matrix_product,
    "TRANSPOSE": Values.transposed,
}
