"""What a monitor knows at one moment."""

from __future__ import annotations

import json
import math
from typing import TYPE_CHECKING, Any

from fairc import _native, _time
from fairc._cases import Cases, Matches

if TYPE_CHECKING:
    import pandas


class Report:
    """Estimates, intervals and verdicts, from `Monitor.report`. Printing it gives a table."""

    def __init__(self, native: _native.Report) -> None:
        self._native = native

    def to_dict(self) -> dict[str, Any]:
        """What `fairc run --format json` prints. An unbounded end or unknown estimate is `None`."""
        report: dict[str, Any] = json.loads(self._native.json())
        return report

    def to_pandas(self, *, by_period: bool = False) -> pandas.DataFrame:
        """A row for each measure, by name, with `estimate`, `low`, `high` and `count`.

        An unknown estimate is NaN and an unbounded end is infinite. `count` is that of the
        measure's smallest group. With `by_period`, there is a row for each period and measure.
        """
        import pandas

        report = self.to_dict()
        if not by_period:
            measures = report["measures"]
            index = pandas.Index([measure["name"] for measure in measures], name="measure")
        elif "periods" in report:
            measures = [measure for period in report["periods"] for measure in period["measures"]]
            names = [(p["period"], m["name"]) for p in report["periods"] for m in p["measures"]]
            index = pandas.MultiIndex.from_tuples(names, names=["period", "measure"])
        else:
            raise ValueError('this report has no periods: pass per="month" or the like to Monitor')
        columns = {
            key: [absent if measure[key] is None else measure[key] for measure in measures]
            for key, absent in [("estimate", math.nan), ("low", -math.inf), ("high", math.inf)]
        }
        counts = [min((mean["count"] for mean in m["means"]), default=0) for m in measures]
        return pandas.DataFrame({**columns, "count": counts}, index=index)

    @property
    def verdicts(self) -> dict[str, str]:
        """`"holds"`, `"violated"` or `"undecided"` for each requirement, by name."""
        return _time.verdicts(self.to_dict())

    @property
    def stretches(self) -> dict[str, _time.Stretch]:
        """The events behind each `lately`, by requirement, and behind each `recent`, by span."""
        report = self.to_dict()
        entries = {r["name"]: r["stretch"] for r in report["requirements"] if "stretch" in r}
        entries |= {entry["span"]: entry for entry in report.get("stretches", [])}
        return {name: _time.stretch(entry) for name, entry in entries.items()}

    @property
    def alarms(self) -> dict[str, list[_time.Alarm]]:
        """The latest alarms of each requirement that says `lately`, by name, oldest first."""
        watched = (entry for entry in self.to_dict()["requirements"] if "alarms" in entry)
        return {entry["name"]: list(map(_time.alarm, entry["alarms"])) for entry in watched}

    @property
    def periods(self) -> list[_time.Period]:
        """The calendar periods that have events, in order. There are none without `per`."""
        return list(map(_time.period, self.to_dict().get("periods", [])))

    @property
    def cases(self) -> Cases | None:
        """How many cases are closed and how many open, or `None` if the spec has no keys."""
        report = self.to_dict()
        if (cases := report.get("cases")) is None:
            return None
        return Cases(
            cases["closed"], cases["open"], _time.optional_time(report["closed_cases_reach"])
        )

    @property
    def follow_ups(self) -> dict[str, Matches]:
        """What became of the follow-ups of each kind, by name."""
        kinds = self.to_dict().get("follow_ups", {}).items()
        return {name: Matches(of["matched"], of["unmatched"], of["late"]) for name, of in kinds}

    def to_html(self) -> str:
        """The self-contained page that `fairc run --report` writes."""
        return self._native.page()

    def __repr__(self) -> str:
        return self._native.table().rstrip("\n")

    def _repr_html_(self) -> str:
        return self._native.fragment()
