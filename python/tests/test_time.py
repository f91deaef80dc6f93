"""Time columns, periods, `recent` and `lately`."""

import copy
import pickle
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from fairc import DataError, Monitor, Period, StateError, Stretch
from support import PARITY, PUBLIC_DATA, TIMED, command_report, estimates, timed_decisions

UTC, CHICAGO = timezone.utc, ZoneInfo("America/Chicago")
LOCAL = datetime(2026, 3, 14, 14, 5, 7)
AWARE = datetime(2026, 3, 14, 19, 5, 7, tzinfo=UTC)
#: `exact` is 1 if every time is the one above, to the microsecond.
EXACT = """
    event { at: time in "America/Chicago" }
    assume nothing
    measure exact = P(at == "2026-03-14T19:05:07Z")
"""
LATELY = """
    event { at: time, ok: bool }
    assume nothing
    require steady: lately(P(ok) >= 0.5)
"""


def days(monitor):
    return {period.name: period.events for period in monitor.report().periods}


def daily():
    return Monitor(EXACT, per="day")


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
@pytest.mark.parametrize("time", [LOCAL, AWARE.astimezone(ZoneInfo("Asia/Tokyo"))])
def test_timestamps_of_every_library(time, unit):
    frame = pd.DataFrame({"at": pd.Series([time, time]).dt.as_unit(unit)})
    table = pa.table(frame)
    for given in (
        frame,
        frame.set_index("at"),
        frame.astype("category"),
        table,
        pl.DataFrame(table),
    ):
        assert estimates(Monitor(EXACT).update(given)) == {"exact": 1}


@pytest.mark.parametrize(
    "times",
    [
        [LOCAL, AWARE],
        [AWARE, LOCAL],
        [LOCAL.replace(tzinfo=CHICAGO), AWARE],
        [pd.Timestamp(LOCAL), pd.Timestamp(AWARE)],
        [np.datetime64(LOCAL), "3/14/2026 2:05:07 PM", 1773515107, 1773515107.0],
    ],
)
def test_each_value_keeps_its_own_zone(times):
    for column in (times, pd.Series(times * 1000, dtype=object)):
        assert estimates(Monitor(EXACT).update({"at": column})) == {"exact": 1}
    monitor = Monitor(EXACT)
    for time in times:
        monitor.observe(at=time)
    assert estimates(monitor) == {"exact": 1}


def test_a_date_is_a_day_in_the_zone_of_the_spec():
    monitor, day = daily(), date(2026, 3, 8)
    for column in ([day], pl.Series([day]), pa.array([day], pa.date64()), np.array([day], "M8[D]")):
        monitor.update({"at": column})
    monitor.observe(at=day)
    start, end = datetime(2026, 3, 8, 6, tzinfo=UTC), datetime(2026, 3, 9, 5, tzinfo=UTC)
    assert monitor.report().periods == [Period("2026-03-08", start, end, 5, {})]


@pytest.mark.parametrize("missing", [None, pd.NaT, np.datetime64("NaT", "s")])
def test_a_missing_time_is_a_bad_row(missing):
    with pytest.raises(DataError, match='row 2, column "at": the value is missing'):
        Monitor(EXACT).update({"at": [LOCAL, missing]})
    with pytest.raises(DataError, match="the value is missing"):
        Monitor(EXACT).observe(at=missing)


def test_day_and_month_are_never_guessed():
    ambiguous = pa.record_batch({"at": ["03/04/2026"] * 20_000})
    with pytest.raises(DataError, match="(?s)3 April 2026 or 4 March 2026.*date_order=") as error:
        daily().update(ambiguous, on_bad_row="skip")
    assert "on_bad_row" not in str(error.value)
    with pytest.raises(DataError, match="(?s)3 April 2026 or 4 March 2026.*pass a datetime"):
        daily().observe(at="03/04/2026")
    assert days(daily().update(ambiguous, date_order="mdy")) == {"2026-03-04": 20_000}
    settled = pa.Table.from_batches([ambiguous, pa.record_batch({"at": ["14/04/2026"]})])
    assert days(daily().update(settled)) == {"2026-04-03": 20_000, "2026-04-14": 1}


def test_other_numbers_need_a_unit():
    frame = {"at": [1773515107 * 10**9]}
    with pytest.raises(DataError, match="pass time_unit="):
        Monitor(EXACT).update(frame)
    assert estimates(Monitor(EXACT).update(frame, time_unit="ns")) == {"exact": 1}


def test_periods_and_windows_equal_plain_counts():
    frame = timed_decisions()
    report = Monitor(TIMED, per="month").update(frame).report()
    months = frame.groupby(frame["at"].dt.tz_convert(CHICAGO).dt.strftime("%Y-%m")).ok
    assert {period.name: period.events for period in report.periods} == dict(months.size())
    by_period = report.to_pandas(by_period=True).xs("rate", level="measure")
    assert dict(by_period.estimate) == pytest.approx(dict(months.mean()))
    assert dict(by_period["count"]) == dict(months.size())

    # A sixteenth of the span is a day of UTC, and the window is the last day and 16 more.
    since = frame["at"].max().floor("D") - timedelta(days=16)
    window = frame[frame["at"] >= since]
    assert report.stretches == {"16 days": Stretch(len(window), since)}
    assert report.to_pandas().estimate["latest"] == pytest.approx(window.ok.mean())


