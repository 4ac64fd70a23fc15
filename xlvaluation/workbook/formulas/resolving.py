"""What the names, tables and sheets in a formula point at."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from xlvaluation.core.errors import WorkbookError, suggestion
from xlvaluation.functions.cells import CellError
from xlvaluation.workbook.addresses import Address, Area
from xlvaluation.workbook.formulas.intersection import intersected
from xlvaluation.workbook.formulas.parsing import parse
from xlvaluation.workbook.formulas.syntax import (
    Call,
    Constant,
    External,
    FormulaError,
    Name,
    Node,
    Operation,
    Ref,
    SheetSpan,
    TableRef,
    map_children,
)
from xlvaluation.workbook.formulas.tokens import copier, words
from xlvaluation.workbook.source import DefinedName, Source, Table

MAX_NAME_USES = 2_000  # in one formula, counting the names that its names use

_BAD_REFERENCE = Constant(CellError("#REF!"))


@dataclass(frozen=True)
class _Scope:
    cell: Address
    variables: frozenset[str] = frozenset()
    inside: tuple[DefinedName, ...] = ()
    """The names being expanded, outermost first."""
    uses: Iterator[int] = field(default_factory=lambda: iter(range(MAX_NAME_USES, 0, -1)))


class Resolver:
    """Reads the formulas of one source."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._sheets = {name.upper(): name for name in source.sheet_names}
        self._names = {(each.sheet, each.name.upper()): each for each in source.names}
        self._tables = {table.name.upper(): table for table in source.tables}
        self._copiers: dict[DefinedName, Callable[[int, int], str]] = {}
        self._definitions: dict[tuple[str, str], Node] = {}

    def tree(self, cell: Address, formula: str | None = None) -> Node:
        """A cell's formula with nothing left to look up. Raises FormulaError if that cannot be.

        Defined names are replaced by what they stand for, and tables and runs of sheets by plain
        references; any Name that is left is a variable of LET or LAMBDA. A broken reference is an
        error constant, and an implicit intersection is made explicit. A `formula` is read as if it
        were in the cell.
        """
        sheet = self.source.sheet(cell.sheet)
        try:
            parsed = parse(formula or sheet.formulas[cell.position], cell.sheet)
            tree = self._resolve(parsed, _Scope(cell))
            return intersected(tree, cell, is_array=cell.position in sheet.arrays)
        except RecursionError:
            raise FormulaError("the formula and its names are nested too deep") from None

    def target(self, reference: str, cell: Address) -> Area | None:
        """The cells that a reference or a name would point at in a cell's formula."""
        node = self._resolve(parse(reference, cell.sheet), _Scope(cell))
        return node.area if isinstance(node, Ref) else None

    def locate(self, reference: str) -> Area:
        """The cells that a user means by Sheet!A1, Sheet!A1:B9 or a defined name."""
        sheet, mark, rest = reference.strip().removeprefix("=").rpartition("!")
        if sheet.startswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        if mark and sheet.upper() not in self._sheets:
            known = self.source.sheet_names
            raise WorkbookError(f"there is no sheet {sheet!r}{suggestion(sheet, known)}")
        try:
            node = parse(rest, "")
        except FormulaError:
            node = _BAD_REFERENCE
        home = self._sheets[sheet.upper()] if mark else self._only_sheet(node, rest)
        try:
            node = self._resolve(parse(rest, home), _Scope(Address(home, 1, 1)))
        except FormulaError:
            node = _BAD_REFERENCE
        if isinstance(node, Ref):
            return node.area
        if node == Constant(CellError("#NAME?")):
            hint = suggestion(rest, (each.name for each in self.source.names))
            raise WorkbookError(f"there is no defined name {rest!r}{hint}")
        raise WorkbookError(
            f"{reference!r} is not a cell or a range of this workbook; "
            "write Sheet!A1 or a name that stands for cells"
        )

    def _only_sheet(self, node: Node, text: str) -> str:
        """The sheet of a reference that names none, if there can be no doubt."""
        sheets = list(self.source.sheet_names)
        if isinstance(node, Name):
            homes = [home for home, name in self._names if name == node.name]
            if None in homes or not homes:
                return ""
            sheets = [home for home in homes if home]
        if len(sheets) > 1 and isinstance(node, Name | Ref):
            raise WorkbookError(f"{text} needs its sheet, as in {sheets[0]}!{text}")
        return sheets[0]

    def _resolve(self, node: Node, scope: _Scope) -> Node:
        match node:
            case Ref(area):
                sheet = self._sheets.get(area.sheet.upper())
                if sheet == area.sheet:
                    return node
                return Ref(area.on(sheet)) if sheet else _BAD_REFERENCE
            case Constant():
                return node
            case Call():
                return self._call(node, scope)
            case Name(name, sheet):
                return node if name in scope.variables else self._name(name, sheet, scope)
            case TableRef():
                return self._table(node, scope.cell)
            case SheetSpan():
                return self._span(node)
            case External(text):
                raise FormulaError(f"it links to another file: {text}")
        resolved = map_children(lambda child: self._resolve(child, scope), node)
        return _joined(resolved) if isinstance(resolved, Operation) else resolved

    def _call(self, call: Call, scope: _Scope) -> Node:
        if call.name in ("LET", "LAMBDA"):
            return self._binding(call, scope)
        arguments: list[Node] = []
        for argument in call.arguments:
            resolved = self._resolve(argument, scope)
            is_union = isinstance(resolved, Operation) and resolved.operators[0] == ","
            if isinstance(resolved, Operation) and is_union and call.name in _TAKE_LISTS:
                arguments += resolved.operands
            else:
                arguments.append(resolved)
        resolved = Call(call.name, tuple(arguments))
        defined = call.name not in scope.variables and self._defined(call.name, scope.cell.sheet)
        if defined and "LAMBDA(" in defined.formula.upper():
            function = self._name(call.name, None, scope)
            return Call("LET", (Name("_"), function, Call("_", resolved.arguments)))
        return resolved

    def _binding(self, call: Call, scope: _Scope) -> Call:
        """LET(name, value, ..., body) or LAMBDA(name, ..., body)."""
        step = 2 if call.name == "LET" else 1
        arguments: list[Node] = []
        for index in range(0, len(call.arguments) - 1, step):
            variable, *value = call.arguments[index : index + step]
            if not isinstance(variable, Name):
                raise FormulaError(f"argument {index + 1} of {call.name} is not a plain name")
            arguments += [variable, *(self._resolve(each, scope) for each in value)]
            scope = replace(scope, variables=scope.variables | {variable.name})
        if len(arguments) != len(call.arguments) - 1:
            raise FormulaError(f"{call.name} lacks its calculation")
        return Call(call.name, (*arguments, self._resolve(call.arguments[-1], scope)))

    def _defined(self, name: str, sheet: str | None) -> DefinedName | None:
        return self._names.get((sheet, name)) or self._names.get((None, name))

    def _name(self, name: str, sheet: str | None, scope: _Scope) -> Node:
        cell = scope.cell
        if sheet and sheet.upper() not in self._sheets and "." in sheet:
            raise FormulaError(f"it links to another file: {sheet}")
        defined = self._defined(name, self._sheets.get(sheet.upper()) if sheet else cell.sheet)
        if defined is None:
            if name in self._tables:
                return self._table(TableRef(name, (), ()), cell)
            return Constant(CellError("#NAME?"))
        if defined in scope.inside:
            raise FormulaError(f"the name {defined.name} is defined by itself")
        if not next(scope.uses, 0):
            raise FormulaError(f"it uses defined names more than {MAX_NAME_USES:,} times")
        if defined not in self._copiers:
            self._copiers[defined] = copier(defined.formula, wrap=True)
        key = self._copiers[defined](cell.row - 1, cell.column - 1), cell.sheet
        if key not in self._definitions:
            self._definitions[key] = parse(*key)
        inner = _Scope(cell, frozenset(), (*scope.inside, defined), scope.uses)
        return self._resolve(self._definitions[key], inner)

    def _span(self, span: SheetSpan) -> Node:
        order = list(self._sheets)
        ends = span.area.sheet.upper(), span.last_sheet.upper()
        if not all(end in order for end in ends):
            return _BAD_REFERENCE
        first, last = sorted(map(order.index, ends))
        sheets = self.source.sheet_names[first : last + 1]
        parts = tuple(Ref(span.area.on(sheet)) for sheet in sheets)
        return Operation((",",) * (len(parts) - 1), parts) if len(parts) > 1 else parts[0]

    def _table(self, reference: TableRef, cell: Address) -> Node:
        around = (table for table in self._tables.values() if table.area.holds(cell))
        table = self._tables.get(reference.table) if reference.table else next(around, None)
        return _table_part(table, reference, cell) if table else _BAD_REFERENCE


