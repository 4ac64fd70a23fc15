"""What single functions need in order to give Excel's result in the backend."""

from collections.abc import Sequence

from xlvaluation.functions.cells import CellError
from xlvaluation.workbook.engine.arguments import given_as_blank, numeric, prepared, shown
from xlvaluation.workbook.engine.backend import UNSUPPORTED
from xlvaluation.workbook.engine.calls import CALL
from xlvaluation.workbook.engine.conditional import CONDITIONAL, conditional
from xlvaluation.workbook.engine.functions import (
    ADDED,
    NUMBERS,
    PERIODS,
    SNAP,
    SOUND,
)
from xlvaluation.workbook.engine.functions.text import formatted
from xlvaluation.workbook.formulas.syntax import (
    OMITTED,
    Call,
    Constant,
    FormulaError,
    Name,
    Node,
    Operation,
    Ref,
    Unary,
)

_ZERO, _ONE, _TRUE = Constant(0.0), Constant(1.0), Constant(True)
_ORDER_STATISTICS = "LARGE SMALL PERCENTILE.INC QUARTILE.INC PERCENTILE.EXC QUARTILE.EXC"
_AGGREGATES = dict(enumerate(_ORDER_STATISTICS.split(), 14))


def adjusted(name: str, given: Sequence[Node]) -> Node:
    """The call to write for a function and its mended arguments."""
    arguments = prepared(name, given)
    call = Call(name, tuple(arguments))
    match name, arguments:
        case _ if name in CONDITIONAL:
            return conditional(call)
        case "SUM", [_, *_] if all(map(_is_cells, arguments)):
            return Call(SNAP, (call, Call("MAX", call.arguments)))
        case "SUMPRODUCT", [Operation(("*" | "/" | "+" | "-" | "^", *_)) | Unary("-")]:
            return Call("SUM", call.arguments)  # all numbers, so Python need not look at them
        case "CONCAT" | "CONCATENATE" | "TEXTJOIN", _:
            kept = 2 * (name == "TEXTJOIN")
            return Call(name, (*arguments[:kept], *map(shown, arguments[kept:])))
        case "INDEX" | "CHOOSECOLS" | "CHOOSEROWS" | "DROP" | "TAKE", [table, *_] if _is_made(
            table
        ):
            return _unless_error(call, 0)
        case "VLOOKUP" | "HLOOKUP", [_, table, *_] if _is_made(table):
            return _unless_error(call, 1)
        case "MATCH" | "LOOKUP" | "VLOOKUP" | "HLOOKUP", [_, _, *_]:
            return _lookup(call)
        case "XMATCH", [_, _, mode, *_] if _may_be_nearest(mode):
            return _nearest(arguments)
        case "XLOOKUP", [_, _, _, _, mode, *_] if _may_be_nearest(mode):
            return _nearest_result(call)
        case "NPV", [rate, *flows]:
            return Call(name, (rate, *map(_periods, flows)))
        case "FIXED" | "DOLLAR", [figure, decimals, *rest] if decimals != OMITTED:
            return Call(name, (Call("ROUND", (figure, decimals)), decimals, *rest))
        case "ACCRINT" | "CONVERT" | "DOLLARDE", _:  # the backend's results are not Excel's
            raise FormulaError(f"it uses {name}, which cannot be computed here")
        case "TEXT", [_, Constant(str(code))] if formatted(1.0, code) == UNSUPPORTED:
            raise FormulaError(f"it uses TEXT with the format {code}")
        case "TEXT", _:
            return Call("IFNA", (Call("XLV.TEXT", call.arguments), call))
        case "VALUE", _:
            return Call("IFERROR", (call, Call("XLV.VALUE", call.arguments)))
        case "OFFSET", [_, _, _, _, *_]:
            return _offset(call)
        case "AGGREGATE", [Constant(float(kind)), Constant(option), array, k] if (
            kind in _AGGREGATES
        ):
            array = Call(NUMBERS, (array,)) if option in (2, 3, 6, 7) else array
            return Call(_AGGREGATES[int(kind)], (array, k))
        case "TREND" | "GROWTH", [known, Constant(None), *rest]:
            shape = Call("ROWS", (known,)), Call("COLUMNS", (known,))
            return _regression(Call(name, (known, Call("SEQUENCE", shape), *rest)))
        case "LINEST" | "LOGEST" | "TREND" | "GROWTH", _:
            return _regression(call)
        case "ADDRESS", [_, _, _, style, *_] if style != _TRUE:
            raise FormulaError("it uses ADDRESS in R1C1 style")
    return Call(name, tuple(map(given_as_blank, arguments))) if name in ADDED else call


