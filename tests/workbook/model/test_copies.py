"""Copies of a formula are read and compiled once, and each still gives its own result."""

import random

import numpy as np
import pytest

from tests.support.models import at, both_ways, source
from tests.support.random_formulas import CELLS, INPUTS, PATTERNS, VALUES, filled
from xlvaluation.workbook.formulas.tokens import copier
from xlvaluation.workbook.model import Precedents
from xlvaluation.workbook.model.vector import running
from xlvaluation.workbook.model.vector.compiler import Compiler
from xlvaluation.workbook.model.vector.running import extended
from xlvaluation.workbook.model.vector.values import Unsupported
from xlvaluation.workbook.source import Iteration

COPIES = 7
ROWS = {
    "A1": [2, 3],
    "B1": [[f"=$A$1*{n}+$A$2" for n in range(12)], [n % 3 for n in range(12)], list(range(12))],
    "B4": [[f"=$A$2*{n}" if n % 4 else n for n in range(12)]],
}
NAMES = {"price": "=Sheet!$A$1", "above": "=Sheet!A1048573", "volumes": "=Sheet!$B$4:$M$4"}


def copied(formula, row):
    """A row of copies from column B, and below them a sum that weighs each differently."""
    copies = [copier(formula)(0, across) for across in range(COPIES)]
    terms = (f"IFERROR(N({chr(ord('B') + n)}{row}),-77)*{n + 1}" for n in range(COPIES))
    return {f"B{row}": [copies, ["=" + "+".join(terms)]]}


@pytest.mark.parametrize(
    ("formula", "is_shared"),
    [
        ("=A5*0.5+B1*price", True),
        ("=IF(B2,B1,B4)+B3", True),
        ("=B1*(1+$A$1)^(B3/4)+B1/B2", True),
        ("=IF(B3>3,B1,B4)+MAX(B3,$A$2)*B3", True),
        ("=INDEX($B$1:$M$1,B3+1)", True),
        ("=SUM(B1:D1)-B1+B1", True),
        ("=INDEX(B1:B4,2)*B4+INDEX(B1:B4,3)", True),
        ("=IFERROR(INDEX($B$1:$M$4,$A$1,0),0)", True),
        ('=B1*LEN(B3&"")', True),
        ("=SUMIF(B2:D2,1,B1)", False),
        ("=SUM($B1:B1)", False),
        ("=$B$1:$M$1*2", False),
        ("=volumes*2", False),
        ("=above*2", False),
        ("=B1*COLUMN()+COLUMN(C1)", False),
        ("=OFFSET(B1,3,1)", False),
        ("=SUM(B1:INDEX(B1:E1,$A$1))", False),
    ],
)
def test_a_row_of_copies(formula, is_shared):
    workbook = source(ROWS | copied(formula, 5), NAMES)
    assert any(cell.row == 5 for cell in Precedents(workbook, at("B6")).copies) == is_shared
    by_numpy, by_engine = both_ways(workbook, "B6", "A1:A2", [[1, 5], [2, 0], [3, 1]] * 3)
    assert by_numpy == pytest.approx(by_engine)


def compilations(monkeypatch, formula):
    """How often numpy's steps are made for 100 copies, each with a year of its own."""
    copies = [copier(formula)(0, across) for across in range(100)]
    workbook = source({"A1": 2, "B1": [list(range(100)), copies, ["=SUM(B2:CW2)"]]})
    made, compile_formula = [], Compiler.formula
    monkeypatch.setattr(Compiler, "formula", lambda *two: made.append(1) or compile_formula(*two))
    by_numpy, by_engine = both_ways(workbook, "B3", "A1", [[0.5], [1], [1.5]])
    assert by_numpy == pytest.approx(by_engine)
    return len(made)


def test_copies_with_numbers_of_their_own_are_compiled_together(monkeypatch):
    assert compilations(monkeypatch, "=MIN(B1+1,50*$A$1)*$A$1^(B1/40)") < 10


def test_a_branch_that_a_copy_never_takes_is_left_out(monkeypatch):
    # Were it compiled, the copies would read the sum below them, which is a circle.
    assert compilations(monkeypatch, "=IF(B1<100,$A$1*B1,$B$3)") > 100


@pytest.mark.parametrize("iteration", [None, Iteration()])
def test_running_totals(monkeypatch, iteration):
    # Spending stops at a budget, and in the circular version interest on it all comes first.
    first = "=B30/100" if iteration else "=$A$1"
    spent = [f'=IF({n}=12,"",MIN($A$1,$A$2*10-SUM(B$1:B{n})))' for n in range(1, 29)]
    workbook = source({"A1": [2, 3], "B1": [first, *spent, "=SUM(B1:B29)"]}, iteration=iteration)
    added = []
    monkeypatch.setattr(running, "extended", lambda *two: added.append(1) or extended(*two))
    by_numpy, by_engine = both_ways(workbook, "B30", "A1:A2", [[1, 5], [2, 1], [3, 4]])
    assert by_numpy == pytest.approx([27 / 0.99 if iteration else 28, 10, 40])
    assert by_numpy == pytest.approx(by_engine)
    assert added


def test_copies_of_generated_formulas():
    draw, compared = random.Random(0), 0
    for pattern in PATTERNS["x"] + PATTERNS["n"][::3]:
        formula = "=" + filled(pattern, draw, 1).replace("A1", "$A$1").replace("A4", "$A$4")
        scenarios = [draw.choices(VALUES, k=4) for _ in range(6)]
        try:
            ours, expected = both_ways(
                source(CELLS | copied(formula, 20)), "B21", INPUTS, scenarios
            )
        except Unsupported:
            continue
        done = ~np.isnan(ours)
        assert ours[done] == pytest.approx(np.array(expected)[done], rel=1e-8, abs=1e-9), formula
        compared += done.sum()
    assert compared > 200