# The functions to which a union, or a run of sheets, is the same as a list of its parts.
_TAKE_LISTS = words("""
    SUM SUMSQ PRODUCT COUNT COUNTA AVERAGE AVERAGEA MIN MINA MAX MAXA MEDIAN AND OR SUBTOTAL NPV
    STDEV STDEV.S STDEVP STDEV.P VAR VAR.S VARP VAR.P VSTACK HSTACK CONCAT TEXTJOIN""")


def _table_part(table: Table, reference: TableRef, cell: Address) -> Node:
    area = table.area
    first, last = area.top + table.has_header, area.bottom - table.has_totals
    spans = {
        "#ALL": (area.top, area.bottom),
        "#DATA": (first, last),
        "#HEADERS": (area.top, first - 1),
        "#TOTALS": (last + 1, area.bottom),
        "#THIS ROW": (cell.row, cell.row),
    }
    headers = [header.upper() for header in table.columns]
    if "#THIS ROW" in reference.rows and not first <= cell.row <= last:
        return Constant(CellError("#VALUE!"))
    try:
        tops, bottoms = zip(*(spans[each] for each in reference.rows or ["#DATA"]), strict=True)
        columns = [area.left + headers.index(each.upper()) for each in reference.columns]
    except (KeyError, ValueError):
        return _BAD_REFERENCE
    columns = columns or [area.left, area.right]
    part = Area(area.sheet, min(tops), min(columns), max(bottoms), max(columns))
    return Ref(part) if part.height > 0 else _BAD_REFERENCE


def _joined(operation: Operation) -> Node:
    """The one reference that a range or an intersection of plain references comes to."""
    if operation.operators[0] not in (":", " "):
        return operation
    if _BAD_REFERENCE in operation.operands:
        return _BAD_REFERENCE
    areas = [each.area for each in operation.operands if isinstance(each, Ref)]
    if len(areas) < len(operation.operands):
        return operation
    sheets, tops, lefts, bottoms, rights = zip(*areas, strict=True)
    if len(set(sheets)) > 1:
        return Constant(CellError("#VALUE!"))
    if operation.operators[0] == ":":
        return Ref(Area(sheets[0], min(tops), min(lefts), max(bottoms), max(rights)))
    common = Area(sheets[0], max(tops), max(lefts), min(bottoms), min(rights))
    return Ref(common) if min(common.height, common.width) > 0 else Constant(CellError("#NULL!"))
