"""Monitors a Spark DataFrame where it lies: only the small states travel."""

from __future__ import annotations

import datetime
import itertools
import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from operator import itemgetter
from typing import Any

from pyspark.sql import DataFrame, functions, types

from fairc import _spark_cases
from fairc._errors import StateError
from fairc._monitor import (
    AsOf,
    DateOrder,
    Guarantee,
    Method,
    MissingCodes,
    Monitor,
    OnBadRow,
    Per,
    Reading,
    TimeUnit,
    by_name,
)
from fairc._spark_rows import (
    STATES,
    StrictOrder,
    collect,
    column,
    naming_place,
    needed_columns,
    partition,
    state_row,
)

__all__ = ["monitor"]

#: How many consecutive partitions' states an executor joins before the driver gets one.
_FAN_IN = 256


def monitor(
    dataframe: DataFrame,
    spec_text: str,
    order_by: str | Sequence[str] | None = None,
    *,
    follow_ups: Mapping[str, DataFrame] | None = None,
    method: Method | None = None,
    confidence: float | None = None,
    guarantee: Guarantee | None = None,
    on_bad_row: OnBadRow = "stop",
    count: str | None = None,
    of_which: str | None = None,
    missing: MissingCodes = (),
    per: Per | None = None,
    as_of: AsOf | None = None,
    lateness: datetime.timedelta | None = None,
    max_open_cases: int | None = None,
    date_order: DateOrder | None = None,
    time_unit: TimeUnit | None = None,
) -> Monitor:
    """A monitor that has seen every row, exactly as if in one pass.

    A spec that looks at several events in a row needs `order_by`: columns whose values, taken
    together, are present and different in every row. Sequences by key need it only to part the
    rows of one key and time. The keywords are those of `Monitor` and `Monitor.update`.
    """
    total = Monitor(
        spec_text,
        method=method,
        confidence=confidence,
        guarantee=guarantee,
        per=per,
        max_open_cases=max_open_cases,
    )
    if obstacle := total._native.obstacle_to_merging:
        raise StateError(f"Spark merges the states of its partitions, but {obstacle}")
    # Worked out here, so that `"now"` is one time for every executor.
    reading = total._reading(
        on_bad_row, count, of_which, missing, as_of, lateness, date_order, time_unit
    )
    frames: dict[str | None, DataFrame] = {None: dataframe}
    frames.update(by_name(follow_ups))
    _check_cases(total, frames, reading)
    is_timed = total._native.has_keys and total._native.has_time
    keys = _keys(dataframe, order_by, total._native.depends_on_order, is_timed)
    if total._native.has_keys:
        pieces = _spark_cases.states(total, frames, keys, reading)
    else:
        pieces = _states(total, dataframe, keys, reading)
    states = (
        pieces.withColumn("run", functions.floor(functions.col("position") / _FAN_IN))
        .repartition("run")
        .sortWithinPartitions("position")
        .mapInArrow(partial(_join_runs, pickle.dumps(total)), STATES)
    )
    _joined(total, (state for _, state in sorted(collect(states), key=itemgetter(0))))
    total._on_tie = on_bad_row
    # The ends of runs are not moments in time, so a page must not plot them.
    total._native.restore(*total._native.snapshot(with_history=False))
    return total


def _check_cases(total: Monitor, frames: Mapping[str | None, DataFrame], reading: Reading) -> None:
    """A job has one chance to close cases, so it needs every kind of row and the clock."""
    native = total._native
    if obstacle := native.places.obstacle:
        raise StateError(f"Spark parts the rows by key, which this spec does not allow: {obstacle}")
    if set(frames) != {None, *native.follow_ups}:
        given = [name for name in frames if name is not None]
        raise ValueError(
            f"follow_ups needs a DataFrame for each of {native.follow_ups}, and has {given}"
        )
    if native.has_deadlines and not reading.closes:
        raise ValueError(
            "a spec with `within` needs as_of, which says up to when the data is complete: "
            'pass a time, "latest" or "now"'
        )


def _keys(
    dataframe: DataFrame, order_by: str | Sequence[str] | None, needed: bool, is_timed: bool
) -> list[str]:
    """The columns to sort by. A sort that cannot change the result is spared."""
    keys = [order_by] if isinstance(order_by, str) else list(order_by or [])
    for key in keys:
        if not isinstance(key, str) or key not in dataframe.columns:
            raise ValueError(f"order_by takes names from {dataframe.columns}, not {key!r}")
        kind = dataframe.schema[key].dataType
        if needed and isinstance(kind, types.StructType | types.ArrayType | types.MapType):
            raise ValueError(
                f"order_by takes columns of single values, and `{key}` is a {kind.simpleString()}: "
                "select its parts as columns of their own, and name those"
            )
    if needed and not keys and not is_timed:
        raise ValueError(
            "this spec looks at several events in a row, and a DataFrame has no order: "
            "pass order_by, with the columns that put the events in sequence"
        )
    return keys if needed else []


def _states(total: Monitor, dataframe: DataFrame, keys: list[str], reading: Reading) -> DataFrame:
    """A state for each partition, for a spec without cases."""
    columns = needed_columns(total, None, dataframe, reading.count)
    # With no rows, this checks the options before a job is started.
    total._feed(None, dict.fromkeys(columns, ()), reading)
    names = list(dict.fromkeys(keys + columns))
    count = partial(_count, pickle.dumps(total), names, keys, reading)
    return _arranged(dataframe, names, keys).mapInArrow(count, STATES)


def _arranged(dataframe: DataFrame, names: list[str], keys: list[str]) -> DataFrame:
    """Only what is read, in partitions that follow one another in the order of `keys`."""
    rows = dataframe.select(*map(column, names))
    rows = rows.orderBy(*map(column, keys)) if keys else rows
    # `mapInArrow` fails on a name with a dot, so the executors put the names back.
    return rows.toDF(*(f"column{position}" for position in range(len(names))))


def _count(
    empty: bytes,
    names: list[str],
    keys: list[str],
    reading: Reading,
    batches: Iterable[Any],
) -> Iterator[Any]:
    """One partition's state. It depends on the rows alone, so a retried task gives the same."""
    piece: Monitor = pickle.loads(empty)
    # A sort keeps ties in one partition.
    order = StrictOrder(keys, keys)
    for number, unnamed in enumerate(batches, 1):
        batch = unnamed.rename_columns(names)
        order.check(batch)
        with naming_place(number):
            piece._feed(None, batch, reading)
    yield state_row(partition(), piece)


def _join_runs(empty: bytes, batches: Iterable[Any]) -> Iterator[Any]:
    """One state for each run of consecutive partitions."""
    rows = (row for batch in batches for row in batch.to_pylist())
    for position, run in itertools.groupby(rows, itemgetter("run")):
        yield state_row(position, _joined(pickle.loads(empty), (row["state"] for row in run)))


def _joined(total: Monitor, states: Iterable[bytes]) -> Monitor:
    for state in states:
        total._native.add_piece(bytes(state))
    return total
