"""Monitors a Spark DataFrame where it lies: only the small states travel."""

from __future__ import annotations

import itertools
import pickle
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from operator import itemgetter
from typing import Any

import pyarrow
import pyarrow.compute
from pyspark import TaskContext
from pyspark.errors import PythonException
from pyspark.sql import Column, DataFrame, functions, types

from fairc._errors import DataError, StateError
from fairc._monitor import (
    AsOf,
    DateOrder,
    Guarantee,
    Method,
    Monitor,
    OnBadRow,
    Per,
    Reading,
    TimeUnit,
)

__all__ = ["monitor"]

#: How many consecutive partitions' states an executor joins before the driver gets one.
_FAN_IN = 256
_STATES = "position long, state binary"


def monitor(
    dataframe: DataFrame,
    spec_text: str,
    order_by: str | Sequence[str] | None = None,
    *,
    method: Method | None = None,
    confidence: float | None = None,
    guarantee: Guarantee | None = None,
    on_bad_row: OnBadRow = "stop",
    count: str | None = None,
    per: Per | None = None,
    as_of: AsOf | None = None,
    date_order: DateOrder | None = None,
    time_unit: TimeUnit | None = None,
) -> Monitor:
    """A monitor that has seen every row, exactly as if in one pass.

    A spec that looks at several events in a row needs `order_by`: columns whose values, taken
    together, are present and different in every row. The keywords are those of `Monitor` and
    `Monitor.update`.
    """
    total = Monitor(spec_text, method=method, confidence=confidence, guarantee=guarantee, per=per)
    if obstacle := total._native.obstacle_to_merging:
        raise StateError(f"Spark merges the states of its partitions, but {obstacle}")
    # Worked out here, so that `"now"` is one time for every executor.
    reading = Reading(on_bad_row, count, total._cutoff_of(as_of), date_order, time_unit)
    columns = [dataframe.columns[i] for i in total._native.needed_columns(dataframe.columns, count)]
    keys = _keys(dataframe, order_by, total._native.depends_on_order)
    # With no rows, this checks the options before a job is started.
    total._read(dict.fromkeys(columns, ()), reading)

    empty = pickle.dumps(total)
    names = list(dict.fromkeys(keys + columns))
    states = (
        _arranged(dataframe, names, keys)
        .mapInArrow(partial(_count, empty, names, keys, reading), _STATES)
        .withColumn("run", functions.floor(functions.col("position") / _FAN_IN))
        .repartition("run")
        .sortWithinPartitions("position")
        .mapInArrow(partial(_join_runs, empty), _STATES)
    )
    _joined(total, (state for _, state in sorted(_collect(states), key=itemgetter(0))))
    # The ends of runs are not moments in time, so a page must not plot them.
    total._native.restore(*total._native.snapshot(with_history=False))
    return total


def _keys(dataframe: DataFrame, order_by: str | Sequence[str] | None, needed: bool) -> list[str]:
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
    if needed and not keys:
        raise ValueError(
            "this spec looks at several events in a row, and a DataFrame has no order: "
            "pass order_by, with the columns that put the events in sequence"
        )
    return keys if needed else []


def _arranged(dataframe: DataFrame, names: list[str], keys: list[str]) -> DataFrame:
    """Only what is read, in partitions that follow one another in the order of `keys`."""
    rows = dataframe.select(*map(_column, names))
    rows = rows.orderBy(*map(_column, keys)) if keys else rows
    # `mapInArrow` fails on a name with a dot, so the executors put the names back.
    return rows.toDF(*(f"column{position}" for position in range(len(names))))


def _column(name: str) -> Column:
    """Quoted, so that a dot is part of the name."""
    return functions.col("`" + name.replace("`", "``") + "`")


def _count(
    empty: bytes,
    names: list[str],
    keys: list[str],
    reading: Reading,
    batches: Iterable[Any],
) -> Iterator[Any]:
    """One partition's state. It depends on the rows alone, so a retried task gives the same."""
    context = TaskContext.get()
    assert context is not None, "this runs on an executor"
    piece: Monitor = pickle.loads(empty)
    batches = (batch.rename_columns(names) for batch in batches)
    for number, batch in enumerate(_strictly_ordered(batches, keys) if keys else batches, 1):
        try:
            piece._read(batch, reading)
        except DataError as error:
            raise DataError(f"partition {context.partitionId()}, batch {number}, {error}") from None
    yield _state_row(context.partitionId(), piece)


def _strictly_ordered(batches: Iterable[Any], keys: list[str]) -> Iterator[Any]:
    """Refuses rows whose order would be Spark's choice. A sort keeps ties in one partition."""
    last: list[Any] = []
    for batch in filter(len, batches):
        table = pyarrow.Table.from_batches([*last, batch.select(keys)])
        tied = pyarrow.scalar(True)
        for key, values in zip(keys, table.columns, strict=True):
            if pyarrow.compute.any(values.is_null(nan_is_null=True)).as_py():
                raise DataError(f"a row has no value for `{key}`, so it has no place in the order")
            tied = pyarrow.compute.and_(tied, pyarrow.compute.equal(values[1:], values[:-1]))
        if (row := pyarrow.compute.index(tied, True).as_py()) >= 0:
            place = ", ".join(f"`{key}` = {table[key][row]}" for key in keys)
            raise DataError(f"two rows have {place}: add a column to order_by that parts them")
        last = [batch.select(keys)[-1:]]
        yield batch


def _join_runs(empty: bytes, batches: Iterable[Any]) -> Iterator[Any]:
    """One state for each run of consecutive partitions."""
    rows = (row for batch in batches for row in batch.to_pylist())
    for position, run in itertools.groupby(rows, itemgetter("run")):
        yield _state_row(position, _joined(pickle.loads(empty), (row["state"] for row in run)))


def _joined(total: Monitor, states: Iterable[bytes]) -> Monitor:
    for state in states:
        total._native.merge(bytes(state), looks=0)
    return total


def _state_row(position: int, piece: Monitor) -> Any:
    state, _ = piece._native.snapshot(with_history=False)
    return pyarrow.record_batch({"position": [position], "state": [state]})


def _collect(states: DataFrame) -> list[Any]:
    """Raises an executor's `DataError` as itself, and not as Spark's traceback of it."""
    try:
        return states.collect()
    except PythonException as error:
        if refusal := re.search(r"^fairc\.DataError: (.*(?:\n  help: .*)*)", str(error), re.M):
            raise DataError(refusal[1]) from None
        raise
