"""Rewriting a formula so that the backend computes it as Excel does."""

from collections.abc import Mapping

from xlvaluation.functions.catalogue import formulas
from xlvaluation.workbook.addresses import Address
from xlvaluation.workbook.engine.arguments import caught, given_as_blank, rounded, shown
from xlvaluation.workbook.engine.backend import knows
from xlvaluation.workbook.engine.calls import Calls
from xlvaluation.workbook.engine.functions import ADDED, SNAP
from xlvaluation.workbook.engine.indirect import LOCATE, ONE_ONLY, place_of
from xlvaluation.workbook.engine.lambdas import EACH, PARAMETER_COUNTS, repeated
from xlvaluation.workbook.engine.rewrites import adjusted
from xlvaluation.workbook.formulas.choices import switch
from xlvaluation.workbook.formulas.intersection import may_be_range
from xlvaluation.workbook.formulas.signatures import ONE, PASSED, SIGNATURES, places
from xlvaluation.workbook.formulas.syntax import (
    COMPARISONS,
    OMITTED,
    Call,
    Constant,
    FormulaError,
    Name,
    Node,
    Operation,
    Ref,
    Unary,
    children,
    map_children,
)
from xlvaluation.workbook.formulas.tokens import words

Variables = Mapping[str, bool]
"""Those of LET and LAMBDA that are in scope, and whether each may hold an array."""

# The backend takes these over arrays by itself. With others it gives an error or, worse, one value.
_TAKE_ARRAYS = words("IF IFERROR IFNA")
_TEST_ERRORS = words(
    "ERROR.TYPE IFNA ISBLANK ISERR ISERROR ISLOGICAL ISNA ISNONTEXT ISNUMBER ISTEXT"
)
_GIVE_PLACES = words("OFFSET INDIRECT")


class Mender:
    """Rewrites the formula of one cell."""

    def __init__(self, cell: Address, calls: Calls) -> None:
        self._cell, self._calls = cell, calls

    def mended(self, tree: Node) -> Node:
        mended = self._visit(tree, {})
        if isinstance(mended, Operation) and mended.operators[-1] in ("+", "-"):
            return Call(SNAP, (mended, mended.operands[-1]))
        return mended

    def _visit(self, node: Node, variables: Variables) -> Node:
        if isinstance(node, Ref | Constant):
            return node
        if isinstance(node, Name):
            return Name(_safe(node.name))
        if isinstance(node, Call):
            return self._call(node, variables)
        node = map_children(lambda child: self._visit(child, variables), node)
        if not isinstance(node, Operation):
            return node
        if node.operators[0] in (",", " "):
            raise FormulaError("it uses a union or an intersection that cannot be computed here")
        if node.operators[0] == "&":
            return map_children(shown, node)
        if node.operators[0] in COMPARISONS and not any(map(_is_exact, node.operands)):
            return map_children(rounded, node)
        return node

    def _call(self, call: Call, variables: Variables) -> Node:
        name = call.name
        if name in ("LET", "LAMBDA"):
            return self._binding(call, variables)
        if name in PARAMETER_COUNTS and name not in variables:
            return self._with_lambda(call, variables)
        if name == "SWITCH" and not all(isinstance(c, Constant) for c in call.arguments[1:-1:2]):
            # The backend passes over a case that is an error.
            return self._binding(switch(call.arguments[0], call.arguments[1:]), variables)
        arguments = [self._visit(each, variables) for each in call.arguments]
        if name in variables:
            return Call(_safe(name), tuple(arguments))
        if name in formulas():
            return self._calls.add(self._cell, name, list(map(given_as_blank, arguments)))
        if name not in ADDED and name not in ("SINGLE", LOCATE) and not knows(name):
            raise FormulaError(f"it uses the unknown function {name}")
        if name in _TEST_ERRORS:
            arguments[:1] = map(caught, arguments[:1])
        letters = places(name, len(arguments))
        arrays = [
            at
            for at, each in enumerate(call.arguments)
            if letters[at] in (ONE, PASSED) and may_be_array(each, variables, by_index=False)
        ]
        if name in _TAKE_ARRAYS or not any(letters[at] == ONE for at in arrays):
            return adjusted(name, arguments)
        if name in _GIVE_PLACES:
            for at in (at for at in arrays if name == "OFFSET"):
                arguments[at] = Call(ONE_ONLY, (*place_of(self._cell), arguments[at]))
            return adjusted(name, arguments)
        given = [arguments[at] for at in arrays]
        for at in arrays:
            arguments[at] = Name(f"each_{at}")
        return _each(name, arguments, given, [f"each_{at}" for at in arrays], variables)

    def _binding(self, call: Call, variables: Variables, arrays: bool = True) -> Call:
        arguments, variables = [], dict(variables)
        step = 2 if call.name == "LET" else 1
        for at in range(0, len(call.arguments) - 1, step):
            variable, *value = call.arguments[at : at + step]
            assert isinstance(variable, Name)
            arguments += [self._visit(each, variables) for each in (variable, *value)]
            variables[variable.name] = may_be_array(value[0], variables) if value else arrays
            if value and not variables[variable.name]:  # a range must stay a reference
                arguments[-1] = caught(arguments[-1])
        return Call(call.name, (*arguments, self._visit(call.arguments[-1], variables)))

    def _with_lambda(self, call: Call, variables: Variables) -> Node:
        *given, function = call.arguments or [OMITTED]
        if call.name in ("SCAN", "REDUCE") and len(given) == 1:
            given.insert(0, OMITTED)
        count = PARAMETER_COUNTS[call.name] or len(given)
        is_lambda = isinstance(function, Call) and function.name == "LAMBDA"
        if not (is_lambda and 0 < count == len(given) == len(children(function)) - 1):
            raise FormulaError(f"its {call.name} lacks a LAMBDA that fits its arguments")
        assert isinstance(function, Call)
        arrays = call.name in ("BYROW", "BYCOL", "REDUCE")
        *parameters, body = self._binding(function, variables, arrays).arguments
        names = [each.name for each in parameters if isinstance(each, Name)]
        mended = [given_as_blank(self._visit(each, variables)) for each in given]
        return repeated(call.name, mended, names, body, map(_safe, variables))


