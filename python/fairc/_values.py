"""Single values, as the engine takes them."""

import datetime
import math
import numbers
import sys
import uuid
from typing import Any


def plain_value(value: Any) -> object:
    """The value as `None`, `bool`, `float` or `str`. Text keeps every digit of a whole number."""
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, float):
        return None if math.isnan(value) else value
    pandas = sys.modules.get("pandas")
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return None
    if is_instance(value, "pyarrow", "Scalar"):
        return plain_value(value.as_py())
    if is_instance(value, "numpy", "bool_"):
        return bool(value)
    if is_instance(value, "numpy", "datetime64"):
        return None if sys.modules["numpy"].isnat(value) else str(value)
    if isinstance(value, bytes):
        return value.decode()
    if isinstance(value, numbers.Integral):
        return str(int(value))
    is_band = is_instance(value, "pandas", "Interval")
    if is_band or isinstance(value, (numbers.Number, datetime.date, uuid.UUID)):
        return str(value)
    kind = type(value).__name__
    raise TypeError(f"expected text, a number, a time, a truth value or None, not {kind}")


def is_instance(value: object, module: str, name: str) -> bool:
    """Imports nothing: if a library is not loaded, the value is not one of its own."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
