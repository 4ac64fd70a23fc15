"""numpy gives what the engine gives, or leaves the scenario to the engine."""

import math
import random
import re

import numpy as np
import pytest

from tests.support.models import both_ways, source
from tests.support.plants import ALL_PAID_OUT as FINANCE
from tests.support.plants import BASE as PLANT
from tests.support.random_formulas import CELLS, INPUTS, PATTERNS, VALUES, filled
from tests.support.rating_cases import MIDDLING
from xlvaluation.workbook.model.vector import one_by_one, program
from xlvaluation.workbook.model.vector.compiler import FUNCTIONS
from xlvaluation.workbook.model.vector.values import Unsupported

ALL_PATTERNS = [pattern for patterns in PATTERNS.values() for pattern in patterns]
# Whatever H1 holds, as a number.
AS_NUMBER = """=IF(ISERROR(H1),-777,IF(ISNUMBER(H1),H1,
    IF(ISTEXT(H1),IF(H1="",-1001,IF(H1="base",-1002,-1003)),-2000-H1)))"""
PROJECT = {
    "A1": [100, 0.08, 40],
    "B1": [["=-A1", "=A3", "=A3*1.1", "=A3+5", 30], [45000, 45200, 45600, 46000, 46500]],
    "B3": [[0, 0.07, 0.08, 0.085, 0.09], ["capex", "sales", "sales", "other", "Sales"]],
    "B5": [["=A1", "=A1*0.8", "=A1/2", 20], ["=A2", "=-A2/2", "=A3/1000", -0.01, 0.02]],
}
USUAL_FORMULAS = """
    -A1+A3*2/(1+A2)^3-5% (A1>100)+(A1<=95)+(A3=40)+(A3<>41)+(A2>=0.08)+(A2<0.07)
    IF(AND(A1>90,OR(A3>40,NOT(A2>0.08))),A1,A3) IFS(A1>110,1,A1>95,A3,TRUE,0)
    IFERROR(SQRT(A1-100),A3) IFNA(MATCH(ROUND(A2,2),B3:F3,0),9) SWITCH(INT(A1/50),1,A2,A3)
    MIN(B1:F1) MAX(C1:F1,44) SUM(B1:F1) SUMPRODUCT(B1:F1,B3:F3) SUMPRODUCT((B3:F3>A2)*B1:F1)
    SUMIF(B4:F4,"sales",B1:F1) SUMIF(B3:F3,">"&A2,B1:F1) SUMIFS(B1:F1,B4:F4,"s*",B1:F1,">42")
    ROUND(A1,1)+ROUNDUP(A3,0)+ROUNDDOWN(A1,-1) INDEX(B1:F1,A1/30) CHOOSE(A1/45,A2,A3)
    HLOOKUP(A2,B3:F6,4,TRUE) LOOKUP(A2,B3:F3,B1:F1)
    INDEX(B1:F1,MATCH("other",B4:F4,0)) XLOOKUP(A2,B3:F3,B1:F1,0,-1) VLOOKUP(A3,{0,1;40,2},2)
    NPV(A2,B1:F1) IRR(B1:F1) XNPV(A2,B1:F1,B2:F2) XIRR(B1:F1,B2:F2) PMT(A2,10,A1)
    AIRR(B1:F1,A2,B5:E5) AIRR(B1:F1,A2,"economic") SLRR(B1:F1,A2) IROR(B1:F1,A2) IARR(B1:F1,B5:E5)
    PROJECT_NPV(B1:F1,B6:E6) MAX(IRR_ALL(B1:F1)) AROI(B1:F1,B6:E6) SORTINO_GAMMA(B6:F6)
    SUM(CAPITAL_STREAM(B1:F1,A2,"economic")) SUBTOTAL(9,B1:F1) RATE(4,A3,-A1)
    CUMIPMT(A2,10,A1,1,4,1) CUMPRINC(A2,10,A1,3,4,0) VDB(A1,0,7,2,3) YIELD(B2,F2,A2,A1,100,2)
    """


