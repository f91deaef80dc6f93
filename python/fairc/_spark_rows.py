"""What Spark's jobs do with rows and states, whether or not a spec has keys."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from typing import Any

import pyarrow
import pyarrow.compute
from pyspark import TaskContext
from pyspark.errors import PythonException
from pyspark.sql import Column, DataFrame, functions

from fairc._errors import DataError
from fairc._monitor import Monitor

STATES = "position long, state binary"


def column(name: str) -> Column:
    """Quoted, so that a dot is part of the name."""
    return functions.col("`" + name.replace("`", "``") + "`")


def needed_columns(
    total: Monitor, kind: str | None, dataframe: DataFrame, count: str | None
) -> list[str]:
    """Those that a follow-up reads, or with no `kind` the unnamed event."""
    names = dataframe.columns
    return [names[position] for position in total._native.needed_columns(kind, names, count)]


class StrictOrder:
    """Refuses sorted rows whose order would be Spark's choice.

    The rows must differ in the columns `compared`, and an error gives their values in `shown`.
    """

    def __init__(self, compared: list[str], shown: list[str]) -> None:
        self._compared, self._shown = compared, shown
        self._last: list[Any] = []

    def check(self, batch: Any) -> None:
        if not (self._compared and len(batch)):
            return
        table = pyarrow.Table.from_batches([*self._last, batch])
        tied = pyarrow.scalar(True)
        for name in self._compared:
            values = table[name]
            if pyarrow.compute.any(values.is_null(nan_is_null=True)).as_py():
                raise DataError(f"a row has no value for `{name}`, so it has no place in the order")
            tied = pyarrow.compute.and_(tied, pyarrow.compute.equal(values[1:], values[:-1]))
        if (row := pyarrow.compute.index(tied, True).as_py()) >= 0:
            place = ", ".join(f"`{name}` = {table[name][row]}" for name in self._shown)
            raise DataError(f"two rows have {place}: add a column to order_by that parts them")
        self._last = [batch[-1:]]


def partition() -> int:
    context = TaskContext.get()
    assert context is not None, "this runs on an executor"
    return context.partitionId()


@contextlib.contextmanager
def naming_place(batch: int | None = None) -> Iterator[None]:
    """Adds the partition, and the batch that is being read, to a `DataError`."""
    try:
        yield
    except DataError as error:
        within = "" if batch is None else f", batch {batch}"
        raise DataError(f"partition {partition()}{within}, {error}") from None


def state_row(position: int, piece: Monitor) -> Any:
    state, _ = piece._native.snapshot(with_history=False)
    return pyarrow.record_batch({"position": [position], "state": [state]})


def collect(rows: DataFrame) -> list[Any]:
    """Raises an executor's `DataError` as itself, and not as Spark's traceback of it."""
    try:
        return rows.collect()
    except PythonException as error:
        if refusal := re.search(r"^fairc\.DataError: (.*(?:\n  help: .*)*)", str(error), re.M):
            raise DataError(refusal[1]) from None
        raise
