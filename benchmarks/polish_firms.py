"""How well the default risk orders real failures, against Altman's Z″.

    python -m benchmarks.polish_firms FILE [FILE ...]

A file is a CSV with a firm per row: some of the rating's inputs under their names, `altman_z`, and
`bankrupt` (1 or 0). The knowledge base was tuned on the first, third, fifth ... firms of the two
Polish files, so only the other half is evidence. For a file of other firms, read the row "all".
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from xlvaluation import rate_firm
from xlvaluation.core.arrays import Array, Mask
from xlvaluation.functions.topics.rating.knowledge import packaged, packaged_table

RESAMPLES = 2_000
TIGHTER = {"ffo_to_debt": [0.05, 0.12, 0.2, 0.3], "ebitda_margin": [0, 0.04, 0.08, 0.12]}


def area_under_curve(score: Array, failed: Mask) -> float:
    """The chance that a failed firm scores above a surviving one, a tie counting half."""
    failures, survivors = failed.sum(), (~failed).sum()
    return (rankdata(score)[failed].sum() - failures * (failures + 1) / 2) / (failures * survivors)


def untuned_score(ratios: pd.DataFrame) -> pd.Series:
    """The mean of a firm's ranks by risk. Nothing is fitted, so it shows the samples' luck."""
    signs = {node.name: 1 if node.riskier else -1 for node in packaged().tree.inputs}
    return (ratios * [signs[name] for name in ratios]).rank(pct=True).fillna(0.5).mean(axis=1)


def tighter_base() -> list[list[object]]:
    return [
        [*row[:6], *TIGHTER[row[1]]] if row[:1] == ["input"] and row[1] in TIGHTER else row
        for row in packaged_table()
    ]


def comparison(label: str, firms: pd.DataFrame, score: str = "risk") -> str:
    """Both areas, and their difference with a 95% interval from resampling the firms."""
    risk, altman = firms[score].to_numpy(), -firms["altman_z"].to_numpy()
    failed = firms["bankrupt"].to_numpy() == 1
    random = np.random.default_rng(0)
    gains = []
    for _ in range(RESAMPLES):
        # Failures and survivors are drawn apart, so that every sample has some of each.
        groups = (np.flatnonzero(failed), np.flatnonzero(~failed))
        drawn = np.concatenate([random.choice(group, len(group)) for group in groups])
        areas = [area_under_curve(each[drawn], failed[drawn]) for each in (risk, altman)]
        gains.append(areas[0] - areas[1])
    low, high = np.percentile(gains, [2.5, 97.5])
    ours, theirs = area_under_curve(risk, failed), area_under_curve(altman, failed)
    return (
        f"| {label} | {len(firms):,} | {failed.sum()} | {ours:.3f} | {theirs:.3f} "
        f"| {ours - theirs:+.3f} | {low:+.3f} to {high:+.3f} |"
    )


def report(path: Path) -> None:
    firms = pd.read_csv(path)
    ratios = firms[[name for name in packaged().names if name in firms]]
    tighter = tighter_base()
    firms = firms.assign(
        risk=rate_firm(ratios, view="risk"),
        rating=rate_firm(ratios),
        untuned=untuned_score(ratios),
        tighter=rate_firm(ratios, view="risk", knowledge_base=tighter),
    )
    both = firms.dropna(subset=["risk", "altman_z"])
    tuning, held_out = both[both.index % 2 == 0], both[both.index % 2 == 1]

    print(f"{path.name}: {len(firms):,} firms, of which {len(both):,} have both scores\n")
    print("| firms | count | failed | risk | Z″ | gain | 95% interval |\n" + "|---" * 7 + "|")
    print(comparison("tuning half", tuning))
    print(comparison("held-out half", held_out))
    print(comparison("held-out, no blanks", held_out.dropna(subset=list(ratios))))
    print(comparison("all", both))
    print(comparison("untuned score, tuning half", tuning, "untuned"))
    print(comparison("untuned score, held-out half", held_out, "untuned"))
    print(comparison("tighter breakpoints, held-out half", held_out, "tighter"))
    print(comparison("tighter breakpoints, all", both, "tighter"))
    moved = firms["rating"].compare(pd.Series(rate_firm(ratios, knowledge_base=tighter)))
    print(f"\nThe tighter breakpoints change the class of {len(moved) / len(firms):.0%} of firms.")

    print("\n| class | firms | failed | rate |\n|---|---|---|---|")
    for rating in packaged().tree.classes:
        failed = firms.loc[firms["rating"] == rating, "bankrupt"]
        if len(failed):
            print(f"| {rating} | {len(failed):,} | {failed.sum()} | {failed.mean():.1%} |")
    print()


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for argument in sys.argv[1:]:
        report(Path(argument))
