"""What a cell or a range holds in each of many scenarios."""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlvaluation.core.arrays import Array, Mask
from xlvaluation.functions.cells import Cell, CellError, Cells

Kinds = NDArray[np.int32]

# MISSING is #N/A. Each distinct text is a kind of its own, from TEXT upwards.
NUMBER, BLANK, LOGICAL, MISSING, TEXT = range(5)

_NUMERAL = re.compile(r" *[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][-+]?[0-9]{1,2})? *")


class Unsupported(Exception):
    """These scenarios are for the engine. The message says what numpy cannot do."""


# numpy raises ValueError for arrays whose sizes do not match, which a sheet pads with #N/A.
BEYOND_NUMPY = (Unsupported, ValueError, RecursionError)


class Diverges(Exception):
    """The scenarios differ in something that has to be the same for all, such as a range's size.

    They can be computed in groups that have equal `keys`.
    """

    def __init__(self, keys: NDArray[Any]) -> None:
        self.keys = keys


class Values:
    """Rows by columns by scenarios. The last axis is 1 long where all scenarios are alike.

    `numbers` is what arithmetic makes of each cell: 0 for a blank, 1 for TRUE, and NaN for an error
    or for text that is no numeral. So arithmetic needs no look at `kinds`, and errors spread by
    themselves. `kinds` broadcasts against it, and is None if there are only numbers and errors.
    `doubt` marks results that only the engine can give.
    """

    __slots__ = ("doubt", "kinds", "numbers")

    def __init__(self, numbers: Array, kinds: Kinds | None = None, doubt: Mask | None = None):
        self.numbers = numbers
        self.kinds = kinds
        self.doubt = doubt

    @classmethod
    def of(cls, cell: Cell) -> "Values":
        number, kind = _encoded(cell)
        return cls(np.array(number, ndmin=3), np.array(kind, np.int32, ndmin=3) if kind else None)

    @classmethod
    def of_cells(cls, cells: Sequence[Cell], shape: tuple[int, int, int]) -> "Values":
        numbers, kinds = zip(*map(_encoded, cells), strict=True)
        coded = np.array(kinds, np.int32).reshape(shape) if any(kinds) else None
        return cls(np.array(numbers).reshape(shape), coded)

    @classmethod
    def of_rows(cls, rows: Cells) -> "Values":
        return cls.of_cells([cell for row in rows for cell in row], (len(rows), len(rows[0]), 1))

    @property
    def shape(self) -> tuple[int, int]:
        return self.numbers.shape[0], self.numbers.shape[1]

    @property
    def is_single(self) -> bool:
        return self.numbers.shape[:2] == (1, 1)

    @property
    def varies(self) -> bool:
        return self.numbers.shape[2] > 1

    @property
    def errors(self) -> Mask:
        failed = np.isnan(self.numbers)
        return failed if self.kinds is None else failed & (self.kinds < TEXT)

    @property
    def all_kinds(self) -> Kinds:
        """`kinds` in the shape of `numbers`."""
        kinds, shape = self.kinds, self.numbers.shape
        if kinds is None or kinds.size == 1:
            return _all_of(NUMBER if kinds is None else kinds.item(), shape)
        return kinds if kinds.shape == shape else np.broadcast_to(kinds, shape)

    def is_kind(self, kind: int) -> Mask:
        """Where there is a value of a kind, not an error. TEXT stands for any text."""
        kinds = self.all_kinds
        return kinds >= TEXT if kind == TEXT else (kinds == kind) & ~np.isnan(self.numbers)

    def doubted(self, doubt: Mask) -> "Values":
        return Values(self.numbers, self.kinds, doubt if self.doubt is None else self.doubt | doubt)

    def rearranged(self, move: Callable[[Any], Any]) -> "Values":
        """The cells that a numpy operation picks or moves."""
        return Values(move(self.numbers), None if self.kinds is None else move(self.all_kinds))

    def part(self, rows: slice, columns: slice) -> "Values":
        return self.rearranged(lambda cells: cells[rows, columns])

    def transposed(self) -> "Values":
        return self.rearranged(lambda cells: cells.swapaxes(0, 1))

    def column(self) -> "Values":
        """All the cells, row by row, in one column."""
        if self.numbers.shape[1] == 1:
            return Values(self.numbers, self.kinds)
        return self.rearranged(lambda cells: cells.reshape(-1, 1, cells.shape[2]))

    def cells(self, scenario: int) -> Cells:
        at = scenario if self.varies else 0
        if self.kinds is None:
            return [[_decoded(n, NUMBER) for n in row] for row in self.numbers[..., at].tolist()]
        rows = zip(self.numbers[..., at].tolist(), self.all_kinds[..., at].tolist(), strict=True)
        return [list(map(_decoded, numbers, kinds)) for numbers, kinds in rows]

    def single(self) -> Array:
        """The number of an argument that takes no array."""
        if not self.is_single:
            raise Unsupported("an array stands where one value is due")
        return self.numbers

    def common(self) -> Cell:
        """The one value that all scenarios must share."""
        numbers, kinds = self.single().ravel(), self.all_kinds.ravel()
        require_alike(kinds)
        require_alike(numbers)
        return _decoded(float(numbers[0]), int(kinds[0]))

    def common_whole(self) -> int | None:
        """The whole part of a number, which all scenarios must share; None for an error."""
        whole = np.trunc(self.single().ravel())
        require_alike(whole)
        return None if math.isnan(whole[0]) else int(whole[0])


