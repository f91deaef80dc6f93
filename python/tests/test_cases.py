"""Sequences by key, and follow-ups."""

import pickle
import uuid
from datetime import datetime, timedelta, timezone

import pandas as pd
import polars as pl
import pytest
from fairc import Cases, DataError, Matches, Monitor, StateError
from support import (
    FOLLOW_UPS,
    PARITY,
    PUBLIC_DATA,
    SEQUENCES,
    TABLE,
    command_report,
    counts,
    random_cases,
)

LABELS = """
    event { who: key, granted: bool }
    event label by who { who: key, repaid: bool }
    assume independent
    measure repaid = P(label.repaid | granted)
"""
COMPAS = """
    event {
        defendant: key,
        at: time from "screened_on",
        race: { Black = "African-American", White = "Caucasian", Other = _ },
        score: int in [1, 10] from "decile_score",
    }
    event reoffence by defendant within 730 days { defendant: key, at: time from "offence_on" }
    assume independent
    measure reoffended = P(any(reoffence))
    measure black = P(score >= 5 | Black and not any(reoffence))
    measure white = P(score >= 5 | White and not any(reoffence))
"""
LENDING = """
    event by applicant {
        applicant: key,
        at: time from "time",
        activity: {
            Request = "Request Appointment",
            Denied = "Appointment Denied",
            Submit = "Submit File to Underwriter",
            Sign = "Sign Loan Agreement",
            Other = _,
        },
        protected: bool,
    }
    assume markov
    measure denied[p in protected] = P(Request and protected == p -> Denied)
    measure signed[p in protected] = P(Submit and protected == p -> Sign)
"""
needs_public_data = pytest.mark.skipif(not PUBLIC_DATA.exists(), reason="no public decision logs")


def share(hits, count):
    return count, pytest.approx(hits / count)


def joined(events, defaults, opened_by):
    """The counts of `FOLLOW_UPS`, by a plain join."""
    closed = events[events["at"] <= opened_by]
    pairs = closed.merge(defaults, on="who", suffixes=("", "_later"))
    pairs = pairs[(pairs["at_later"] - pairs["at"]).dt.days.between(0, 5)]
    return {
        "rate": share(events.granted.sum(), len(events)),
        "defaults": share(pairs[pairs.granted].line.nunique(), closed.granted.sum()),
        "large": share(pairs[pairs.large].line.nunique(), len(closed)),
    }


@needs_public_data
def test_compas_reoffences_are_counted_at_their_deadline():
    screenings = pd.read_csv(PUBLIC_DATA / "compas-screenings.csv")
    later = {"reoffence": pl.read_csv(PUBLIC_DATA / "compas-reoffences.csv", try_parse_dates=True)}
    report = Monitor(COMPAS).update(screenings, follow_ups=later, as_of="2016-04-01").report()
    assert counts(report) == {
        "reoffended": share(2209, 6217),
        "black": share(831, 1824),
        "white": share(358, 1498),
    }
    assert report.cases == Cases(6217, 997, datetime(2014, 4, 2, tzinfo=timezone.utc))
    assert report.follow_ups == {"reoffence": Matches(3471 - 265, 265, 0)}
    latest = Monitor(COMPAS).update(screenings, follow_ups=later).report(as_of="latest")
    assert counts(latest)["reoffended"] == share(2197, 6188)


@needs_public_data
def test_interleaved_applicants_are_followed():
    report = Monitor(LENDING).update(pd.read_csv(PUBLIC_DATA / "lending-steps.csv.gz")).report()
    assert counts(report) == {
        "denied[true]": share(599, 3001),
        "denied[false]": share(363, 6999),
        "signed[true]": share(166, 1442),
        "signed[false]": share(2129, 5640),
    }
    assert report.cases[:2] == (10_000, 0)


@pytest.mark.parametrize("seed", range(3))
def test_frames_in_any_order_give_the_counts_of_a_join(seed):
    events, defaults = random_cases(seed)
    monitor = Monitor(FOLLOW_UPS).update(follow_ups={"default": defaults[:100]})
    monitor.update(events[:200]).update(events[200:], follow_ups={"default": defaults[100:]})
    assert counts(monitor.report(as_of="2026-01-31")) == joined(events, defaults, "2026-01-26")
    assert counts(monitor.report(as_of="latest")) == joined(events, defaults, "2026-01-20")
    assert counts(monitor.report(as_of="now")) == joined(events, defaults, "2026-12-31")
    monitor.update(as_of="2026-01-31", lateness=timedelta(days=10))
    assert counts(monitor.report()) == joined(events, defaults, "2026-01-16")


def test_single_events_give_the_counts_of_a_join():
    events, defaults = random_cases(4)
    monitor = Monitor(FOLLOW_UPS)
    for event in events.to_dict("records"):
        monitor.observe(**event)
    for default in defaults.to_dict("records"):
        monitor.observe_follow_up("default", **default)
    assert counts(monitor.report(as_of="2026-01-31")) == joined(events, defaults, "2026-01-26")


@pytest.mark.parametrize("spec", [SEQUENCES, FOLLOW_UPS], ids=["sequences", "follow-ups"])
def test_states_and_pickles_hold_open_cases(spec, tmp_path):
    events, defaults = random_cases(5)
    events.to_csv(tmp_path / "events.csv")
    defaults.to_csv(tmp_path / "defaults.csv")
    (tmp_path / "spec.fair").write_text(spec)
    flags = ["--with", f"default={tmp_path / 'defaults.csv'}"] if spec == FOLLOW_UPS else []
    expected = command_report(
        "run", tmp_path / "spec.fair", tmp_path / "events.csv", *flags, "--as-of", "2026-01-31"
    )

    def update(monitor, first, last):
        later = {"default": defaults[defaults["at"].between(first, last)]} if flags else {}
        return monitor.update(
            events[events["at"].between(first, last)], follow_ups=later, as_of=last
        )

    monitor = update(Monitor(spec), "2026-01-01", "2026-01-15")
    assert monitor.report().cases.open > 0
    with pytest.raises(StateError, match="open cases"):
        monitor.merge(monitor)
    monitor.save(tmp_path / "state")
    for resumed in Monitor.load(tmp_path / "state", spec), pickle.loads(pickle.dumps(monitor)):
        report = update(resumed, "2026-01-16", "2026-01-31").report().to_dict()
        for part in "measures", "cases", "follow_ups":
            assert report[part] == expected[part]


