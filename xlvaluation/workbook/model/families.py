"""Formulas that differ in their references only, so that one reading serves for all of them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from xlvaluation.functions.cells import CellError
from xlvaluation.workbook.addresses import LAST_COLUMN, LAST_ROW, Address, Area
from xlvaluation.workbook.formulas.forms import Form
from xlvaluation.workbook.formulas.syntax import Call, Constant, Node, Operation, walk
from xlvaluation.workbook.formulas.tokens import words
from xlvaluation.workbook.model.reads import Reader

_READ_ALONE = 3  # the first few of a kind; founding a family costs as many readings
_FAR_ROW = 800_000
_MIND_THEIR_PLACE = words("ROW COLUMN CELL OFFSET INDIRECT ANCHORARRAY SUBTOTAL AGGREGATE")


@dataclass(frozen=True, eq=False)
class Family:
    tree: Node
    """With a stand-in for each reference."""
    reads: Sequence[Area]
    references: Sequence[int | None]
    """Which of a copy's references takes the place of each; None for a name, which stays."""


class Copy(NamedTuple):
    family: Family
    reads: Sequence[Area]
    """In the order of the family's."""


class Families:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._met: Counter[Form] = Counter()
        self._families: dict[Form, Family | None] = {}

    def copy(self, cell: Address) -> Copy | None:
        """None for a formula that must be read on its own."""
        parts = self._reader.source.parts(cell)
        if parts is None:
            return None
        form, own = parts
        if form not in self._families:
            self._met[form] += 1
            if self._met[form] <= _READ_ALONE:
                return None
            self._families[form] = self._found(form, cell)
        family = self._families[form]
        if family is None:
            return None
        reads = [
            area if at is None else own[at].on(area.sheet)
            for area, at in zip(family.reads, family.references, strict=True)
        ]
        return Copy(family, reads)

    def _found(self, form: Form, cell: Address) -> Family | None:
        """Read the formula with stand-ins, here and elsewhere, to see that no place matters."""
        tops = list(accumulate((height for height, _ in form.shapes), initial=_FAR_ROW))
        if tops[-1] >= LAST_ROW or form.is_large:
            return None
        # They do not overlap, so a part of one is never taken for another.
        stand_ins = [
            Area.at(Address(cell.sheet, top, 1), *shape)
            for top, shape in zip(tops, form.shapes, strict=False)
        ]
        formula = form.formula(stand_ins)
        elsewhere = Address(cell.sheet, _FAR_ROW - 1, LAST_COLUMN)
        here, far = (self._reader.read(each, formula) for each in (cell, elsewhere))
        if here != far or here.tree is None or here.obstacle or here.reads_clock:
            return None
        far_areas = {area[1:] for area in here.areas if area.bottom >= _FAR_ROW}
        numbers = {area[1:]: at for at, area in enumerate(stand_ins)}
        is_plain = far_areas == numbers.keys() and all(here.areas.values())
        if not is_plain or any(map(_minds_its_place, walk(here.tree))):
            return None
        return Family(here.tree, list(here.areas), [numbers.get(area[1:]) for area in here.areas])


def _minds_its_place(node: Node) -> bool:
    if isinstance(node, Constant):  # an intersection that fails need not fail in every copy
        return isinstance(node.value, CellError)
    if isinstance(node, Operation):
        return node.operators[0] in (":", " ")
    return isinstance(node, Call) and node.name in _MIND_THEIR_PLACE
