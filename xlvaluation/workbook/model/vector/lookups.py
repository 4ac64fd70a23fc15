"""Finding a key in a row or a column, and picking a cell by its position."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlvaluation.core.arrays import Array, Indices, Mask
from xlvaluation.workbook.model.vector.values import (
    BLANK,
    ERROR,
    NOT_AVAILABLE,
    NUMBER,
    ONE,
    TEXT,
    TEXTS,
    TRUE,
    ZERO,
    Unsupported,
    Values,
    anywhere,
    where,
)

_EXACT, _ASCENDING = 0, 1  # as in MATCH, where -1 is descending
_ROUNDING = 1e-11
_FEW_PAIRS = 10_000  # of keys and cells; comparing them all is quicker than sorting


def index(table: Values, first: Values, second: Values | None = None) -> Values:
    height, width = table.shape
    if second is None:
        if min(height, width) > 1:
            raise Unsupported("INDEX has one position for a block")
        first, second = (ONE, first) if height == 1 else (first, ONE)
    rows, columns = np.trunc(first.single()), np.trunc(second.single())
    # Position 0 stands for all, which of one row or one column is the first.
    if height == 1:
        rows = np.where(rows == 0, 1.0, rows)
    if width == 1:
        columns = np.where(columns == 0, 1.0, columns)
    if not first.varies and rows == 0:
        return _picked(table, np.arange(1.0, height + 1).reshape(-1, 1, 1), columns, columns == 0)
    if not second.varies and columns == 0:
        return _picked(table, rows, np.arange(1.0, width + 1).reshape(1, -1, 1), rows == 0)
    return _picked(table, rows, columns, (rows == 0) | (columns == 0))


def index_in_part(table: Values, *positions: Values) -> Values:
    """INDEX in the used part of a whole column, past which there are blanks and not errors."""
    found = index(table, *positions)
    return found.doubted(found.errors)


def _picked(table: Values, rows: Array, columns: Array, doubt: Mask) -> Values:
    """The cell at a row and a column of each scenario's own, counted from 1."""
    height, width = table.shape
    inside = (rows >= 1) & (rows <= height) & (columns >= 1) & (columns <= width)
    row, column = (np.where(inside, each - 1, 0).astype(np.intp) for each in (rows, columns))
    scenarios = np.arange(table.numbers.shape[2])
    found = table.rearranged(lambda cells: cells[row, column, scenarios])
    found = found if inside.all() else where(inside, found, ERROR)
    return found.doubted(doubt)


def _search(key: Values, line: Values, order: int | None) -> tuple[Array, Mask]:
    """A key's position from 1, or 0 if it is absent; and where only the engine can tell."""
    if 1 not in line.shape or order is None:
        raise Unsupported("a look-up searches a block, or in no known order")
    line = line.column()
    is_near = _nearly_matches(key.single(), line)
    doubt = is_near | key.errors | key.is_kind(BLANK)
    if order == _EXACT:
        if key.kinds is not None:
            doubt |= TEXTS.mapped(key.all_kinds, lambda text: bool({*text} & {*"*?~"})) > 0
        return _first_equal(key, line), doubt
    # A binary search is predictable only over numbers in order, with other cells at the ends.
    usable = line.is_kind(NUMBER)
    numbers, wanted = order * line.numbers, order * key.numbers
    skipped = usable.argmax(axis=0, keepdims=True)
    runs = (usable[1:] & ~usable[:-1]).sum(axis=0, keepdims=True) + usable[:1]
    unsorted = (usable[1:] & usable[:-1] & (numbers[1:] < numbers[:-1])).any(axis=0, keepdims=True)
    doubt = ~key.is_kind(NUMBER) | unsorted | (runs > 1) | line.errors.any(axis=0, keepdims=True)
    doubt = doubt | is_near
    if line.varies:
        passed = (usable & (numbers <= wanted)).sum(axis=0, keepdims=True)
    else:
        passed = np.searchsorted(numbers[usable], wanted, side="right")
    return np.where(passed > 0, skipped + passed, 0.0), doubt


