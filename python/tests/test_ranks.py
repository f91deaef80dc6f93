"""Quantiles, auc and weights have the definitions of NumPy, scikit-learn and Fairlearn."""

import numpy as np
import pandas as pd
import pytest
from fairc import Monitor
from fairlearn import metrics as fairlearn
from sklearn import metrics as sklearn
from support import PUBLIC_DATA, RANKED, estimates, random_scores

LEVELS = {"m_low": 0.1, "m_median": 0.5, "m_high": 0.975}
SCORES = {
    "m_precision": sklearn.precision_score,
    "m_accuracy": sklearn.accuracy_score,
    "m_f1": sklearn.f1_score,
}
WEIGHTED = {"m_selected": fairlearn.selection_rate, "m_recall": fairlearn.true_positive_rate}


@pytest.mark.parametrize("seed", range(10))
def test_estimates_on_a_random_table(seed):
    frame, expected = random_scores(seed), {}
    for name, rows in frame.groupby("group"):
        values = {key: np.quantile(rows.score, level) for key, level in LEVELS.items()}
        values |= {key: score(rows.truth, rows.y) for key, score in SCORES.items()}
        values |= {k: f(rows.truth, rows.y, sample_weight=rows.w) for k, f in WEIGHTED.items()}
        values["m_auc"] = sklearn.roc_auc_score(rows.truth, rows.score)
        values["m_above"] = np.mean(rows.score > np.median(frame.score))
        error = sklearn.mean_squared_error(rows.w, rows.score)
        values["m_error"] = np.sqrt(error)
        expected |= {f"{key}[{name}]": value for key, value in values.items()}
    assert estimates(Monitor(RANKED).update(frame)) == pytest.approx(expected, abs=1e-6)


@pytest.mark.skipif(not PUBLIC_DATA.exists(), reason="needs the Current Population Survey")
def test_a_median_gap_is_not_much_wider_than_a_bootstrap():
    spec = """
        event { gender: { male, female }, earnings: real in [0, 1000] }
        assume independent
        confidence 95% pointwise
        measure gap = median(earnings | male) - median(earnings | female)
    """
    frame, random = pd.read_csv(PUBLIC_DATA / "CPSSW8.csv.gz"), np.random.default_rng(1)
    men, women = (frame.earnings[frame.gender == sex].to_numpy() for sex in ("male", "female"))

    def resampled_median(pay):
        return np.median(random.choice(pay, len(pay)))

    gaps = [resampled_median(men) - resampled_median(women) for _ in range(2000)]
    low, high = np.quantile(gaps, [0.025, 0.975])
    (gap,) = Monitor(spec).update(frame).report().to_dict()["measures"]
    assert gap["estimate"] == pytest.approx(17.8571434 - 14.42307663)
    assert gap["high"] - gap["low"] <= 1.8 * (high - low)
