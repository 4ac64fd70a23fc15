"""What single arguments and operands need in order to be read as Excel reads them."""

from collections.abc import Callable, Sequence

from xlvaluation.workbook.engine.functions import (
    ADDED,
    BLANK,
    IN_1900,
    PERIODS,
    ROUNDED,
    SHOWN,
)
from xlvaluation.workbook.engine.functions.precision import comparable
from xlvaluation.workbook.engine.functions.text import as_shown
from xlvaluation.workbook.formulas.syntax import (
    OMITTED,
    Call,
    Constant,
    Node,
    Operation,
    walk,
)
from xlvaluation.workbook.formulas.tokens import words

_ZERO, _ONE, _TRUE, _FALSE = Constant(0.0), Constant(1.0), Constant(True), Constant(False)


def prepared(name: str, given: Sequence[Node]) -> list[Node]:
    """A function's arguments, each in the form that the backend reads as Excel does."""
    changes = _ARGUMENTS.get(name, ())
    arguments = [change(a) if change else a for change, a in zip(changes, given, strict=False)]
    return [*arguments, *given[len(arguments) :]]


def rounded(node: Node) -> Node:
    if isinstance(node, Constant):
        return Constant(comparable(node.value))
    return Call(ROUNDED, (node,))


def shown(node: Node) -> Node:
    return Constant(as_shown(node.value)) if isinstance(node, Constant) else Call(SHOWN, (node,))


def given_as_blank(argument: Node) -> Node:
    """The backend would hand a Python function 0 for an omitted argument."""
    return Call(BLANK, ()) if argument == OMITTED else argument


def caught(node: Node) -> Node:
    """Many of the backend's functions throw an error past ISERROR, IFNA and all else but IFERROR.

    TRANSPOSE happens to catch it, and to give it back as a value. That is slow on long arrays, and
    needless for operators and for functions written in Python, which never throw.
    """
    called = (each.name for each in walk(node) if isinstance(each, Call))
    if all(name in ADDED or name.startswith("XLV.") for name in called):
        return node
    return Call("TRANSPOSE", (Call("TRANSPOSE", (node,)),))


def numeric(node: Node) -> Node:
    """Arithmetic reads a date or a number in text, where the backend's functions do not."""
    is_number = isinstance(node, Constant) and isinstance(node.value, float)
    return node if is_number else Operation(("+",), (_ZERO if node == OMITTED else node, _ZERO))


def _optional_number(node: Node) -> Node:
    return node if node == OMITTED else numeric(node)


def _timing(node: Node) -> Node:
    """Any number but 0 puts an annuity's payments at the start of their periods."""
    return (
        node if node in (OMITTED, _ZERO, _ONE) else Call("SIGN", (Call("ABS", (numeric(node),)),))
    )


def _truth(default: Constant) -> Callable[[Node], Node]:
    """The backend takes 1 for FALSE in some places."""

    def truth(node: Node) -> Node:
        if isinstance(node, Constant) and isinstance(node.value, float | bool | None):
            return default if node == OMITTED else Constant(bool(node.value))
        return Call("IF", (node, _TRUE, _FALSE))

    return truth


def _or_one(node: Node) -> Node:
    return _ONE if node == OMITTED else numeric(node)


def _month_of(node: Node) -> Node:
    """A blank date is day 0, which Excel counts in January 1900 and the backend in December."""
    return Call(IN_1900, (numeric(node),))


_OF_AN_ANNUITY = (*[_optional_number] * 4, _timing, _optional_number)
_TAKE_NUMBERS = words("""
    ACCRINTM CUMIPMT CUMPRINC DAY DAYS DOLLARFR EDATE EFFECT ISEVEN ISODD ISPMT MONTH NOMINAL
    PDURATION RRI SLN SYD TBILLEQ TBILLPRICE TBILLYIELD WEEKDAY YEAR YEARFRAC""")

# What to do to each of a function's first arguments.
_ARGUMENTS: dict[str, Sequence[Callable[[Node], Node] | None]] = {
    **dict.fromkeys(words("CODE LEN LOWER SUBSTITUTE TRIM UPPER"), (shown,)),
    **dict.fromkeys(("LEFT", "MID", "REPLACE", "RIGHT"), (shown, numeric, numeric)),
    **dict.fromkeys(_TAKE_NUMBERS, (numeric, *[_optional_number] * 5)),
    **dict.fromkeys(("CHOOSE", "NPV", "XNPV"), (numeric,)),
    **dict.fromkeys(("DATEDIF", "DAYS360"), (numeric, numeric)),
    **dict.fromkeys(("FV", "NPER", "PMT", "PV", "RATE"), _OF_AN_ANNUITY),
    **dict.fromkeys(("HLOOKUP", "MATCH", "VLOOKUP"), (None, None, _optional_number)),
    **dict.fromkeys(("LINEST", "LOGEST"), (None, None, _truth(_TRUE), _truth(_FALSE))),
    **dict.fromkeys(("TREND", "GROWTH"), (None, None, None, _truth(_TRUE))),
    "ADDRESS": (None, None, _or_one, _truth(_TRUE)),
    "EOMONTH": (_month_of,),
    "IRR": (lambda flows: Call(PERIODS, (flows,)), _optional_number),
    "INT": (rounded,),
    "SEQUENCE": (_or_one,) * 4,
    "UNIQUE": (None, _truth(_FALSE), _truth(_FALSE)),
}
