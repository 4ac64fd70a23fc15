import numpy as np
import pandas as pd
import pytest

from benchmarks import polish_firms
from tests.support.rating_cases import MIDDLING, SOUND, YEAR_0, YEAR_3, changed
from xlvaluation import rate_firm


def test_the_area_is_the_share_of_pairs_in_order():
    random = np.random.default_rng(0)
    score, failed = random.integers(10, size=60), random.random(60) < 0.3
    pairs = np.sign(score[failed, np.newaxis] - score[~failed])
    assert np.isclose(polish_firms.area_under_curve(score, failed), (pairs.mean() + 1) / 2)


def test_the_report_on_firms_that_fail_by_leverage(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(polish_firms, "RESAMPLES", 5)
    firms = {"leverage": [0.2] * 4 + [0.9] * 2, "altman_z": 1.0, "bankrupt": [0] * 4 + [1] * 2}
    pd.DataFrame(firms).to_csv(tmp_path / "firms.csv", index=False)
    polish_firms.report(tmp_path / "firms.csv")
    assert "| all | 6 | 2 | 1.000 | 0.500 | +0.500 |" in capsys.readouterr().out


def test_the_untuned_score_is_the_mean_rank_by_risk():
    ratios = pd.DataFrame({"leverage": [0.2, 0.9, 0.5, 0.6], "roa": [0.1, -0.1, None, None]})
    expected = np.mean([[1 / 4, 4 / 4, 2 / 4, 3 / 4], [1 / 2, 2 / 2, 0.5, 0.5]], axis=0)
    assert polish_firms.untuned_score(ratios).tolist() == pytest.approx(expected)


def test_the_tighter_breakpoints_still_match_the_paper():
    base = polish_firms.tighter_base()
    firms = [YEAR_0, YEAR_3, changed(YEAR_0, fixed_charge_ratio=2), MIDDLING, SOUND]
    risks = rate_firm(firms[:3], view="risk", knowledge_base=base)
    assert risks == pytest.approx([0.8185, 0.7143, 0.5714], abs=0.02)
    assert rate_firm(firms, knowledge_base=base).tolist() == ["CCC", "B", "BB", "BBB", "AAA"]
