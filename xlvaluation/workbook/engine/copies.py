"""Translating a formula once for all its copies, of which a model mostly consists.

The copies differ in their references only. The formula is translated with a stand-in for each,
far down the sheet, and each copy then puts its own references in the stand-ins' places. Anything
that looks at where a reference or the formula is spoils that, and is found out by trying.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from xlvaluation.workbook.addresses import Address, Area
from xlvaluation.workbook.formulas.forms import Form, Forms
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


def translated_copies(
    source: Source, forms: Forms, cells: Iterable[Address], translate: Translator
) -> Iterator[tuple[Address, Translation]]:
    """The translations of those of the cells that can share one."""
    families: dict[Form, list[tuple[Address, Sequence[Area]]]] = defaultdict(list)
    for cell in cells:
        if parts := forms.parts(cell):
            form, areas = parts
            families[form].append((cell, areas))
    for form, family in families.items():
        if len(family) < _FEWEST_COPIES:
            continue
        first, areas = family[0]
        try:
            fill = _pattern(form, first, translate)
            own = translate(first, source.formula(first) or "")
        except FormulaError:
            continue
        if fill and own and fill(areas).text == own.text:
            yield from ((cell, fill(areas)) for cell, areas in family)


def _pattern(
    form: Form, cell: Address, translate: Translator
) -> Callable[[Sequence[Area]], Translation] | None:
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
    read = [(area, numbers.get(area[1:])) for area in here.areas]

    def fill(areas: Sequence[Area]) -> Translation:
        text = pieces[0] + "".join([areas[at].a1 + following for at, following in uses])
        own = [area if at is None else Area(area.sheet, *areas[at][1:]) for area, at in read]
        return Translation(text, own)

    return fill
