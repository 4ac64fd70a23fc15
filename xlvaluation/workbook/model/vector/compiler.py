"""From the syntax tree of one formula to a term."""

import inspect
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Protocol

import numpy as np

from xlvaluation.functions.catalogue import formulas
from xlvaluation.workbook.addresses import Address, Area
from xlvaluation.workbook.engine.functions import ADDED
from xlvaluation.workbook.engine.places import Placer
from xlvaluation.workbook.formulas.choices import nested_ifs, switch
from xlvaluation.workbook.formulas.syntax import (
    COMPARISONS,
    OMITTED,
    Call,
    Constant,
    Matrix,
    Name,
    Node,
    Operation,
    Ref,
    Unary,
)
from xlvaluation.workbook.model.reads import PLACE_FUNCTIONS
from xlvaluation.workbook.model.vector import (
    aggregates,
    criteria,
    finance,
    logic,
    lookups,
    maths,
    one_by_one,
    operators,
    ours,
    places,
    running,
    terms,
)
from xlvaluation.workbook.model.vector.places import Place
from xlvaluation.workbook.model.vector.terms import Run, Term, applied, as_step
from xlvaluation.workbook.model.vector.values import EMPTY, ERROR, Unsupported, Values, constant
from xlvaluation.workbook.source import Source

FUNCTIONS = {
    **aggregates.FUNCTIONS,
    **aggregates.LIST_FUNCTIONS,
    **criteria.FUNCTIONS,
    **finance.FUNCTIONS,
    **logic.FUNCTIONS,
    **lookups.FUNCTIONS,
    **maths.FUNCTIONS,
    **maths.DATE_FUNCTIONS,
}
_ROOM_FOR_OURS = 1_000  # cells that a table of ours may fill


class Workbook(Protocol):
    """What a formula needs of the model around it."""

    source: Source

    def trimmed(self, area: Area) -> Area:
        """A whole row or column without its unused end; any other area as it is."""

    def read(self, area: Area) -> Term: ...

    def tally(self, area: Area) -> Term | None:
        """For a range that continues another one, as those of a running total do."""

    def indirect(self, text: str, cell: Address) -> Area | None: ...

    def constant(self, node: Node) -> Values | None:
        """What the engine makes of a part of a formula; None if an input reaches it."""


