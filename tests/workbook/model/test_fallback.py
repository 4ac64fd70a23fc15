"""Every run is checked against the engine, which also computes whatever numpy cannot."""

import io

import numpy as np
import pytest

import xlvaluation as xv
from tests.support.models import model_of
from xlvaluation.workbook import progress
from xlvaluation.workbook.model import scenarios
from xlvaluation.workbook.model.rebuilt import Rebuilt
from xlvaluation.workbook.model.vector.compiler import FUNCTIONS
from xlvaluation.workbook.model.vector.values import Values

X = np.linspace(1, 9, 50)[:, np.newaxis]
NOT_VECTORISED = {"A1": [2, '=LEN(REPT("x",A1))']}


@pytest.fixture
def by_engine(monkeypatch):
    """The scenarios that the engine has computed."""
    seen, compute = [], Rebuilt.__call__
    monkeypatch.setattr(Rebuilt, "__call__", lambda self, x: seen.append(x) or compute(self, x))
    return seen


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_the_engine_checks_a_few_scenarios_of_every_run(by_engine):
    model = model_of({"A1": [2, "=A1^2"]}, "A2", "A1")
    for scale in (1, 10):
        by_engine.clear()
        assert model(scale * X) == pytest.approx((scale * X[:, 0]) ** 2)
        assert [scale] in by_engine
        assert [scale * 9] in by_engine
        assert len(by_engine) <= 4


def test_a_fault_in_numpy_is_caught_and_the_engine_takes_over(monkeypatch):
    monkeypatch.setitem(FUNCTIONS, "SQRT", lambda x: Values(np.sqrt(x.numbers) * 1.000001))
    model = model_of({"A1": [2, "=SQRT(A1)"]}, "A2", "A1")
    for _ in range(2):
        assert model(X) == pytest.approx(np.sqrt(X[:, 0]), rel=1e-14)
        assert model.fallback == "numpy and the engine disagree"


def test_a_function_that_numpy_lacks():
    model = model_of(NOT_VECTORISED, "A2", "A1")
    assert model(X).tolist() == np.floor(X[:, 0]).tolist()
    assert model.fallback == "in Sheet!A2, LEN is not vectorised"


@pytest.mark.parametrize("formula", ['=A1*LEN("abc")', "=A1*B1", '=IF(B1=3,A1*3,LEN(A1&""))'])
def test_such_a_function_is_no_obstacle_where_no_input_reaches_it(formula):
    model = model_of({"A1": [2, formula], "B1": '=LEN("abc")'}, "A2", "A1")
    assert model(X) == pytest.approx(3 * X[:, 0])
    assert model.fallback == ""


def test_only_the_scenarios_in_doubt_go_to_the_engine(by_engine):
    model = model_of({"A1": [2, "=CEILING(A1,2)"]}, "A2", "A1")
    assert model([*X, [-3]]).tolist() == [*(2 * np.ceil(X[:, 0] / 2)), -2]
    assert len(by_engine) <= 5


@pytest.mark.parametrize("keys", [[0.3, 9], ["=A1*3", 9]])
def test_a_key_that_matches_but_for_rounding_is_left_to_the_engine(by_engine, keys):
    model = model_of({"A1": [2, "=IFNA(MATCH(A1+0.2+1E-15,B1:B2,0),0)"], "B1": keys}, "A2", "A1")
    outputs = model([*X, [0.1]])
    assert [0.1] in by_engine
    assert outputs[-1] == model([0.1])


def test_a_run_that_would_take_hours_is_refused(monkeypatch):
    monkeypatch.setattr(scenarios, "MAX_ENGINE_WORK", 20)
    message = r"50 scenarios must be computed one by one \(.*LEN.*\), and the limit .* is 20"
    with pytest.raises(xv.InputError, match=message):
        model_of(NOT_VECTORISED, "A2", "A1")(X)


@pytest.mark.parametrize(("stream", "has_bar"), [(Terminal, True), (io.StringIO, False)])
def test_the_command_line_shows_progress_on_a_terminal(monkeypatch, stream, has_bar):
    monkeypatch.setattr(progress, "_DELAY", 0)
    monkeypatch.setattr("sys.stderr", printed := stream())
    model = model_of(NOT_VECTORISED, "A2", "A1")
    model(X)
    assert printed.getvalue() == ""
    with progress.progress_shown():
        model(X)
    assert ("Sheet!A2:   0%" in printed.getvalue()) == has_bar
