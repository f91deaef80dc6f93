"""A spec, and what it has counted so far."""

from __future__ import annotations

import datetime
import os
import re
import warnings
from collections.abc import Mapping, Sequence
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
MissingCodes = Sequence[str | float]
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
    max_open_cases: int | None = None


@dataclass(frozen=True)
class Reading:
    """How to read a frame."""

    on_bad_row: OnBadRow
    count: str | None
    of_which: str | None
    missing: list[str]
    #: The last time that is counted, in Unix microseconds.
    cutoff: int | None
    date_order: DateOrder | None
    time_unit: TimeUnit | None
    #: Whether `as_of` is given, so that cases close. With no cutoff, it is `"latest"`.
    closes: bool
    #: In microseconds.
    lateness: int | None


class Monitor:
    """Counts events for a spec. It can be pickled, copied, and shared between threads.

    The keywords replace the spec's own settings, and `seed` fixes the draws of `classic`.
    With `per`, reports also cover each calendar period. `max_open_cases` replaces the limit of
    50 million for a spec with keys. A faulty spec raises `SpecError`.
    """

    _native: _native.Monitor
    #: What a report does if latest follow-ups disagree. It is the last frames' `on_bad_row`.
    _on_tie: OnBadRow

    def __init__(
        self,
        spec_text: str,
        *,
        method: Method | None = None,
        confidence: float | None = None,
        guarantee: Guarantee | None = None,
        seed: int | None = None,
        per: Per | None = None,
        max_open_cases: int | None = None,
    ) -> None:
        self._compile(
            Source(spec_text, "spec", method, confidence, guarantee, seed, max_open_cases), per
        )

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
        max_open_cases: int | None = None,
    ) -> Monitor:
        """A monitor for the spec in a `.fair` file."""
        text, monitor = _native.decode_spec(Path(path).read_bytes(), str(path)), cls.__new__(cls)
        monitor._compile(
            Source(text, str(path), method, confidence, guarantee, seed, max_open_cases), per
        )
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
        max_open_cases: int | None = None,
    ) -> Monitor:
        """A monitor that goes on from a state saved by `save`, the command, or generated code.

        A state holds sums and no spec. One that is damaged, or lacks a mean that the spec needs,
        raises `StateError`. It keeps its periods, so `per` can only confirm them.
        """
        monitor = cls.__new__(cls)
        monitor._compile(
            Source(spec_text, "spec", method, confidence, guarantee, seed, max_open_cases), per
        )
        monitor._native.load(path)
        return monitor

    def update(
        self,
        frame: Any = None,
        *,
        follow_ups: Mapping[str, Any] | None = None,
        on_bad_row: OnBadRow = "stop",
        count: str | None = None,
        of_which: str | None = None,
        missing: MissingCodes = (),
        as_of: AsOf | None = None,
        lateness: datetime.timedelta | None = None,
        date_order: DateOrder | None = None,
        time_unit: TimeUnit | None = None,
    ) -> Monitor:
        """Counts a frame's rows in order, and returns this monitor.

        `frame` is a pandas or Polars DataFrame, anything with `__arrow_c_stream__`, or a dict of
        columns. A bad row raises `DataError` and nothing is counted, unless `on_bad_row` is
        `"skip"`. `count` names a column that says how many events each row stands for, and
        `of_which` one that says for how many of those its `bool` field is true. `missing` lists
        further ways to write a missing value, such as `"."`, `-999` or `"age=99"`.

        Rows after `as_of` are left out, and reports are as of that time until a later event is
        counted. `date_order` settles text such as `03/04/2026`, and `time_unit` says what numbers
        in a `time` field count.

        `follow_ups` has a frame for any of the spec's named events. With `within`, `as_of` also
        says that all rows up to then have now been given, and closes the cases whose deadlines
        passed at least `lateness` before. With either keyword, `frame` may be left out.
        """
        reading = self._reading(
            on_bad_row, count, of_which, missing, as_of, lateness, date_order, time_unit
        )
        frames: dict[str | None, Any] = {}
        if frame is not None or (follow_ups is None and as_of is None):
            frames[None] = frame
        frames.update(by_name(follow_ups))
        streams = [(kind, self._stream(kind, rows, count)) for kind, rows in frames.items()]
        self._native.update(streams, reading)
        self._keep_cutoff(reading.cutoff)
        if frames:
            self._on_tie = on_bad_row
        return self

    def observe(self, /, **fields: object) -> None:
        """Counts one event, whose values go by their fields' names or their columns'."""
        self._native.observe(None, fields, _values.plain_value)

    def observe_follow_up(self, name: str, /, **fields: object) -> None:
        """Takes one of the spec's named events. Its values go as those of `observe` do."""
        self._native.observe(name, fields, _values.plain_value)

    def gap(self) -> None:
        """Notes that an event was dropped here, so that no window spans it.

        Under `assume mixing` the same stream must go on afterwards: a gap cannot start another.
        """
        self._native.gap()

    def report(
        self, *, as_of: AsOf | None = None, lateness: datetime.timedelta | None = None
    ) -> Report:
        """The estimates, intervals and verdicts so far.

        Windows of time end at the latest event, or at `as_of`, which cannot be before it.
        For this report alone, `as_of` and `lateness` close cases as they do in `update`, and
        without `within` every case is closed.
        """
        text = None if as_of is None else str(as_of)
        report = self._native.report(text, self._cutoff, _microseconds(lateness), self._on_tie)
        if report.missing_clock:
            warnings.warn(report.missing_clock, stacklevel=2)
        return Report(report)

    def merge(self, later: Monitor) -> Monitor:
        """Adds the events of `later`, as if they had followed these, and returns this monitor.

        Under `assume mixing` both must be pieces of one run, and not separate streams.
        Monitors with open cases cannot be merged.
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
            "on_tie": self._on_tie,
        }

    def __setstate__(self, pickled: dict[str, Any]) -> None:
        if pickled["version"] != 1:
            raise StateError("this monitor was pickled by a newer fairc")
        self._source = Source(*pickled["source"])
        self._cutoff: int | None = pickled.get("cutoff")
        self._on_tie = pickled.get("on_tie", "stop")
        self._native = _native.Monitor(self._source, None)
        self._native.restore(pickled["state"], pickled["looks"])

    def __repr__(self) -> str:
        return f"<fairc.Monitor of {self._source.name!r} after {self._native.events:,} events>"

    def _reading(
        self,
        on_bad_row: OnBadRow,
        count: str | None,
        of_which: str | None,
        missing: MissingCodes,
        as_of: AsOf | None,
        lateness: datetime.timedelta | None,
        date_order: DateOrder | None,
        time_unit: TimeUnit | None,
    ) -> Reading:
        closes, cutoff = (
            as_of is not None,
            None if as_of is None else self._native.cutoff(str(as_of)),
        )
        codes = [str(code) for code in ([missing] if isinstance(missing, str) else missing)]
        return Reading(
            on_bad_row,
            count,
            of_which,
            codes,
            cutoff,
            date_order,
            time_unit,
            closes,
            _microseconds(lateness),
        )

    def _keep_cutoff(self, cutoff: int | None) -> None:
        if cutoff is not None and (self._cutoff is None or cutoff > self._cutoff):
            self._cutoff = cutoff

    def _stream(self, kind: str | None, frame: Any, count: str | None) -> object:
        """The columns that a follow-up reads, or with no `kind` the unnamed event."""
        # Importing PyArrow takes a moment, which the command should not spend.
        from fairc._frames import arrow_stream

        return arrow_stream(frame, partial(self._native.needed_columns, kind, count=count))

    def _feed(self, kind: str | None, frame: Any, reading: Reading) -> None:
        """Counts a frame for a Spark job, which gives up on a monitor after an error."""
        self._native.feed(kind, self._stream(kind, frame, reading.count), reading)
        self._keep_cutoff(reading.cutoff)

    def _compile(self, source: Source, per: Per | None) -> None:
        if not isinstance(source.text, str) or re.fullmatch(r"\S+\.fair", source.text):
            raise TypeError(f"expected a spec's text, not {source.text!r}; see `from_file`")
        self._source = source
        self._cutoff = None
        self._on_tie = "stop"
        self._native = _native.Monitor(source, per)
        if self._native.spec_warnings:
            warnings.warn(self._native.spec_warnings, SpecWarning, stacklevel=3)


def by_name(follow_ups: Mapping[str, Any] | None) -> list[tuple[str, Any]]:
    """The names and the frames of the keyword `follow_ups`."""
    if follow_ups is None:
        return []
    if not isinstance(follow_ups, Mapping) or not all(isinstance(name, str) for name in follow_ups):
        raise TypeError('follow_ups is a dict from names to frames, such as {"repayment": frame}')
    return list(follow_ups.items())


def _microseconds(lateness: datetime.timedelta | None) -> int | None:
    if lateness is None:
        return None
    if not isinstance(lateness, datetime.timedelta):
        raise TypeError(f"lateness is a timedelta, such as timedelta(days=3), not {lateness!r}")
    # A timedelta can be longer than the engine's 64 bits.
    return max(-1, min(lateness // datetime.timedelta(microseconds=1), 2**62))
