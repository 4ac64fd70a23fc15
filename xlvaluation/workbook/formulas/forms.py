"""Formulas without their references, by which the copies of a formula are recognised."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add

from xlvaluation.workbook.addresses import LAST_COLUMN, Area, corners
from xlvaluation.workbook.formulas.tokens import tokens


@dataclass(frozen=True, eq=False)
class Form:
    """What the copies of a formula on one sheet have in common."""

    between: Sequence[str]
    """The text around the references."""
    shapes: Sequence[tuple[int, int]]
    """The height and the width of each reference."""

    @property
    def is_large(self) -> bool:
        """Whole rows and columns are cut off where the cells in use end, so their place matters."""
        return any(height * width >= LAST_COLUMN for height, width in self.shapes)

    def formula(self, references: Sequence[Area]) -> str:
        return "".join(map(add, self.between, [*(area.a1 for area in references), ""]))


Parts = tuple[Form, Sequence[Area]]
"""A formula's form, and its references as if they were all on its own sheet."""


class Forms:
    """Takes each formula apart once. Copies get the same Form."""

    def __init__(self) -> None:
        self._parts: dict[tuple[str, str], Parts] = {}
        self._forms: dict[tuple[object, ...], Form] = {}

    def parts(self, formula: str, sheet: str) -> Parts:
        key = formula, sheet
        return self._parts.get(key) or self._parts.setdefault(key, self._taken_apart(*key))

    def _taken_apart(self, formula: str, sheet: str) -> Parts:
        between, shapes, areas, end = [], [], [], 0
        for token in tokens(formula):
            if token.lastgroup == "area" and (edges := corners(token["area"])):
                top, left, bottom, right = edges
                between.append(formula[end : token.start("area")])
                shapes.append((bottom - top + 1, right - left + 1))
                areas.append(Area(sheet, top, left, bottom, right))
                end = token.end()
        between.append(formula[end:])
        key = sheet, *between, *shapes
        return self._forms.get(key) or self._forms.setdefault(key, Form(between, shapes)), areas
