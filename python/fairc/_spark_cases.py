"""Spark's job for a spec with keys, which brings all the rows of a key to one partition.

The engine reads each key first, since `7`, `"7"` and `7.0` must meet whatever their columns' types.
"""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Iterator, Mapping
from functools import partial, reduce
from typing import Any, NamedTuple

import pyarrow
import pyarrow.compute
from pyspark.sql import DataFrame, functions, types

from fairc import _spark_rows
from fairc._monitor import Monitor, Reading

#: The columns that the job adds. A zero byte keeps them apart from any of the user's.
_KEY, _TIME = "\0key", "\0time"


class Kind(NamedTuple):
    """The rows of the unnamed event, or of one follow-up."""

    position: int
    name: str | None
    #: The columns that are read or sorted by.
    columns: list[str]

    def alias(self, column: str) -> str:
        """A name that no other kind has, and without the dots on which `mapInArrow` fails."""
        return f"kind{self.position}_column{self.columns.index(column)}"

    def own(self, batch: Any) -> Any:
        """Its columns, under their own names."""
        return batch.select(list(map(self.alias, self.columns))).rename_columns(self.columns)


def states(
    total: Monitor,
    frames: Mapping[str | None, DataFrame],
    order_by: list[str],
    reading: Reading,
) -> DataFrame:
    """A state for each partition, in which the cases that are due have closed."""
    kinds, tables = [], []
    for position, (name, frame) in enumerate(frames.items()):
        columns = _spark_rows.needed_columns(total, name, frame, reading.count)
        # With no rows, this checks the options before a job is started.
        total._feed(name, dict.fromkeys(columns, ()), reading)
        kind = Kind(position, name, list(dict.fromkeys(columns + ([] if name else order_by))))
        kinds.append(kind)
        tables.append(
            frame.select(*(_spark_rows.column(c).alias(kind.alias(c)) for c in kind.columns))
        )

    empty, latest = pickle.dumps(total), {}
    if reading.closes and reading.cutoff is None and total._native.has_deadlines:
        for kind, table in zip(kinds, tables, strict=True):
            times = table.mapInArrow(partial(_latest, empty, kind, reading), "time long")
            latest[kind.name] = _spark_rows.collect(times.agg(functions.max("time")))[0][0]

    placed = (
        _placed(empty, kind, table, reading) for kind, table in zip(kinds, tables, strict=True)
    )
    rows = reduce(lambda a, b: a.unionByName(b, allowMissingColumns=True), placed).repartition(
        "key"
    )
    if total._native.depends_on_order:
        # The engine sorts each case by time, and keeps this order among equal times.
        rows = rows.sortWithinPartitions("key", *map(kinds[0].alias, order_by), "time")
    return rows.mapInArrow(
        partial(_count, empty, kinds, order_by, reading, latest), _spark_rows.STATES
    )


def _placed(empty: bytes, kind: Kind, table: DataFrame, reading: Reading) -> DataFrame:
    """The rows with their kind, and with their keys and times as the engine reads them."""
    added = [types.StructField(name, types.LongType()) for name in ("key", "time")]
    schema = types.StructType(table.schema.fields + added)
    placed = table.mapInArrow(partial(_place, empty, kind, reading), schema)
    return placed.withColumn("kind", functions.lit(kind.position))


def _place(empty: bytes, kind: Kind, reading: Reading, batches: Iterable[Any]) -> Iterator[Any]:
    native = pickle.loads(empty)._native
    for number, batch in enumerate(batches, 1):
        with _spark_rows.naming_place(number):
            places = native.places.of_rows(kind.name, kind.own(batch).__arrow_c_stream__(), reading)
        added = [pyarrow.array(values, pyarrow.int64()) for values in places]
        yield pyarrow.record_batch(batch.columns + added, [*batch.schema.names, "key", "time"])


def _latest(empty: bytes, kind: Kind, reading: Reading, batches: Iterable[Any]) -> Iterator[Any]:
    native = pickle.loads(empty)._native
    for number, batch in enumerate(batches, 1):
        with _spark_rows.naming_place(number):
            time = native.places.latest(kind.name, kind.own(batch).__arrow_c_stream__(), reading)
        yield pyarrow.record_batch({"time": pyarrow.array([time], pyarrow.int64())})


def _count(
    empty: bytes,
    kinds: list[Kind],
    order_by: list[str],
    reading: Reading,
    latest: dict[str | None, int | None],
    batches: Iterable[Any],
) -> Iterator[Any]:
    """One partition's state. `latest` has the clocks of all partitions, if they are needed."""
    piece: Monitor = pickle.loads(empty)
    shown = piece._native.places.columns(kinds[0].columns)
    order = _spark_rows.StrictOrder([_KEY, _TIME, *order_by], list(dict.fromkeys(shown + order_by)))
    for number, batch in enumerate(batches, 1):
        for kind in kinds:
            rows = batch.filter(pyarrow.compute.equal(batch["kind"], kind.position))
            if piece._native.depends_on_order:
                order.check(_with_places(kind, rows))
            with _spark_rows.naming_place(number):
                piece._feed(kind.name, kind.own(rows), reading)
    with _spark_rows.naming_place():
        piece._native.finish_piece(reading, latest)
    yield _spark_rows.state_row(_spark_rows.partition(), piece)


def _with_places(kind: Kind, rows: Any) -> Any:
    """The rows that have a key and a time. The others are bad, and the engine deals with them."""
    own = kind.own(rows)
    placed = pyarrow.record_batch(
        [*own.columns, rows["key"], rows["time"]], [*kind.columns, _KEY, _TIME]
    )
    return placed.filter(pyarrow.compute.and_(rows["key"].is_valid(), rows["time"].is_valid()))
