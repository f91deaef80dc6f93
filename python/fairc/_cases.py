"""What a report says about cases."""

from datetime import datetime
from typing import NamedTuple


class Cases(NamedTuple):
    """How many cases have been counted, and how many wait for their deadlines."""

    closed: int
    open: int
    #: The latest time, in UTC, at which a closed case opened.
    reach: datetime | None


class Matches(NamedTuple):
    """What became of one kind of follow-up. A late one may belong to a case that had closed."""

    matched: int
    unmatched: int
    late: int
