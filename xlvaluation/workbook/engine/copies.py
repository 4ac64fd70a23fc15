"""Translating a formula once for all its copies, of which a model mostly consists.

The copies differ in their references only. The formula is translated with a stand-in for each,
far down the sheet, and each copy then puts its own references in the stand-ins' places. Anything
that looks at where a reference or the formula is spoils that, and is found out by trying.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlvaluation.workbook.addresses import Address, Area
from xlvaluation.workbook.formulas.forms import Form
from xlvaluation.workbook.formulas.syntax import FormulaError
from xlvaluation.workbook.source import Source

_FEWEST_COPIES = 8  # trying costs three translations
_FAR_ROW, _FAR_COLUMN = 900_000, 9_000
_STAND_IN = re.compile(r"(?<=!)A(9\d{5})(?::[A-Z]+\d+)?")
_LOOKS_AT_CELLS = re.compile(r"SUBTOTAL\(|AGGREGATE\(", re.IGNORECASE)


class Translation(NamedTuple):
    text: str
    areas: Sequence[Area]
    """The cells that it may read."""


Translator = Callable[[Address, str], Translation | None]
"""Of a formula as if it were in a cell. None if it needs more than its text."""


@dataclass(frozen=True)
class _Pattern:
    """A translation with gaps for a copy's references, which are known by their order."""

    start: str
    uses: Sequence[tuple[int, str]]
    """Each reference in the text, with the text that follows it."""
    reads: Sequence[tuple[Area, int | None]]
    """Each area with the reference that takes its place; None for a name, which stays."""

    def text(self, references: Sequence[Area]) -> str:
        return self.start + "".join([references[at].a1 + following for at, following in self.uses])

    def areas(self, copies: Sequence[Sequence[Area]]) -> set[Area]:
        found = set()
        for area, at in self.reads:
            own = {area} if at is None else {references[at] for references in copies}
            found |= {each.on(area.sheet) for each in own}
        return found


def translated_copies(
    source: Source, cells: Iterable[Address], translate: Translator
) -> tuple[dict[Address, str], set[Area]]:
    """The texts for those of the cells that can share a translation, and all that they may read."""
    families: dict[Form, dict[Address, Sequence[Area]]] = defaultdict(dict)
    for cell in cells:
        if parts := source.parts(cell):
            form, references = parts
            families[form][cell] = references
    texts: dict[Address, str] = {}
    areas: set[Area] = set()
    for form, family in families.items():
        if len(family) < _FEWEST_COPIES:
            continue
        first = next(iter(family))
        try:
            pattern = _pattern(form, first, translate)
            own = translate(first, source.formula(first) or "")
        except FormulaError:
            continue
        if pattern and own and pattern.text(family[first]) == own.text:
            texts |= {cell: pattern.text(references) for cell, references in family.items()}
            areas |= pattern.areas(list(family.values()))
    return texts, areas


def _pattern(form: Form, cell: Address, translate: Translator) -> _Pattern | None:
    if form.is_large:
        return None
    stand_ins = [
        Area.at(Address(cell.sheet, _FAR_ROW + at, 1), *shape)
        for at, shape in enumerate(form.shapes)
    ]
    formula = form.formula(stand_ins)
    here = translate(cell, formula)
    # A failed intersection is #VALUE! both here and far away, but need not be in every copy.
    if not here or "#VALUE!" in here.text or _LOOKS_AT_CELLS.search(formula):
        return None
    if here != translate(Address(cell.sheet, _FAR_ROW // 2, _FAR_COLUMN), formula):
        return None
    if {found[0] for found in _STAND_IN.finditer(here.text)} != {area.a1 for area in stand_ins}:
        return None
    pieces = _STAND_IN.split(here.text)
    uses = [
        (int(row) - _FAR_ROW, text) for row, text in zip(pieces[1::2], pieces[2::2], strict=True)
    ]
    numbers = {area[1:]: at for at, area in enumerate(stand_ins)}
    return _Pattern(pieces[0], uses, [(area, numbers.get(area[1:])) for area in here.areas])
