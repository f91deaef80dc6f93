"""A spec, and what it has counted so far."""

from __future__ import annotations

import os
import re
import warnings
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

from fairc import _native, _values
from fairc._errors import SpecWarning, StateError
from fairc._report import Report

Method = Literal["tight", "classic", "per-variable"]
Guarantee = Literal["uniform", "pointwise"]
OnBadRow = Literal["stop", "skip"]


class Source(NamedTuple):
    """All that is needed to compile a spec again."""

    text: str
    name: str
    method: Method | None
    confidence: float | None
    guarantee: Guarantee | None
    seed: int | None


class Monitor:
    """Counts events for a spec. It can be pickled, copied, and shared between threads.

    The keywords replace the spec's own settings, and `seed` fixes the draws of `classic`.
    A faulty spec raises `SpecError`.
    """

    def __init__(
        self,
        spec_text: str,
        *,
        method: Method | None = None,
        confidence: float | None = None,
        guarantee: Guarantee | None = None,
        seed: int | None = None,
    ) -> None:
        self._compile(Source(spec_text, "spec", method, confidence, guarantee, seed))

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        *,
        method: Method | None = None,
        confidence: float | None = None,
        guarantee: Guarantee | None = None,
        seed: int | None = None,
    ) -> Monitor:
        """A monitor for the spec in a `.fair` file."""
        text, monitor = _native.decode_spec(Path(path).read_bytes(), str(path)), cls.__new__(cls)
        monitor._compile(Source(text, str(path), method, confidence, guarantee, seed))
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
    ) -> Monitor:
        """A monitor that goes on from a state saved by `save`, the command, or generated code.

        A state holds sums and no spec. One that is damaged, or lacks a mean that the spec needs,
        raises `StateError`.
        """
        monitor = cls.__new__(cls)
        monitor._compile(Source(spec_text, "spec", method, confidence, guarantee, seed))
        monitor._native.load(path)
        return monitor

    def update(
        self, frame: Any, *, on_bad_row: OnBadRow = "stop", count: str | None = None
    ) -> Monitor:
        """Counts a frame's rows in order, and returns this monitor.

        `frame` is a pandas or Polars DataFrame, anything with `__arrow_c_stream__`, or a dict of
        columns. A bad row raises `DataError` and nothing is counted, unless `on_bad_row` is
        `"skip"`. `count` names a column that says how many events each row stands for.
        """
        # Importing PyArrow takes a moment, which the command should not spend.
        from fairc._frames import arrow_stream

        needed = partial(self._native.needed_columns, count=count)
        self._native.update(arrow_stream(frame, needed), on_bad_row, count)
        return self

    def observe(self, /, **fields: object) -> None:
        """Counts one event, whose values go by their fields' names or their columns'."""
        self._native.observe(fields, _values.plain_value)

    def gap(self) -> None:
        """Notes that an event was dropped here, so that no window spans it.

        Under `assume mixing` the same stream must go on afterwards: a gap cannot start another.
        """
        self._native.gap()

    def report(self) -> Report:
        """The estimates, intervals and verdicts as of now."""
        return Report(self._native.report())

    def merge(self, later: Monitor) -> Monitor:
        """Adds the events of `later`, as if they had followed these, and returns this monitor.

        Under `assume mixing` both must be pieces of one run, and not separate streams.
        """
        if not isinstance(later, Monitor):
            raise TypeError(f"expected a Monitor, not {type(later).__name__}")
        if doubled := self._native.merge(*later._native.snapshot(with_history=True)):
            warnings.warn(doubled, stacklevel=2)
        return self

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the state. The file is replaced whole or not at all."""
        if loss := self._native.save(path):
            warnings.warn(loss, stacklevel=2)

    def __getstate__(self) -> dict[str, Any]:
        state, looks = self._native.snapshot(with_history=True)
        return {"version": 1, "source": tuple(self._source), "state": state, "looks": looks}

    def __setstate__(self, pickled: dict[str, Any]) -> None:
        if pickled["version"] != 1:
            raise StateError("this monitor was pickled by a newer fairc")
        self._source = Source(*pickled["source"])
        self._native = _native.Monitor(self._source)
        self._native.restore(pickled["state"], pickled["looks"])

    def __repr__(self) -> str:
        return f"<fairc.Monitor of {self._source.name!r} after {self._native.events:,} events>"

    def _compile(self, source: Source) -> None:
        if not isinstance(source.text, str) or re.fullmatch(r"\S+\.fair", source.text):
            raise TypeError(f"expected a spec's text, not {source.text!r}; see `from_file`")
        self._source = source
        self._native = _native.Monitor(source)
        if self._native.spec_warnings:
            warnings.warn(self._native.spec_warnings, SpecWarning, stacklevel=3)
