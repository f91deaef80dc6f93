"""One cluster of two executor processes, on loopback, serves all these tests."""

import os
import sys
from datetime import timedelta
from functools import partial

import fairc.spark
import pandas as pd
import pyspark
import pytest
from fairc import DataError, Monitor, StateError
from pyspark import TaskContext
from pyspark.sql import SparkSession, functions
from support import (
    FOLLOW_UPS,
    PARITY,
    RANKED,
    SEQUENCES,
    SPECS,
    TIMED,
    random_cases,
    random_scores,
    simulate,
    timed_decisions,
)

MARKOV = (SPECS / "lending.fair").read_text()
MIXING = (SPECS / "lending_hidden.fair").read_text()
INDEPENDENT = """
    event { state: { A, B, Other = _ }, amount: real in [0, 1] }
    assume independent
    measure gap = E(amount | A) - E(amount | B)
"""
EVENTS = 3000


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spark")
    os.environ.update(
        PYSPARK_PYTHON=sys.executable,
        SPARK_HOME=os.path.dirname(pyspark.__file__),
        SPARK_LOCAL_HOSTNAME="localhost",
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_SCALA_VERSION="2.13",
    )
    settings = {
        "spark.master": "local-cluster[2,1,1024]",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.scheduler.minRegisteredResourcesRatio": 1,
        "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
        "spark.sql.adaptive.coalescePartitions.enabled": False,
        "spark.sql.execution.arrow.maxRecordsPerBatch": 100,
        "spark.sql.shuffle.partitions": 5,
        "spark.sql.warehouse.dir": str(folder),
        "spark.task.maxFailures": 2,
        "spark.ui.enabled": False,
        "spark.ui.showConsoleProgress": False,
    }
    with SparkSession.builder.config(map=settings).getOrCreate() as session:
        session.sparkContext.setLogLevel("OFF")
        yield session


def scattered(spark, frame):
    """The rows out of order, over five partitions of which at least three are empty."""
    rows = spark.createDataFrame(frame.sample(frac=1, random_state=1))
    return rows.repartition(5, functions.col("time") % 2)


def fail_once(monkeypatch, folder):
    """Has each counting task of an odd partition fail on its first attempt, after its work."""
    count = fairc.spark._count

    def flaky(*arguments):
        yield from count(*arguments)
        task = TaskContext.get()
        (folder / f"{task.partitionId()}-{task.attemptNumber()}-{os.getppid()}").touch()
        if task.partitionId() % 2 == 1 and task.attemptNumber() == 0:
            raise RuntimeError("a passing fault")

    # Spark sends `count` by name, so the name must still lead to it.
    monkeypatch.setattr(fairc.spark, "partial", swapping(count, flaky))


def swapping(old, new):
    return lambda function, *arguments: partial(new if function is old else function, *arguments)


@pytest.mark.parametrize(
    ("spec", "model", "order_by"),
    [
        (INDEPENDENT, "lending_biased", None),
        (MARKOV, "lending_biased", "time"),
        (MIXING, "lending_hidden", ["day", "time.of day"]),
    ],
    ids=["independent", "markov", "mixing"],
)
def test_one_ordered_pass_despite_retries(spark, monkeypatch, tmp_path, spec, model, order_by):
    frame = pd.read_csv(simulate(model, EVENTS, tmp_path / "log.csv"))
    frame["time"], frame["amount"] = frame.index, frame.index / EVENTS
    frame["day"], frame["time.of day"] = divmod(frame.index, 70)
    fail_once(monkeypatch, tmp_path)
    monkeypatch.setattr(fairc.spark, "_FAN_IN", 2)

    monitor = fairc.spark.monitor(scattered(spark, frame), spec, order_by)

    assert monitor.report().to_dict() == Monitor(spec).update(frame).report().to_dict()
    assert 'class="timeline"' not in monitor.report().to_html()
    tasks = [path.name.split("-") for path in tmp_path.glob("*-*-*")]
    assert any(attempt == "1" for _, attempt, _ in tasks), "a task was retried"
    assert len({executor for _, _, executor in tasks}) == 2


def test_partitions_shorter_than_a_window_and_skipped_rows(spark):
    spec = "event { s: { A, B } } assume mixing 2 measure m = P(A then A then B)"
    frame = pd.DataFrame({"s": list("AABACAAB"), "time": range(8)})
    monitor = fairc.spark.monitor(scattered(spark, frame), spec, "time", on_bad_row="skip")
    report = monitor.report().to_dict()
    assert report == Monitor(spec).update(frame, on_bad_row="skip").report().to_dict()
    assert (report["skipped"], report["measures"][0]["estimate"]) == (1, 2 / 3)