def test_the_same_report_as_the_command(tmp_path):
    spec, log, frame = tmp_path / "s.fair", tmp_path / "log.parquet", timed_decisions()
    spec.write_text(TIMED)
    frame.to_parquet(log)
    for as_of in ("latest", "2026-02-14", "2026-04-20T12:00"):
        monitor = Monitor.from_file(spec, per="week").update(frame, as_of=as_of)
        expected = command_report("run", spec, log, "--per", "week", "--as-of", as_of)
        assert monitor.report().to_dict() == expected
        assert copy.deepcopy(monitor).report().to_dict() == expected


def test_as_of_leaves_later_rows_out_until_later_ones_are_counted():
    frame = timed_decisions()
    is_early = frame["at"] < datetime(2026, 2, 15, tzinfo=CHICAGO)
    monitor = Monitor(TIMED).update(frame, as_of=date(2026, 2, 14))
    report = monitor.report().to_dict()
    assert (report["events"], report["skipped"]) == (is_early.sum(), (~is_early).sum())
    assert report["as_of"] == "2026-02-15T05:59:59.999999Z"
    assert "as_of" not in monitor.update(frame[~is_early]).report().to_dict()
    for too_early in (monitor.report, lambda as_of: monitor.update(frame, as_of=as_of)):
        with pytest.raises(ValueError, match="as_of 2026-02-15T05:59:59.999999Z is before"):
            too_early(as_of="2026-02-14")


def test_a_report_as_of_a_later_time_leaves_the_monitor_as_it_was():
    monitor = Monitor(TIMED)
    monitor.observe(at=datetime.now(UTC) - timedelta(days=20), ok=True)
    for as_of, events in [("now", 0), (datetime.now(UTC), 0), (None, 1), ("latest", 1)]:
        assert monitor.report(as_of=as_of).stretches["16 days"].events == events


def test_a_time_far_ahead_cannot_empty_a_window():
    with pytest.raises(DataError, match="more than a day ahead"):
        Monitor(TIMED).observe(at="2126-01-01", ok=True)
    with pytest.raises(DataError, match="more than a day ahead"):
        Monitor(TIMED).update({"at": ["2126-01-01"], "ok": [True]})


def test_states_keep_their_periods_and_merge(tmp_path):
    frame, path = timed_decisions(), tmp_path / "state"
    whole = Monitor(TIMED, per="month").update(frame).report().to_dict()
    blank = pickle.dumps(Monitor(TIMED, per="month"))
    pickle.loads(blank).update(frame[::2]).save(path)
    later = pickle.loads(blank).update(frame[1::2])
    assert Monitor.load(path, TIMED).merge(later).report().to_dict() == whole
    assert Monitor.load(path, TIMED, per="month").update(frame[1::2]).report().to_dict() == whole
    with pytest.raises(StateError, match="period cannot change"):
        Monitor.load(path, TIMED, per="day")
    with pytest.raises(StateError, match="period cannot change"):
        Monitor(TIMED, per="day").update(frame).merge(later)


def test_an_alarm_rises_and_clears_across_restarts():
    times = pd.date_range("2026-01-01", periods=9000, freq="min", tz=UTC)
    frame = pd.DataFrame({"at": times, "ok": np.repeat([True, False, True], 3000)})
    monitor = Monitor(LATELY).update(frame[:6000])
    report = monitor.report()
    [alarm], stretch = report.alarms["steady"], report.stretches["steady"]
    assert report.verdicts == {"steady": "violated"}
    assert 3000 < alarm.start < 4000
    assert alarm[1:] == (None, times[alarm.start - 1], None)
    assert stretch.events <= 3000
    assert stretch.since >= times[2999]

    report = pickle.loads(pickle.dumps(monitor)).update(frame[6000:]).report()
    [ended] = report.alarms["steady"]
    assert report.verdicts == {"steady": "holds"}
    assert (ended.start, ended.end_time) == (alarm.start, times[ended.end - 1])
    assert 6000 < ended.end < 7000
    assert report.to_dict() == Monitor(LATELY).update(frame).report().to_dict()
    with pytest.raises(StateError, match="order of one stream"):
        monitor.merge(copy.copy(monitor))


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda: Monitor(TIMED, per="monthly"), 'per is "hour"'),
        (lambda: Monitor(PARITY, per="month"), "no `time` field"),
        (lambda: Monitor(PARITY).report(as_of="now"), "needs a `time` field"),
        (lambda: Monitor(TIMED).report(as_of="03/04/2026"), "as_of is a time from 1900"),
        (lambda: Monitor(TIMED).report(as_of=pd.NaT), "as_of is a time from 1900"),
        (lambda: Monitor(TIMED).report().to_pandas(by_period=True), "pass per="),
        (lambda: daily().update({"at": []}, date_order="ymd"), 'date_order is "dmy"'),
        (lambda: daily().update({"at": []}, time_unit="days"), 'time_unit is "s"'),
    ],
)
def test_misuse(misuse, words):
    with pytest.raises(ValueError, match=words):
        misuse()


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="needs the public decision logs")
@pytest.mark.parametrize(
    ("zone", "months", "searches", "stops"),
    [("America/Chicago", 12, 205, 1051), ("UTC", 13, 204, 1040)],
)
def test_minneapolis_stops_by_month(zone, months, searches, stops):
    spec = f"""
        event {{
            date: time in "{zone}",
            race: optional {{ Black, Other = _ }},
            personSearch: optional bool,
        }}
        assume independent
        measure black = P(personSearch | Black)
    """
    frame = pd.read_parquet(PUBLIC_DATA / "MplsStops.parquet")
    table = Monitor(spec, per="month").update(frame).report().to_pandas(by_period=True)
    january = table.loc["2017-01", "black"]
    assert (len(table), january["count"]) == (months, stops)
    assert january.estimate == pytest.approx(searches / stops)