class Compiler:
    """Compiles the formula of one cell, or with no cell, that of a family of copies."""

    def __init__(self, workbook: Workbook, cell: Address | None) -> None:
        self._workbook, self._source = workbook, workbook.source
        self._home = cell
        self._variables: dict[str, Term] = {}
        self._height = self._width = 1
        self.used_constants = False
        """Whether constants went beyond arithmetic, to settle a branch, a cell or a call."""

    @property
    def room(self) -> int:
        """The most cells that a step of the formula can have, for each scenario."""
        return self._height * self._width

    @property
    def _cell(self) -> Address:
        if self._home is None:
            raise Unsupported("it matters which cell it is in")
        return self._home

    def formula(self, tree: Node) -> Term:
        if isinstance(tree, Operation) and tree.operators[-1] in ("+", "-"):
            return self._operation(tree, last=operators.SNAPPING[tree.operators[-1]])
        return applied(operators.shown, [self._term(tree)])

    def _term(self, node: Node) -> Term:
        if isinstance(node, Ref):
            return self._read(node.area)
        if isinstance(node, Constant):
            return EMPTY if node.value is None else constant(node.value)
        try:
            return self._compound(node)
        except Unsupported:
            fixed = self._workbook.constant(node)
            if fixed is None:
                raise
            return self._sized(fixed)

    def _compound(self, node: Node) -> Term:
        match node:
            case Operation() if node.operators[0] in operators.BINARY:
                return self._operation(node)
            case Operation() if node.operators[0] == ":":
                return self._contents(self._place(node))
            case Call():
                term = self._call(node)
                self.used_constants |= isinstance(term, Values)
                return term
            case Unary("+", operand):
                return self._term(operand)
            case Unary(operator, operand):
                return applied(operators.UNARY[operator], [self._term(operand)])
            case Matrix(rows):
                return self._sized(Values.of_rows([[each.value for each in row] for row in rows]))
            case Name(name) if name in self._variables:
                return self._variables[name]
        raise Unsupported("it joins or intersects computed references")

    def _operation(self, node: Operation, last: Callable[..., Values] | None = None) -> Term:
        functions = [operators.BINARY[operator] for operator in node.operators]
        functions[-1] = last or functions[-1]
        return terms.chained(functions, [self._term(operand) for operand in node.operands])

    def _call(self, call: Call) -> Term:
        name, arguments = call.name, call.arguments
        match name, arguments:
            case "IF", (condition, *branches) if 1 <= len(branches) <= 2:
                position = applied(terms.if_position, [self._term(condition)])
                return self._choice(position, [*branches, Constant(False)][:2])
            case "CHOOSE", (number, *branches) if branches:
                return self._choice(applied(terms.choose_position, [self._term(number)]), branches)
            case "IFS", (_, _, *_) if len(arguments) % 2 == 0:
                return self._term(nested_ifs(arguments))
            case "SWITCH", (subject, *cases) if len(cases) >= 2:
                return self._term(switch(subject, cases))
            case "SUM", (Ref(area),) if tally := self._workbook.tally(area):
                return applied(running.total, [tally])
            case "SUM", (_, *_) if all(isinstance(each, Ref) for each in arguments):
                return applied(aggregates.sum_of_cells, self._terms(arguments))
            case "SUBTOTAL", (Constant(), *ranges) if all(isinstance(r, Ref) for r in ranges):
                if (plain := self._as_engine_places(call)) != call:
                    return self._term(plain)
            case "LET", _:
                return self._let(arguments)
            case "SINGLE", (Call("INDEX", (table, *at)),) if (
                _is_reference(table) and 0 < len(at) < 3
            ):
                return self._index(self._place(table), self._terms(at), is_intersected=True)
            case "SINGLE", (inner,) if not _is_reference(inner):
                return applied(lambda values: values.part(slice(1), slice(1)), [self._term(inner)])
            case "INDEX", (table, _, *_) if _is_reference(table) and len(arguments) <= 3:
                return self._index(self._place(table), self._terms(arguments[1:]))
            case "OFFSET" | "SINGLE" | "INDIRECT" | "ANCHORARRAY", _:
                return self._contents(self._place(call))
            case _, () | (_,) if name in PLACE_FUNCTIONS and all(map(_is_reference, arguments)):
                return self._measure(name, arguments[0] if arguments else Ref(self._cell.area))
            case "SUMIF" | "AVERAGEIF", (Ref(tested), criterion, Ref(added)):
                stretched = Ref(Area.at(added.first, tested.height, tested.width))
                arguments = Ref(tested), criterion, stretched
        if name in ADDED and name not in FUNCTIONS:
            return applied(partial(one_by_one.of_the_engine, name), self._terms(arguments))
        if name in formulas():
            self._height = max(self._height, _ROOM_FOR_OURS // self._width)
            return applied(partial(ours.calculate, formulas()[name]), self._terms(arguments))
        is_dated_otherwise = name in maths.DATE_FUNCTIONS and self._source.dates_from_1904
        if name not in FUNCTIONS or is_dated_otherwise or not _takes(name, len(arguments)):
            raise Unsupported(f"{name} is not vectorised")
        return applied(FUNCTIONS[name], self._arguments(name, arguments))

    def _as_engine_places(self, call: Call) -> Node:
        """SUBTOTAL becomes SUM or the like, of the cells that it counts."""
        sheet = self._source.sheet
        return Placer(self._source, self._cell, lambda _: None, lambda s: sheet(s).extent).placed(
            call
        )

    def _terms(self, nodes: Sequence[Node]) -> list[Term]:
        return [self._term(node) for node in nodes]

    def _arguments(self, function: str, nodes: Sequence[Node]) -> list[Term]:
        if function in aggregates.LIST_FUNCTIONS:
            return [
                term if _is_reference(node) else applied(aggregates.typed_in, [term])
                for node, term in zip(nodes, self._terms(nodes), strict=True)
            ]
        if function in criteria.FUNCTIONS:
            tests = criteria.criterion_places(function, len(nodes))
            return [
                self._criterion(node) if at in tests else self._term(node)
                for at, node in enumerate(nodes)
            ]
        if function in lookups.FUNCTIONS and function != "INDEX":
            return [self._table(node) for node in nodes]
        return self._terms(nodes)

    def _criterion(self, node: Node) -> Term:
        match node:
            case Operation(("&",), (Constant(str(operator)), operand)) if operator in COMPARISONS:
                return applied(partial(criteria.Criterion, operator), [self._term(operand)])
        return self._term(node)

    def _table(self, node: Node) -> Term:
        """A table of constants is searched where it lies, so its size takes no room."""
        size = self._height, self._width
        term = self._term(node)
        if isinstance(term, Values):
            self._height, self._width = size
        return term

    def _choice(self, position: Term, branches: Sequence[Node]) -> Term:
        """A branch that is never taken is not compiled, nor are the cells that only it reads."""
        branches = [Constant(0.0) if branch == OMITTED else branch for branch in branches]
        if not (isinstance(position, Values) and position.is_single):
            return terms.chosen(position, self._terms(branches))
        self.used_constants = True
        number = position.common_whole() or 0
        return self._term(branches[number - 1]) if 1 <= number <= len(branches) else ERROR

    def _let(self, arguments: Sequence[Node]) -> Term:
        outer, varying = self._variables, []
        try:
            for variable, node in zip(arguments[:-1:2], arguments[1::2], strict=False):
                assert isinstance(variable, Name)  # the resolver has checked it
                term = self._term(node)
                if callable(term):
                    varying.append((object(), term))
                    term = terms.variable(varying[-1][0])
                self._variables = {**self._variables, variable.name: term}
            return terms.bound(varying, self._term(arguments[-1]))
        finally:
            self._variables = outer

    def _index(self, table: Place, positions: list[Term], is_intersected: bool = False) -> Term:
        fixed = [each for each in positions if isinstance(each, Values)]
        self.used_constants |= bool(fixed)
        takes_a_line = is_intersected and any(each.common_whole() == 0 for each in fixed)
        if table.find or len(fixed) == len(positions) or takes_a_line:
            place = places.indexed(table, positions)
            return self._contents(places.crossed(place, self._cell) if is_intersected else place)
        is_open_ended = self._workbook.trimmed(table.bounds) != table.bounds
        pick = lookups.index_in_part if is_open_ended else lookups.index
        return applied(pick, [self._table(Ref(table.bounds)), *positions])

    def _place(self, node: Node) -> Place:
        match node:
            case Ref(area):
                return Place(area)
            case Call("OFFSET", (start, *moves)) if 2 <= len(moves) <= 4:
                return places.offset(self._place(start), self._terms(moves))
            case Call("INDEX", (table, *positions)) if 1 <= len(positions) <= 2:
                return places.indexed(self._place(table), self._terms(positions))
            case Call("SINGLE", (inner,)):
                return places.crossed(self._place(inner), self._cell)
            case Call("ANCHORARRAY", (Ref(first),)) if array := self._source.array(first.first):
                return Place(array.area)
            case Call("INDIRECT", (text,)) if isinstance(term := self._term(text), Values):
                if named := self._workbook.indirect(str(term.common()), self._cell):
                    return Place(named)
            case Operation((":", *_), ends):
                return places.spanning([self._place(end) for end in ends])
        raise Unsupported("it computes a reference in a way that is not vectorised")

    def _contents(self, place: Place) -> Term:
        if place.find is None:
            return self._read(place.bounds)
        bounds = self._workbook.trimmed(place.bounds)
        whole = as_step(self._read(bounds))

        def step(run: Run) -> Values:
            area = place.area(run)
            if area is None:
                return ERROR
            if bounds.overlap(area) != area:
                raise Unsupported("a computed range reaches past the cells in use")
            return whole(run).part(*places.within(bounds, area))

        return step

    def _measure(self, function: str, node: Node) -> Term:
        place = self._place(node)
        if place.find is None:
            return self._sized(places.measure(function, place.bounds))
        return lambda run: places.measure(function, place.area(run))

    def _read(self, area: Area) -> Term:
        if area.top != area.bottom or area.left != area.right:
            area = self._workbook.trimmed(area)
            self._height, self._width = max(self._height, area.height), max(self._width, area.width)
        return self._workbook.read(area)

    def _sized(self, values: Values) -> Values:
        self._height, self._width = np.maximum((self._height, self._width), values.shape).tolist()
        return values


def _is_reference(node: Node) -> bool:
    match node:
        case Call("INDEX" | "OFFSET" | "SINGLE", (first, *_)):
            return _is_reference(first)
        case Call("INDIRECT" | "ANCHORARRAY"):
            return True
    return isinstance(node, Ref) or (isinstance(node, Operation) and node.operators[0] == ":")


@cache
def _takes(function: str, count: int) -> bool:
    try:
        inspect.signature(FUNCTIONS[function]).bind(*range(count))
    except TypeError:
        return False
    return True