def test_histograms_are_merged(spark):
    frame = random_scores(1).assign(time=lambda rows: rows.index)
    report = fairc.spark.monitor(scattered(spark, frame), RANKED).report().to_dict()
    assert report == Monitor(RANKED).update(frame).report().to_dict()


def test_no_rows(spark):
    monitor = fairc.spark.monitor(spark.createDataFrame([], "state string, t int"), MARKOV, "t")
    assert monitor.report().to_dict() == Monitor(MARKOV).report().to_dict()


def test_a_bad_row_is_a_data_error(spark):
    rows = spark.createDataFrame([("A", True), ("C", True)], "group string, granted boolean")
    with pytest.raises(DataError, match=r'(?s)partition \d.*"C".*on_bad_row'):
        fairc.spark.monitor(rows, PARITY)


@pytest.mark.parametrize(
    ("times", "words"), [([1, 2, 2], "two rows have `t` = 2"), ([1, None, 3], "no value for `t`")]
)
def test_an_order_that_is_left_open_is_refused(spark, times, words):
    rows = spark.createDataFrame([("A", time) for time in times], "state string, t int")
    with pytest.raises(DataError, match=words):
        fairc.spark.monitor(rows, MARKOV, "t")


def test_refusals_that_start_no_job(spark):
    rows = spark.createDataFrame([("A", 1)], "state string, t int")
    with pytest.raises(ValueError, match="pass order_by"):
        fairc.spark.monitor(rows, MARKOV)
    with pytest.raises(ValueError, match="not 'time'"):
        fairc.spark.monitor(rows, MARKOV, "time")
    with pytest.raises(StateError, match="classic"):
        fairc.spark.monitor(rows, MARKOV, "t", method="classic")
    with pytest.raises(DataError, match="group"):
        fairc.spark.monitor(rows, PARITY)


@pytest.mark.parametrize("nested", ["named_struct('day', id)", "array(id)", "map('day', id)"])
def test_a_nested_key_is_refused_with_the_way_out(spark, nested):
    rows = spark.range(4).selectExpr("'A' as s", f"{nested} as at")
    spec = "event { s: { A, B } } assume markov measure m = P(A -> B)"
    with pytest.raises(ValueError, match="`at` is a .* select its parts"):
        fairc.spark.monitor(rows, spec, "at")


@pytest.mark.parametrize("session_zone", ["UTC", "Asia/Kolkata"])
def test_periods_and_windows_in_any_session_zone(spark, request, session_zone):
    spark.conf.set("spark.sql.session.timeZone", session_zone)
    request.addfinalizer(partial(spark.conf.unset, "spark.sql.session.timeZone"))
    frame = timed_decisions()
    local = frame["at"].dt.tz_convert("America/Chicago")
    columns = {
        "ok": frame.ok,
        "unix": frame["at"].map(pd.Timestamp.timestamp),
        "iso": local.dt.strftime("%Y-%m-%d %H:%M:%S"),
        "text": local.dt.strftime("%d/%m/%Y %H:%M:%S"),
    }
    rows = spark.createDataFrame(pd.DataFrame(columns)).repartition(3)
    expected = Monitor(TIMED, per="day").update(frame, as_of="2026-03-20").report()
    days = local[local < "2026-03-21"].dt.strftime("%Y-%m-%d").value_counts()

    for time in ("timestamp_seconds(unix)", "cast(iso as timestamp_ntz)", "text"):
        timed = rows.selectExpr("ok", f"{time} as at")
        monitor = fairc.spark.monitor(timed, TIMED, per="day", as_of="2026-03-20", date_order="dmy")
        assert {period.name: period.events for period in monitor.report().periods} == dict(days)
        assert monitor.report().to_dict() == expected.to_dict()


def test_windows_of_two_events_in_periods(spark):
    spec = "event { at: time, ok: bool } assume nothing measure twice = P(ok then ok)"
    frame = timed_decisions().drop_duplicates("at").sort_values("at")
    monitor = fairc.spark.monitor(spark.createDataFrame(frame), spec, "at", per="week")
    assert monitor.report().to_dict() == Monitor(spec, per="week").update(frame).report().to_dict()


@pytest.mark.parametrize(
    "item", ["require r: lately(P(ok) >= 0.5)", "measure m = recent(P(ok), 1000 events)"]
)
def test_what_follows_one_stream_is_refused(spark, item):
    rows = spark.createDataFrame([(True, 1)], "ok boolean, t int")
    with pytest.raises(StateError, match="Spark merges .* follow the order of one stream"):
        fairc.spark.monitor(rows, f"event {{ ok: bool }} assume nothing {item}", "t")


def shuffled(spark, frame):
    return spark.createDataFrame(frame.sample(frac=1, random_state=1))


