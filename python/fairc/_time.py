"""What a report says about parts of the stream. Every `datetime` here is in UTC."""

from datetime import datetime
from typing import Any, NamedTuple


class Stretch(NamedTuple):
    """The latest events, which a `recent` or the verdict of a `lately` is about."""

    events: int
    #: `None` without a `time` field, or before the first event.
    since: datetime | None


class Alarm(NamedTuple):
    """A run of `violated` verdicts, between two counts of events. It has no end while it lasts."""

    start: int
    end: int | None
    start_time: datetime | None
    end_time: datetime | None


class Period(NamedTuple):
    """One calendar period, judged as a log of its own. `end` is the start of the next."""

    name: str
    start: datetime
    end: datetime
    events: int
    verdicts: dict[str, str]


def stretch(entry: dict[str, Any]) -> Stretch:
    return Stretch(entry["events"], optional_time(entry.get("since")))


def alarm(entry: dict[str, Any]) -> Alarm:
    start_time, end_time = (optional_time(entry.get(key)) for key in ("from_time", "to_time"))
    return Alarm(entry["from"], entry["to"], start_time, end_time)


def period(entry: dict[str, Any]) -> Period:
    start, end = _time(entry["start"]), _time(entry["end"])
    return Period(entry["period"], start, end, entry["events"], verdicts(entry))


def verdicts(report: dict[str, Any]) -> dict[str, str]:
    return {entry["name"]: entry["verdict"] for entry in report["requirements"]}


def _time(text: str) -> datetime:
    # Before Python 3.11, `fromisoformat` reads neither `Z` nor a fraction of any length.
    return datetime.strptime(text, "%Y-%m-%dT%H:%M:%S" + (".%f%z" if "." in text else "%z"))


def optional_time(text: str | None) -> datetime | None:
    return None if text is None else _time(text)
