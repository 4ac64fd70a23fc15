"""Functions of truth, and tests of what a cell holds. IF and CHOOSE are in `terms`."""

from collections.abc import Callable

import numpy as np

from xlvaluation.core.arrays import Mask
from xlvaluation.workbook.model.vector.aggregates import listed
from xlvaluation.workbook.model.vector.values import (
    BLANK,
    FALSE,
    LOGICAL,
    MISSING,
    NOT_AVAILABLE,
    NUMBER,
    TEXT,
    TRUE,
    Values,
    anywhere,
    logical,
    where,
)


def text_in(values: Values) -> Mask | None:
    """Where there is text, which as a condition only the engine can judge: "TRUE" is true."""
    return None if values.kinds is None or values.kinds is TRUE.kinds else values.kinds >= TEXT


def _joining(join: Callable[[Mask, Mask], Mask]) -> Callable[..., Values]:
    """AND, OR or XOR, from how it joins the cells that are true and those that are false."""

    def function(first: Values, *others: Values) -> Values:
        cells = listed((first, *others))
        filled = cells.all_kinds != BLANK
        truth = join(cells.numbers != 0, filled & (cells.numbers == 0))
        return logical(truth, anywhere(np.isnan(cells.numbers)) | ~anywhere(filled), text_in(cells))

    return function


def _not(value: Values) -> Values:
    return logical(value.numbers == 0, np.isnan(value.numbers), text_in(value))


def _missing(value: Values) -> tuple[Mask, Mask]:
    """Where there is #N/A, and where there may be: an error loses its code in arithmetic."""
    missing = value.all_kinds == MISSING
    return missing, value.errors & ~missing


def _if_error(value: Values, otherwise: Values) -> Values:
    errors = value.errors
    return (
        where(errors, otherwise, value)
        if np.count_nonzero(errors) or not otherwise.is_single
        else value
    )


def _if_missing(value: Values, otherwise: Values) -> Values:
    missing, doubt = _missing(value)
    return where(missing, otherwise, value).doubted(doubt)


def _is_missing(value: Values) -> Values:
    missing, doubt = _missing(value)
    return logical(missing, doubt=doubt)


def _number_or_zero(value: Values) -> Values:
    return Values(np.where(value.is_kind(TEXT), 0.0, value.single()))


FUNCTIONS: dict[str, Callable[..., Values]] = {
    "TRUE": lambda: TRUE,
    "FALSE": lambda: FALSE,
    "NA": lambda: NOT_AVAILABLE,
    "AND": _joining(lambda _, false: ~anywhere(false)),
    "OR": _joining(lambda true, _: anywhere(true)),
    "XOR": _joining(lambda true, _: true.sum(axis=0, keepdims=True) % 2 == 1),
    "NOT": _not,
    "IFERROR": _if_error,
    "IFNA": _if_missing,
    "ISNA": _is_missing,
    "ISERROR": lambda value: logical(value.errors),
    "ISERR": lambda value: logical(np.zeros_like(value.errors), doubt=_missing(value)[1]),
    "ISNUMBER": lambda value: logical(value.is_kind(NUMBER)),
    "ISLOGICAL": lambda value: logical(value.is_kind(LOGICAL)),
    "ISTEXT": lambda value: logical(value.is_kind(TEXT)),
    "ISBLANK": lambda value: logical(value.is_kind(BLANK)),
    "N": _number_or_zero,
}