def assert_same_cases(monitor, expected, **when):
    report, expected = monitor.report(**when).to_dict(), expected.report(**when).to_dict()
    for part in "events", "skipped", "measures", "cases", "follow_ups", "closed_cases_reach":
        assert report[part] == expected[part], part


@pytest.mark.parametrize(
    ("spec", "clock"),
    [
        (FOLLOW_UPS, {"as_of": "latest", "lateness": timedelta(days=1)}),
        (FOLLOW_UPS, {"as_of": "2026-01-20"}),
        (FOLLOW_UPS.replace(" within 5 days", ""), {}),
    ],
    ids=["latest", "date", "finished"],
)
def test_follow_ups_give_the_counts_of_one_pass(spark, spec, clock):
    events, defaults = random_cases(1)
    spellings = ["{}", " {}", "{}.0", "0{}"]
    defaults["who"] = [spellings[row % 4].format(who) for row, who in enumerate(defaults.who)]
    defaults["large"] = [str(large) if row % 9 else "x" for row, large in enumerate(defaults.large)]
    # The latest time of all is in one partition, and that of a skipped row does not count.
    defaults.loc[:1, "at"] = pd.to_datetime(["2026-02-20", "2026-01-29"])
    events["who"] = events.who.where(events.line % 50 > 0)
    options = {"on_bad_row": "skip", **clock}
    expected = Monitor(spec).update(events, follow_ups={"default": defaults}, **options)
    later = {"default": shuffled(spark, defaults)}
    monitor = fairc.spark.monitor(shuffled(spark, events), spec, follow_ups=later, **options)
    assert_same_cases(monitor, expected)
    if clock:
        assert monitor.report().cases.open > 0
        assert_same_cases(monitor, expected, as_of="now")


def test_sequences_give_the_counts_of_one_pass(spark):
    events, _ = random_cases(2)
    events.loc[::17, "step"] = "?"
    options = {"on_bad_row": "skip", "as_of": "latest"}
    expected = Monitor(SEQUENCES).update(events, **options)
    monitor = fairc.spark.monitor(shuffled(spark, events), SEQUENCES, "line", **options)
    assert monitor.report().cases.open > 0
    assert_same_cases(monitor, expected)
    assert_same_cases(monitor, expected, as_of="now")


def test_only_ties_need_order_by(spark):
    events, _ = random_cases(3)
    with pytest.raises(DataError, match=r"two rows have `who` = \d+, `at` = 2026.*order_by"):
        fairc.spark.monitor(shuffled(spark, events), SEQUENCES, as_of="now")
    events = events.drop_duplicates(["who", "at"])
    monitor = fairc.spark.monitor(shuffled(spark, events), SEQUENCES, as_of="2026-01-31")
    assert_same_cases(monitor, Monitor(SEQUENCES).update(events, as_of="2026-01-31"))


def test_cases_that_spark_cannot_count_are_refused(spark):
    events, defaults = (shuffled(spark, frame) for frame in random_cases(4))
    later = {"default": defaults}
    with pytest.raises(ValueError, match="needs as_of"):
        fairc.spark.monitor(events, FOLLOW_UPS, follow_ups=later)
    with pytest.raises(ValueError, match=r"a DataFrame for each of \['default'\]"):
        fairc.spark.monitor(events, FOLLOW_UPS, as_of="now")
    with pytest.raises(StateError):
        fairc.spark.monitor(events, FOLLOW_UPS + "require r: lately(defaults < 0.5)", as_of="now")
    two_keys = """
        event { who: key, line: key }
        event default by who { who: key }
        event review by line { line: key }
        assume nothing
        measure both = P(any(default) and any(review))
    """
    with pytest.raises(StateError, match="different keys"):
        fairc.spark.monitor(events, two_keys, follow_ups={**later, "review": events})


def test_structs_lists_summaries_and_missing_codes(spark):
    spec = """
        event {
            sex: optional { F, M } from "user.sex",
            age: optional int in [0, 120] from "features.1",
            hired: bool,
        }
        assume independent
        measure women = P(hired | F)
        measure mean_age = E(age)
    """
    rows = [(("F",), [1, 30], 20, 5), (None, [1, 99], 10, 1), ((None,), [1, 60], 10, 2)]
    types = "user struct<sex: string>, features array<int>, applicants int, hired int"
    frame = spark.createDataFrame(rows, types).repartition(3)

    monitor = fairc.spark.monitor(
        frame, spec, count="applicants", of_which="hired", missing=["features.1=99"]
    )

    found = [measure["estimate"] for measure in monitor.report().to_dict()["measures"]]
    assert found == [0.25, 40]
