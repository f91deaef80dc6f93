"""A user's script on the released Python API. Its expected values are plain counts."""

import copy
import inspect
import pickle
from pathlib import Path

import fairc
import pandas
import pytest

FILES = Path(__file__).parent / "files"
SPEC = (FILES / "loans.fair").read_text()
LOANS = pandas.read_csv(FILES / "loans.csv")


def parity(rows):
    rates = rows[rows.decile >= 2].groupby("sex").approved.mean()
    return pytest.approx(rates["Male"] - rates["Female"], abs=1e-12)


def estimate(monitor, name):
    return monitor.report().to_pandas().loc[name, "estimate"]


def test_an_audit():
    monitor = fairc.Monitor.from_file(FILES / "loans.fair", guarantee="pointwise", confidence=0.9)
    report = monitor.update(LOANS, on_bad_row="stop", count=None).report()
    assert isinstance(report, fairc.Report)
    assert estimate(monitor, "parity") == parity(LOANS)
    assert list(report.to_pandas().columns[:4]) == ["estimate", "low", "high", "count"]
    assert report.verdicts == {
        "small_gap": "violated",
        "some[Female]": "holds",
        "some[Male]": "holds",
    }
    result = report.to_dict()
    assert (result["events"], result["missing"]) == (1200, {"income": LOANS.income.isna().sum()})
    assert result["settings"]["confidence"] == 0.9
    assert "small_gap" in report.to_html() and "small_gap" in str(report)


def test_single_events_gaps_and_counts():
    spec = (FILES / "variables.fair").read_text()
    monitor = fairc.Monitor(spec, method="tight", seed=1)
    monitor.observe(median=4, recent=True, days=True)
    monitor.gap()
    monitor.observe(decile=8, approved=False, repaid=True)
    monitor.observe(median=6, recent=True, days=False)
    assert [estimate(monitor, name) for name in ["lately", "time", "key"]] == [0.5, 5, 1]

    counted = {"ok": [True, False, True], "size": [1, 2, 99], "n": [30, 10, 5]}
    monitor = fairc.Monitor.from_file(FILES / "wide.fair")
    monitor.update(counted, on_bad_row="skip", count="n")
    assert estimate(monitor, "share") == 0.75


def test_states_and_pickles_of_the_release_open(tmp_path):
    pickled = pickle.loads((FILES / "monitor-v1.pickle").read_bytes())
    assert estimate(pickled, "parity") == parity(LOANS[700:])
    for later in [pickled, fairc.Monitor.load(FILES / "python-v1.state", SPEC)]:
        whole = fairc.Monitor.load(FILES / "loans-v1.state", SPEC).merge(copy.deepcopy(later))
        whole.save(tmp_path / "whole.state")
        loaded = fairc.Monitor.load(tmp_path / "whole.state", SPEC)
        assert estimate(loaded, "parity") == parity(LOANS)


def test_errors_keep_their_classes():
    assert issubclass(fairc.Error, ValueError) and isinstance(fairc.__version__, str)
    for error in [fairc.SpecError, fairc.DataError, fairc.StateError]:
        assert issubclass(error, fairc.Error)
    with pytest.raises(fairc.SpecError):
        fairc.Monitor.from_file(FILES / "mistaken.fair")
    with pytest.warns(fairc.SpecWarning):
        fairc.Monitor.from_file(FILES / "warned.fair")
    with pytest.raises(fairc.DataError):
        fairc.Monitor(SPEC).update(LOANS.assign(decile=11))
    with pytest.raises(fairc.StateError):
        fairc.Monitor.load(FILES / "wide-v1.state", SPEC)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["loans", "names", "variables", "sums", "groups", "windows"])
def test_a_spec_without_warnings_gets_none(name):
    monitor = fairc.Monitor.from_file(FILES / f"{name}.fair")
    assert monitor.update(LOANS).report().to_dict()["events"] == 1200


def test_spark_keeps_its_arguments():
    keywords = dict.fromkeys(["method", "confidence", "guarantee", "on_bad_row", "count"])
    bound = inspect.signature(fairc.spark.monitor).bind("rows", SPEC, "at", **keywords)
    assert list(bound.arguments)[:3] == ["dataframe", "spec_text", "order_by"]