@lru_cache(maxsize=1024)
def _all_of(kind: int, shape: tuple[int, ...]) -> Kinds:
    """Broadcasting takes as long as five sums of small arrays."""
    return np.broadcast_to(np.int32(kind), shape)


def require_alike(keys: NDArray[Any]) -> None:
    if len(keys) > 1 and not np.array_equal(keys[1:], keys[:-1], equal_nan=True):
        raise Diverges(keys)


def logical(truth: Mask, failed: Mask | None = None, doubt: Mask | None = None) -> Values:
    numbers = truth.astype(float)
    if failed is not None and np.count_nonzero(failed):
        numbers = np.where(failed, np.nan, numbers)
    return Values(numbers, TRUE.kinds, doubt)


def where(condition: Mask, one: Values, other: Values) -> Values:
    numbers = np.where(condition, one.numbers, other.numbers)
    if one.kinds is None and other.kinds is None:
        return Values(numbers)
    kinds = (np.int32(NUMBER) if each.kinds is None else each.kinds for each in (one, other))
    return Values(numbers, np.where(condition, *kinds))


def anywhere(mask: Mask) -> Mask:
    """For each scenario, whether a mask is true of any cell."""
    if mask.shape[:2] == (1, 1):
        return mask
    return np.logical_or.reduce(mask, axis=(0, 1), keepdims=True)


def unless(invalid: Mask, numbers: Array) -> Array:
    """An error where something is invalid."""
    return np.where(invalid, np.nan, numbers) if np.count_nonzero(invalid) else numbers


def numeric(calculate: Callable[..., Array]) -> Callable[..., Values]:
    """A spreadsheet function, from one of arrays of numbers."""

    def function(*arguments: Values) -> Values:
        return Values(calculate(*[each.numbers for each in arguments]))

    vars(function)["__wrapped__"] = calculate  # for its count of arguments
    return function


class _Texts:
    """Numbers for texts, so that numpy can move and compare them."""

    def __init__(self) -> None:
        self._kinds: dict[str, int] = {}
        self._texts: list[str] = []
        self._lock = Lock()

    def kind(self, text: str) -> int:
        with self._lock:
            if text not in self._kinds:
                self._kinds[text] = TEXT + len(self._texts)
                self._texts.append(text)
            return self._kinds[text]

    def text(self, kind: int) -> str:
        return self._texts[kind - TEXT]

    def mapped(self, kinds: Kinds, measure: Callable[[str], float]) -> Array:
        """A figure for each text, computed once for each distinct one; 0 for any other cell."""
        compact = kinds[tuple(slice(None) if step else slice(1) for step in kinds.strides)]
        distinct, places = np.unique(compact, return_inverse=True)
        figures = [measure(self.text(kind)) if kind >= TEXT else 0 for kind in distinct.tolist()]
        return np.broadcast_to(np.array(figures, float)[places].reshape(compact.shape), kinds.shape)

    def folded(self, kinds: Kinds) -> Array:
        """Equal figures for texts that differ in case only."""
        return self.mapped(kinds, lambda text: self.kind(text.lower()))


TEXTS = _Texts()

constant = lru_cache(maxsize=1024, typed=True)(Values.of)
"""Equal cells give the same object."""


def _encoded(cell: Cell) -> tuple[float, int]:
    if isinstance(cell, bool):
        return float(cell), LOGICAL
    if isinstance(cell, str):
        return float(cell) if _NUMERAL.fullmatch(cell) else math.nan, TEXTS.kind(cell)
    if isinstance(cell, CellError):
        return math.nan, MISSING if cell.code == "#N/A" else NUMBER
    return (0.0, BLANK) if cell is None else (float(cell), NUMBER)


def _decoded(number: float, kind: int) -> Cell:
    if kind >= TEXT:
        return TEXTS.text(kind)
    if math.isnan(number):
        return CellError("#N/A" if kind == MISSING else "#VALUE!")
    return None if kind == BLANK else bool(number) if kind == LOGICAL else number


ZERO, ONE, TRUE, FALSE = map(Values.of, (0.0, 1.0, True, False))
EMPTY, ERROR, NOT_AVAILABLE = map(Values.of, (None, CellError("#VALUE!"), CellError("#N/A")))