def _is_cells(node: Node) -> bool:
    term = node.operand if isinstance(node, Unary) else node
    return isinstance(term, Ref) or (isinstance(term, Constant) and isinstance(term.value, float))


def _is_made(node: Node) -> bool:
    """Whether an array comes from a function that can never give a reference."""
    return isinstance(node, Call) and (node.name == CALL or node.name in ADDED)


def _unless_error(call: Call, at: int) -> Node:
    """A table that is one error is passed on, where picking from it would give #REF! or #N/A."""
    table, given = Name("made"), call.arguments
    picked = adjusted(call.name, [*given[:at], table, *given[at + 1 :]])
    return Call("LET", (table, given[at], Call("IF", (Call(SOUND, (table,)), picked))))


def _periods(node: Node) -> Node:
    """The backend counts the FALSE of IF(flags,flows) as a period."""
    return Call(PERIODS, (node,)) if isinstance(node, Call) and node.name == "IF" else node


def _may_be_nearest(mode: Node) -> bool:
    return not isinstance(mode, Constant) or mode.value in (1, -1)


def _nearest(arguments: Sequence[Node]) -> Node:
    """The backend's XMATCH takes blanks and text for numbers when it looks for the nearest."""
    key, keys, mode, *_ = arguments
    theirs = Call("XMATCH", tuple(arguments))
    numbers = (Call("ISNUMBER", (each,)) for each in (key, Call("INDEX", (keys, theirs))))
    is_exact = Operation(("<>",), (Call("ABS", (mode,)), _ONE))
    is_right = Call("OR", (is_exact, Call("AND", tuple(numbers))))
    return Call("IF", (is_right, theirs, Call("XLV.XMATCH", tuple(map(given_as_blank, arguments)))))


def _nearest_result(call: Call) -> Node:
    """The backend's XLOOKUP finds the nearest key only among sorted ones, so look up its place."""
    key, keys, results, otherwise, *modes = call.arguments
    places = Call("SEQUENCE", (Call("ROWS", (keys,)), Call("COLUMNS", (keys,))))
    place = Call("IFNA", (_nearest([key, keys, *modes]), _ZERO))
    place = Call("IF", (Call("ISNA", (key,)), key, place))
    return Call("XLOOKUP", (place, places, results, otherwise))


def _lookup(call: Call) -> Node:
    """The backend is quick on sorted keys, and finds nothing among unsorted or mixed ones."""
    mode = call.arguments[2 if call.name == "MATCH" else 3 :]
    if mode and isinstance(mode[0], Constant) and not mode[0].value:
        return call
    by_halving = Call(f"XLV.{call.name}", call.arguments)
    if call.name == "LOOKUP":  # the backend's takes blank keys for 0, and its MATCH does not
        match call.arguments:
            case key, Ref(column), Ref(results) if column.size == column.height == results.size:
                place = _lookup(Call("MATCH", (key, Ref(column))))
                return Call("INDEX", (Ref(results), place))
        return by_halving
    key, keys, *_ = call.arguments
    nearest: Node = by_halving
    if isinstance(keys, Ref):  # the backend would take the text "5" for the number
        is_number = Call("ISNUMBER", (key,))
        nearest = Call("IFNA", (Call("IF", (is_number, call, Call("NA", ()))), by_halving))
    is_fixed = not mode or isinstance(mode[0], Constant)
    return nearest if is_fixed else Call("IF", (mode[0], nearest, call))


def _regression(call: Call) -> Node:
    """The backend breaks down on x values that lie past all the cells in use."""
    counts = [Call("COUNT", (each,)) for each in call.arguments[1:3] if isinstance(each, Ref)]
    if not counts:
        return call
    return Call("IF", (Call("AND", tuple(counts)), call, Constant(CellError("#VALUE!"))))


def _offset(call: Call) -> Node:
    """A negative height or width reaches up or to the left."""
    arguments = list(call.arguments)
    for at, length in enumerate(call.arguments[3:5], 1):
        if not (isinstance(length, Constant) and isinstance(length.value, float | None)):
            back = Call("MIN", (_ZERO, Operation(("+",), (Call("TRUNC", (length,)), _ONE))))
            arguments[at] = Operation(("+",), (Call("TRUNC", (numeric(arguments[at]),)), back))
            arguments[at + 2] = Call("ABS", (length,))
    return Call("OFFSET", tuple(arguments))
