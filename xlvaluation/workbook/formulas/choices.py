"""IFS and SWITCH written out as nested IFs."""

from collections.abc import Sequence

from xlvaluation.functions.cells import CellError
from xlvaluation.workbook.formulas.syntax import Call, Constant, Name, Node, Operation

_SUBJECT = Name("the subject of SWITCH")


def nested_ifs(cases: Sequence[Node]) -> Node:
    """From conditions and their results, and perhaps a last result for when none holds."""
    node = cases[-1] if len(cases) % 2 else Constant(CellError("#N/A"))
    for at in reversed(range(0, len(cases) - 1, 2)):
        node = Call("IF", (cases[at], cases[at + 1], node))
    return node


def switch(subject: Node, cases: Sequence[Node]) -> Call:
    """A LET that computes the subject once, and compares it with one case after another."""
    tests = list(cases)
    for at in range(0, len(cases) - 1, 2):
        tests[at] = Operation(("=",), (_SUBJECT, cases[at]))
    return Call("LET", (_SUBJECT, subject, nested_ifs(tests)))