def test_a_report_with_no_clock_says_so():
    events, _ = random_cases(6)
    monitor = Monitor(SEQUENCES).update(events)
    assert monitor.report(as_of="now").cases.open == 0
    with pytest.warns(UserWarning, match="as_of"):
        report = monitor.report()
    assert report.cases.closed == 0
    assert "as_of" in str(report)
    assert "as_of" not in str(monitor.update(as_of="latest").report())


def test_without_deadlines_each_report_joins_all_rows_so_far():
    monitor = Monitor(LABELS).update({"who": [1, 2, 3], "granted": [True] * 3})
    monitor.update(follow_ups={"label": {"who": [1], "repaid": [True]}})
    assert counts(monitor.report()) == {"repaid": (1, 1)}
    monitor.update(follow_ups={"label": {"who": [2, 9], "repaid": [False, True]}})
    report = monitor.report()
    assert counts(report) == {"repaid": (2, 0.5)}
    assert (report.cases, report.follow_ups) == (Cases(3, 0, None), {"label": Matches(2, 1, 0)})


def test_keys_are_exact_whatever_their_type():
    name = uuid.UUID(int=7)
    monitor = Monitor(LABELS)
    for who in 7, 2**53 + 1, 10**30, name, "Zoë":
        monitor.observe(who=who, granted=True)
    same = [[7.0], [2**53 + 1], [10**30], [name], [" Zoë"], [str(name).encode()], ["7", 10**30]]
    other = [["007"], [2**53], [10**30 + 1]]
    for keys, repaid in [(keys, True) for keys in same] + [(keys, False) for keys in other]:
        monitor.update(follow_ups={"label": {"who": keys, "repaid": [repaid] * len(keys)}})
    assert counts(monitor.report()) == {"repaid": (5, 1)}
    assert monitor.report().follow_ups["label"] == Matches(8, 3, 0)
    for who, cause in (
        (1e16, "lost digits"),
        (7.5, "not a key"),
        (True, "not a key"),
        (None, "missing"),
    ):
        with pytest.raises(DataError, match=cause):
            monitor.observe(who=who, granted=True)


def test_an_error_in_any_frame_changes_nothing():
    monitor = Monitor(LABELS)
    events, labels = {"who": [1, 2], "granted": [True] * 2}, {"who": [1, 2], "repaid": ["yes", "x"]}
    with pytest.raises(DataError, match='follow-up `label`, row 2, column "repaid"'):
        monitor.update(events, follow_ups={"label": labels})
    assert monitor.report().cases.closed == 0
    monitor.update(events, follow_ups={"label": labels}, on_bad_row="skip")
    assert counts(monitor.report()) == {"repaid": (1, 1)}


def test_labels_that_disagree_are_refused_or_skipped():
    labels = {"label": {"who": [1, 1, 2], "repaid": [True, False, True]}}
    events = {"who": [1, 2], "granted": [True] * 2}
    with pytest.raises(DataError, match="disagrees"):
        Monitor(LABELS).update(events, follow_ups=labels).report()
    monitor = Monitor(LABELS).update(events, follow_ups=labels, on_bad_row="skip")
    assert counts(pickle.loads(pickle.dumps(monitor)).report()) == {"repaid": (1, 1)}


def test_the_limit_on_open_cases_outlasts_a_pickle():
    monitor = Monitor(LABELS, max_open_cases=2).update({"who": [1, 2], "granted": [True] * 2})
    with pytest.raises(DataError, match=r"(?s)limit of 2.*max_open_cases"):
        pickle.loads(pickle.dumps(monitor)).observe(who=3, granted=True)


def test_misuse_is_explained():
    day, (events, _) = timedelta(days=1), random_cases(7)
    for error, message, call in [
        (
            ValueError,
            "no follow-up `x`: it has `label`",
            lambda: Monitor(LABELS).observe_follow_up("x"),
        ),
        (ValueError, "it has none", lambda: Monitor(PARITY).update(follow_ups={"x": TABLE})),
        (TypeError, "dict from names", lambda: Monitor(LABELS).update(follow_ups=events)),
        (
            DataError,
            "follow-up `label`",
            lambda: Monitor(LABELS).update(follow_ups={"label": events}),
        ),
        (ValueError, "needs as_of", lambda: Monitor(SEQUENCES).update(events, lateness=day)),
        (ValueError, "`within`", lambda: Monitor(LABELS).report(lateness=day)),
        (ValueError, "negative", lambda: Monitor(SEQUENCES).report(as_of="now", lateness=-day)),
        (TypeError, "timedelta", lambda: Monitor(SEQUENCES).report(as_of="now", lateness=3)),
        (ValueError, "with keys", lambda: Monitor(SEQUENCES).update(events, count="line")),
        (ValueError, "as_of", lambda: Monitor(SEQUENCES).update(events).report(as_of="2026-01-02")),
        (ValueError, "max_open_cases", lambda: Monitor(LABELS, max_open_cases=0)),
    ]:
        with pytest.raises(error, match=message):
            call()
    report = Monitor(PARITY).update(TABLE).report()
    assert (report.cases, report.follow_ups) == (None, {})