def share_done(workbook, output, inputs, scenarios, what):
    """The share of the scenarios that numpy computes. They must agree with the engine."""
    by_numpy, by_engine = both_ways(workbook, output, inputs, scenarios)
    for scenario, ours, expected in zip(scenarios, by_numpy, by_engine, strict=True):
        if not math.isnan(ours):
            assert ours == pytest.approx(expected, rel=1e-8, abs=1e-9), f"{what} at {scenario}"
    return np.mean(~np.isnan(by_numpy))


def pairs(assumptions):
    return [list(pair) for pair in assumptions.items()]


def around(base, count=12):
    return np.random.default_rng(0).uniform(0.8, 1.2, (count, len(base))) * base


@pytest.mark.parametrize("depth", [0, 1, 2])
def test_generated_formulas(depth):
    draw, shares = random.Random(depth), []
    for pattern in ALL_PATTERNS:
        formula = "=" + filled(pattern, draw, depth)
        workbook = source({**CELLS, "H1": [formula, AS_NUMBER]})
        scenarios = [draw.choices(VALUES, k=4) for _ in range(12)]
        try:
            shares.append(share_done(workbook, "H2", INPUTS, scenarios, formula))
        except Unsupported:
            shares.append(0)
    assert np.mean(shares) > 0.85


def test_a_look_up_of_a_constant_error_is_that_error():
    cells = {"A1": 1, "B1": "=NA()", "C1": [0, 2], "H1": "=A1+IFERROR(VLOOKUP(B1,C1:C2,1,FALSE),5)"}
    by_numpy, _ = both_ways(source(cells), "H1", "A1", [[1.0], [2.0], [3.0]])
    assert list(by_numpy) == [6, 7, 8]


def test_every_vectorised_function_is_among_them():
    assert set(FUNCTIONS) <= set(re.findall(r"([A-Z][A-Z.0-9]*)\(", " ".join(ALL_PATTERNS)))


@pytest.mark.parametrize("formula", USUAL_FORMULAS.split())
def test_what_financial_models_use_needs_no_engine(formula):
    workbook = source({**PROJECT, "H1": f"={formula}"})
    assert share_done(workbook, "H1", "A1:A3", around(PROJECT["A1"]), formula) == 1


@pytest.mark.parametrize(
    ("formula", "cells"),
    [
        ("AIRR(B1:F1,A2,B5:E5)", {}),
        ("SLRR(B1:F1,A2,B2:F2)", {}),
        ("MAIR(B1:F1,B5:E5)", {}),
        ("PV_PLANT(J1:K28)", {"J1": pairs(PLANT | {"unit_cost": "=A1*10", "om": "=A2/2"})}),
        ('RATE_FIRM(K1:K18,,"risk")', {"K1": [*MIDDLING[:3], "=A1/20", *MIDDLING[4:]]}),
        ("PRO_FORMA(B1:F1,B5:F5,0,J1:K8)", {"F5": 0, "J1": pairs(FINANCE | {"tax_rate": "=A2"})}),
    ],
)
def test_our_functions_get_all_scenarios_in_one_call(monkeypatch, formula, cells):
    monkeypatch.delattr(one_by_one, "_by_scenario")
    workbook = source({**PROJECT, **cells, "H1": f"={formula}"})
    assert share_done(workbook, "H1", "A1:A3", around(PROJECT["A1"]), formula) == 1


def test_batches_and_groups_of_scenarios_keep_their_order(monkeypatch):
    monkeypatch.setattr(program, "_LARGEST_BATCH", 30)
    workbook = source({**PROJECT, "H1": "=SUM(OFFSET(B1,0,0,1,A1/45))"})
    assert share_done(workbook, "H1", "A1:A3", around(PROJECT["A1"], 100), "OFFSET") == 1