def may_be_array(node: Node, variables: Variables, by_index: bool = True) -> bool:
    """False only if the expression is sure to give one value.

    Without `by_index`, an INDEX whose numbers are computed is trusted not to be given 0.
    """
    match node:
        case Ref(area):
            return area.size > 1
        case Constant():
            return False
        case Name(name):
            return variables.get(name, True)
        case Operation((":", *_)):
            return True
        case Operation() | Unary():
            return any(may_be_array(each, variables, by_index) for each in children(node))
        case Call(name, arguments) if name in SIGNATURES and name not in variables:
            if _gives_several(node, by_index):
                return True
            pairs = zip(arguments, places(name, len(arguments)), strict=True)
            return any(
                p in (ONE, PASSED) and may_be_array(a, variables, by_index) for a, p in pairs
            )
    return True


def _gives_several(call: Call, by_index: bool) -> bool:
    match call:
        case Call("XLOOKUP", (_, _, Ref(area), *_)):
            return min(area.height, area.width) > 1
        case Call("XLOOKUP"):
            return True
        case Call("INDEX", (Ref(area), _)) if min(area.height, area.width) > 1:
            return True
        case Call("INDEX", (_, *numbers)) if not by_index:
            return any(each in (OMITTED, Constant(0.0)) for each in numbers)
    return may_be_range(call)


def _each(
    name: str, arguments: list[Node], given: list[Node], names: list[str], variables: Variables
) -> Node:
    """A function taken over arrays. Its other arguments are computed once, outside the repeats."""
    outer = {
        f"once_{at}": each
        for at, each in enumerate(arguments)
        if not isinstance(each, Constant | Name | Ref)
    }
    arguments = [
        Name(f"once_{at}") if f"once_{at}" in outer else a for at, a in enumerate(arguments)
    ]
    body = adjusted(name, arguments)
    call = repeated(EACH, given, names, body, [*outer, *map(_safe, variables)])
    bindings = [part for each in outer for part in (Name(each), outer[each])]
    return Call("LET", (*bindings, call)) if bindings else call


def _is_exact(node: Node) -> bool:
    """The backend compares rightly with English text, a truth value or zero."""
    if not isinstance(node, Constant):
        return False
    return not node.value if isinstance(node.value, float) else str(node.value).isascii()


def _safe(variable: str) -> str:
    return f"v_{variable.encode(errors='replace').hex()}"
