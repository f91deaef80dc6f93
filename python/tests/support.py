"""What several test modules use."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
SPECS = ROOT / "examples" / "specs"
MODELS = ROOT / "examples" / "models"
PUBLIC_DATA = ROOT.parent / "shared" / "data"
COMMAND = Path(sys.executable).with_name("fairc")

PARITY = """
    event { group: { A, B }, granted: bool }
    assume independent
    measure parity = P(granted | A) - P(granted | B)
    require close: abs(parity) <= 0.1
"""
TIMED = """
    event { at: time in "America/Chicago", ok: bool }
    assume nothing
    measure rate = P(ok)
    measure latest = recent(rate, 16 days)
"""
TABLE = {"group": ["A", "A", "B", "B"], "granted": [True, True, True, False]}


def run(*arguments):
    """The command that the wheel installed."""
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, text=True)


def command_report(*arguments):
    finished = run(*arguments, "--format", "json")
    assert finished.returncode in (0, 3, 4), finished.stderr
    return json.loads(finished.stdout)


def simulate(model, events, path):
    finished = run("simulate", MODELS / f"{model}.toml", "--events", events, "--seed", 1)
    assert finished.returncode == 0, finished.stderr
    path.write_text(finished.stdout)
    return path


def estimates(monitor):
    return {m["name"]: m["estimate"] for m in monitor.report().to_dict()["measures"]}


def timed_decisions():
    """Events for `TIMED` in the first 100 days of 2026, out of order."""
    random = np.random.default_rng(1)
    seconds = pd.to_timedelta(random.integers(100 * 86_400, size=3000), unit="s")
    times = pd.Timestamp("2026-01-01", tz="UTC") + seconds
    return pd.DataFrame({"at": times, "ok": random.random(3000) < 0.4})


SEQUENCES = """
    event by who within 6 days { who: key, at: time, step: { A, B, C } }
    assume markov
    measure onward = P(A -> B)
    measure back = P(B -> A)
"""
FOLLOW_UPS = """
    event { who: key, at: time, granted: bool }
    event default by who within 5 days { who: key, at: time, large: bool }
    assume nothing
    measure rate = P(granted)
    measure defaults = P(any(default) | granted)
    measure large = P(any(d in default: d.large))
"""


def random_cases(seed):
    """Events for those specs, and follow-ups. Keys repeat, times tie, and some match none."""
    random = np.random.default_rng(seed)

    def rows(count, keys, days):
        times = pd.Timestamp("2026-01-01") + pd.to_timedelta(random.integers(days, size=count), "D")
        return pd.DataFrame({"who": random.integers(*keys, size=count), "at": times})

    events = rows(500, (0, 70), 30).assign(
        step=random.choice(list("ABC"), 500), granted=random.random(500) < 0.6, line=range(500)
    )
    return events, rows(300, (10, 90), 26).assign(large=random.random(300) < 0.3)


def counts(report):
    """The count and the estimate of each measure that is one mean."""
    measures = report.to_dict()["measures"]
    return {m["name"]: (m["means"][0]["count"], m["estimate"]) for m in measures}


RANKED = """
    event {
        group: { A, B, C }, score: real in [0, 10], w: real in [0, 5], y: bool, truth: bool
    }
    assume independent
    measure m_low[g in group] = quantile(0.1, score | group == g)
    measure m_median[g in group] = median(score | group == g)
    measure m_high[g in group] = quantile(0.975, score | group == g)
    measure m_above[g in group] = P(score > median(score) | group == g)
    measure m_auc[g in group] = auc(score, truth | group == g)
    measure m_precision[g in group] = precision(y, truth, group == g)
    measure m_accuracy[g in group] = accuracy(y, truth, group == g)
    measure m_f1[g in group] = f1_score(y, truth, group == g)
    measure m_selected[g in group] = P(y | group == g by w)
    measure m_recall[g in group] = P(y | truth and group == g by w)
    measure m_error[g in group] = sqrt(E((score - w) * (score - w) | group == g))
"""


def random_scores(seed):
    """A table for `RANKED`. The seed also chooses how many of the scores tie."""
    random = np.random.default_rng(seed)
    rows = random.integers(200, 600)
    return pd.DataFrame(
        {
            "group": random.choice(list("ABC"), rows, p=[0.5, 0.3, 0.2]),
            "score": random.uniform(0, 10, rows).round(seed % 3),
            "w": random.uniform(0, 5, rows),
            "y": random.random(rows) < 0.4,
            "truth": random.random(rows) < 0.5,
        }
    )