def _nearly_matches(wanted: Array, line: Values) -> Mask:
    """Where a key differs from a cell by rounding only, which the engine may take for a match."""
    reach = _ROUNDING * np.maximum(np.abs(wanted), 1)
    if line.varies or line.numbers.size * wanted.size < _FEW_PAIRS:
        gaps = np.abs(line.numbers - wanted)
        return anywhere((gaps > 0) & (gaps <= reach))
    keys = np.unique(line.numbers)
    below, above = (np.searchsorted(keys, wanted + side * reach) for side in (-1, 1))
    return above - below > np.isin(wanted, keys)


def _first_equal(key: Values, line: Values) -> Array:
    are_plain = key.kinds is None and line.kinds is None
    wanted, keys = (each.numbers if are_plain else _comparable(each) for each in (key, line))
    if line.varies or not key.varies:
        equal = keys == wanted
        return np.where(equal.any(axis=0), equal.argmax(axis=0) + 1.0, 0.0)[np.newaxis]
    places: Indices = np.argsort(keys.ravel(), kind="stable")
    ordered = keys.ravel()[places]
    nearest = np.minimum(np.searchsorted(ordered, wanted), len(places) - 1)
    return np.where(ordered[nearest] == wanted, places[nearest] + 1.0, 0.0)


def _comparable(values: Values) -> NDArray[Any]:
    """Kind and content as one complex number, which is equal only for cells that match."""
    kinds = values.all_kinds
    content = np.where(kinds >= TEXT, TEXTS.folded(kinds), values.numbers)
    return content + 1j * np.minimum(kinds, TEXT)


def _or_missing(position: Array, found: Values, doubt: Mask, missing: Values) -> Values:
    result = found if position.all() else where(position > 0, found, missing)
    return result.doubted(doubt)


def _match(key: Values, line: Values, order: Values = ONE) -> Values:
    position, doubt = _search(key, line, Values(np.sign(order.numbers)).common_whole())
    return _or_missing(position, Values(position), doubt, NOT_AVAILABLE)


def _down(key: Values, table: Values, column: Values, is_sorted: Values = TRUE) -> Values:
    order = Values(np.sign(np.abs(is_sorted.numbers))).common_whole()
    position, doubt = _search(key, table.part(slice(None), slice(1)), order)
    columns = np.trunc(column.single())
    doubt = doubt | ~((columns >= 1) & (columns <= table.shape[1]))
    return _or_missing(position, _picked(table, position, columns, doubt), doubt, NOT_AVAILABLE)


def _across(key: Values, table: Values, row: Values, is_sorted: Values = TRUE) -> Values:
    return _down(key, table.transposed(), row, is_sorted)


def _beside(key: Values, line: Values, results: Values, order: int, missing: Values) -> Values:
    if sorted(results.shape) != sorted(line.shape) or not missing.is_single:
        raise Unsupported("a look-up gives more than one cell")
    position, doubt = _search(key, line, order)
    found = _picked(results.column(), position, ONE.numbers, doubt)
    return _or_missing(position, found, doubt, missing)


def _lookup(key: Values, line: Values, results: Values | None = None) -> Values:
    return _beside(key, line, results or line, _ASCENDING, NOT_AVAILABLE)


def _xlookup(
    key: Values, line: Values, results: Values, missing: Values = NOT_AVAILABLE, mode: Values = ZERO
) -> Values:
    order = {0: _EXACT, -1: _ASCENDING}.get(mode.common_whole() or 0)
    if order is None or results.shape != line.shape:
        raise Unsupported("XLOOKUP is in a mode other than exact or next smaller")
    if missing.is_kind(BLANK).any():
        missing = NOT_AVAILABLE
    if order == _ASCENDING and (np.diff(line.column().numbers, axis=0) == 0).any():
        raise Unsupported("XLOOKUP searches keys that repeat")
    return _beside(key, line, results, order, missing)


FUNCTIONS: dict[str, Callable[..., Values]] = {
    "INDEX": index,
    "MATCH": _match,
    "VLOOKUP": _down,
    "HLOOKUP": _across,
    "LOOKUP": _lookup,
    "XLOOKUP": _xlookup,
}
