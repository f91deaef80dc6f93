"""A spec, and what it has counted so far."""

from __future__ import annotations

import datetime
import os
import re
import warnings
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

from fairc import _native, _values
from fairc._errors import SpecWarning, StateError
from fairc._report import Report

Method = Literal["tight", "classic", "per-variable"]
Guarantee = Literal["uniform", "pointwise"]
OnBadRow = Literal["stop", "skip"]
Per = Literal["hour", "day", "week", "month", "quarter", "year"]
DateOrder = Literal["dmy", "mdy"]
TimeUnit = Literal["s", "ms", "us", "ns"]
#: A `datetime`, a date for its whole day, either of them in ISO 8601, `"now"` or `"latest"`.
AsOf = datetime.date | str


class Source(NamedTuple):
    """All that is needed to compile a spec again."""

    text: str
    name: str
    method: Method | None
    confidence: float | None
    guarantee: Guarantee | None
    seed: int | None


@dataclass(frozen=True)
class Reading:
    """How to read a frame."""

    on_bad_row: OnBadRow
    count: str | None
    #: The last time that is counted, in Unix microseconds.
    cutoff: int | None
    date_order: DateOrder | None
    time_unit: TimeUnit | None


class Monitor:
    """Counts events for a spec. It can be pickled, copied, and shared between threads.

    The keywords replace the spec's own settings, and `seed` fixes the draws of `classic`.
    With `per`, reports also cover each calendar period. A faulty spec raises `SpecError`.
    """

    def __init__(
        self,
        spec_text: str,
        *,
        method: Method | None = None,
        confidence: float | None = None,
        guarantee: Guarantee | None = None,
        seed: int | None = None,
        per: Per | None = None,
    ) -> None:
        self._compile(Source(spec_text, "spec", method, confidence, guarantee, seed), per)

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        *,
        method: Method | None = None,
        confidence: float | None = None,
        guarantee: Guarantee | None = None,
        seed: int | None = None,
        per: Per | None = None,
    ) -> Monitor:
        """A monitor for the spec in a `.fair` file."""
        text, monitor = _native.decode_spec(Path(path).read_bytes(), str(path)), cls.__new__(cls)
        monitor._compile(Source(text, str(path), method, confidence, guarantee, seed), per)
        return monitor

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        spec_text: str,
        *,
        method: Method | None = None,
        confidence: float | None = None,
        guarantee: Guarantee | None = None,
        seed: int | None = None,
        per: Per | None = None,
    ) -> Monitor:
        """A monitor that goes on from a state saved by `save`, the command, or generated code.

        A state holds sums and no spec. One that is damaged, or lacks a mean that the spec needs,
        raises `StateError`. It keeps its periods, so `per` can only confirm them.
        """
        monitor = cls.__new__(cls)
        monitor._compile(Source(spec_text, "spec", method, confidence, guarantee, seed), per)
        monitor._native.load(path)
        return monitor

    def update(
        self,
        frame: Any,
        *,
        on_bad_row: OnBadRow = "stop",
        count: str | None = None,
        as_of: AsOf | None = None,
        date_order: DateOrder | None = None,
        time_unit: TimeUnit | None = None,
    ) -> Monitor:
        """Counts a frame's rows in order, and returns this monitor.

        `frame` is a pandas or Polars DataFrame, anything with `__arrow_c_stream__`, or a dict of
        columns. A bad row raises `DataError` and nothing is counted, unless `on_bad_row` is
        `"skip"`. `count` names a column that says how many events each row stands for.

        Rows after `as_of` are left out, and reports are as of that time until a later event is
        counted. `date_order` settles text such as `03/04/2026`, and `time_unit` says what numbers
        in a `time` field count.
        """
        reading = Reading(on_bad_row, count, self._cutoff_of(as_of), date_order, time_unit)
        return self._read(frame, reading)

    def observe(self, /, **fields: object) -> None:
        """Counts one event, whose values go by their fields' names or their columns'."""
        self._native.observe(fields, _values.plain_value)

    def gap(self) -> None:
        """Notes that an event was dropped here, so that no window spans it.

        Under `assume mixing` the same stream must go on afterwards: a gap cannot start another.
        """
        self._native.gap()

    def report(self, *, as_of: AsOf | None = None) -> Report:
        """The estimates, intervals and verdicts so far.

        Windows of time end at the latest event, or at `as_of`, which cannot be before it.
        """
        text = None if as_of is None else str(as_of)
        return Report(self._native.report(text, self._cutoff))

    def merge(self, later: Monitor) -> Monitor:
        """Adds the events of `later`, as if they had followed these, and returns this monitor.

        Under `assume mixing` both must be pieces of one run, and not separate streams.
        """
        if not isinstance(later, Monitor):
            raise TypeError(f"expected a Monitor, not {type(later).__name__}")
        if doubled := self._native.merge(*later._native.snapshot(with_history=True)):
            warnings.warn(doubled, stacklevel=2)
        self._keep_cutoff(later._cutoff)
        return self

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the state. The file is replaced whole or not at all."""
        if loss := self._native.save(path):
            warnings.warn(loss, stacklevel=2)

    def __getstate__(self) -> dict[str, Any]:
        state, looks = self._native.snapshot(with_history=True)
        return {
            "version": 1,
            "source": tuple(self._source),
            "state": state,
            "looks": looks,
            "cutoff": self._cutoff,
        }

    def __setstate__(self, pickled: dict[str, Any]) -> None:
        if pickled["version"] != 1:
            raise StateError("this monitor was pickled by a newer fairc")
        self._source = Source(*pickled["source"])
        self._cutoff: int | None = pickled.get("cutoff")
        self._native = _native.Monitor(self._source, None)
        self._native.restore(pickled["state"], pickled["looks"])

    def __repr__(self) -> str:
        return f"<fairc.Monitor of {self._source.name!r} after {self._native.events:,} events>"

    def _cutoff_of(self, as_of: AsOf | None) -> int | None:
        return None if as_of is None else self._native.cutoff(str(as_of))

    def _keep_cutoff(self, cutoff: int | None) -> None:
        if cutoff is not None and (self._cutoff is None or cutoff > self._cutoff):
            self._cutoff = cutoff

    def _read(self, frame: Any, reading: Reading) -> Monitor:
        # Importing PyArrow takes a moment, which the command should not spend.
        from fairc._frames import arrow_stream

        needed = partial(self._native.needed_columns, count=reading.count)
        self._native.update(arrow_stream(frame, needed), reading)
        self._keep_cutoff(reading.cutoff)
        return self

    def _compile(self, source: Source, per: Per | None) -> None:
        if not isinstance(source.text, str) or re.fullmatch(r"\S+\.fair", source.text):
            raise TypeError(f"expected a spec's text, not {source.text!r}; see `from_file`")
        self._source = source
        self._cutoff = None
        self._native = _native.Monitor(source, per)
        if self._native.spec_warnings:
            warnings.warn(self._native.spec_warnings, SpecWarning, stacklevel=3)
