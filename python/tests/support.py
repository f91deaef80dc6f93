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
