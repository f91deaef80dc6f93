"""Fairness monitors whose intervals provably hold the true value."""

import importlib as _importlib
import typing as _typing

from fairc._cases import Cases, Matches
from fairc._errors import DataError, Error, SpecError, SpecWarning, StateError
from fairc._monitor import Monitor
from fairc._native import __version__
from fairc._report import Report
from fairc._time import Alarm, Period, Stretch

__all__ = [
    "Alarm",
    "Cases",
    "DataError",
    "Error",
    "Matches",
    "Monitor",
    "Period",
    "Report",
    "SpecError",
    "SpecWarning",
    "StateError",
    "Stretch",
    "__version__",
]

# Tracebacks and pickles should use the public names.
for _public in set(__all__) - {"__version__"}:
    globals()[_public].__module__ = __name__

# Hidden from type checkers, which would otherwise accept any name.
if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Imports `fairc.spark`, and with it PySpark, when it is first used."""
        if name == "spark":
            return _importlib.import_module("fairc.spark")
        raise AttributeError(f"module 'fairc' has no attribute {name!r}")
