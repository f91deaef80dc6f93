"""Brings frames to the engine. Only the columns that a spec reads are converted."""

from __future__ import annotations

import contextlib
import numbers
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pyarrow

from fairc._errors import DataError
from fairc._values import is_instance, plain_value

#: Given all the column names, the positions of those that are read.
Needed = Callable[[list[str]], list[int]]

#: Other categories, such as mixtures and the bands of `pandas.cut`, are read as text.
_PLAIN_CATEGORIES = {"string", "integer", "floating", "boolean", "decimal"}
#: How many rows show whether a column repeats its objects.
_SAMPLE_ROWS = 1000


def arrow_stream(frame: Any, needed: Needed) -> object:
    """A capsule of the Arrow C stream interface."""
    if is_instance(frame, "pandas", "DataFrame"):
        frame = _table(_pandas_columns(frame), needed)
    elif is_instance(frame, "polars", "DataFrame"):
        frame = _polars_table(frame[:, needed(frame.columns)])
    elif isinstance(frame, Mapping):
        frame = _table(list(frame.items()), needed)
    elif not hasattr(frame, "__arrow_c_stream__"):
        raise TypeError(
            "expected a pandas or Polars DataFrame, Arrow data or a dict of columns, not "
            f"{type(frame).__module__}.{type(frame).__qualname__}"
        )
    return frame.__arrow_c_stream__()


def _polars_table(frame: Any) -> Any:
    """Polars exports a column of nulls with a spare buffer, which PyArrow drops without a copy."""
    try:
        return pyarrow.table(frame)
    except pyarrow.ArrowException:
        raise DataError(f"one of these columns has no Arrow type: {dict(frame.schema)}") from None


def _pandas_columns(frame: Any) -> list[tuple[object, Any]]:
    """The columns, and the named levels of the index."""
    levels = [
        (name, frame.index.get_level_values(level))
        for level, name in enumerate(frame.index.names)
        if name is not None and name not in frame.columns
    ]
    return [*frame.items(), *levels]


def _table(columns: Sequence[tuple[object, Any]], needed: Needed) -> Any:
    names = [str(name) for name, _ in columns]
    positions = needed(names)
    arrays = [_array(names[position], columns[position][1]) for position in positions]
    names = [names[position] for position in positions]
    if len({len(array) for array in arrays}) > 1:
        lengths = (f"`{name}` has {len(array)}" for name, array in zip(names, arrays, strict=True))
        raise DataError(f"the columns differ in length: {', '.join(lengths)}")
    return pyarrow.Table.from_arrays(arrays, names=names)


def _array(name: str, values: Any) -> Any:
    if isinstance(values, (str, bytes, Mapping, set)) or not hasattr(values, "__len__"):
        raise TypeError(f"column `{name}` should be a sequence, not {type(values).__name__}")
    if isinstance(values, (pyarrow.Array, pyarrow.ChunkedArray)):
        return values
    if is_instance(values, "polars", "Series"):
        return values.to_arrow()
    categories = getattr(getattr(values, "dtype", None), "categories", None)
    if categories is not None and categories.inferred_type not in _PLAIN_CATEGORIES:
        values = sys.modules["pandas"].Categorical(values).map(_text, na_action="ignore")
    if (shared := _shared_objects(values)) is not None:
        codes, objects = shared
        dictionary = _converted(name, objects)
        if not pyarrow.types.is_nested(dictionary.type):
            return pyarrow.DictionaryArray.from_arrays(codes, dictionary, safe=False)
    return _converted(name, values)


def _shared_objects(values: Any) -> tuple[Any, Any] | None:
    """Codes and the objects that they stand for, if a pandas column repeats a few objects.

    Readers such as `read_csv` make such columns, and comparing addresses is several times faster
    than converting each row.
    """
    if not is_instance(values, "pandas", "Series") or values.dtype != object:
        return None
    numpy, pandas = sys.modules["numpy"], sys.modules["pandas"]
    objects = values.to_numpy()
    sample = objects[:: max(1, len(objects) // _SAMPLE_ROWS)]
    if len(objects) < _SAMPLE_ROWS or len(set(map(id, sample))) > len(sample) // 4:
        return None
    codes, addresses = pandas.factorize(numpy.frombuffer(objects.tobytes(), numpy.intp))
    rows = numpy.empty(len(addresses), numpy.intp)
    rows[codes] = numpy.arange(len(codes))
    return codes, objects[rows]


def _converted(name: str, values: Any) -> Any:
    with contextlib.suppress(pyarrow.ArrowException, OverflowError, TypeError, UnicodeError):
        array = pyarrow.array(values, from_pandas=True)
        if not _is_coerced(values, array.type):
            return array
    # Arrow has no type for a mixture such as `[1, "yes", True]`. As text, the engine reads it.
    try:
        return pyarrow.array(list(map(_text, values)), pyarrow.large_string())
    except (TypeError, UnicodeError) as error:
        raise DataError(f"column `{name}`: {error}") from None


def _is_coerced(values: Any, arrow_type: Any) -> bool:
    """Whether PyArrow forced a mixture into one type, making `True` a number or 3 a date.

    It also gives every `datetime` the zone of the first, or none if that has none.
    """
    is_typed = str(getattr(values, "dtype", "object")) != "object"
    if is_typed or not pyarrow.types.is_primitive(arrow_type) or arrow_type == pyarrow.bool_():
        return False
    kinds = set(map(type, values)) - {type(None)}
    if len(kinds) == 1 and pyarrow.types.is_timestamp(arrow_type):
        times = (value for value in values if value is not None)
        return len({getattr(time, "tzinfo", None) is None for time in times}) > 1
    return len(kinds) > 1 and kinds != {int, float}


def _text(value: object) -> str | None:
    plain = plain_value(value)
    if plain is None:
        return None
    # With a fourth decimal, the point in a number cannot be taken for a thousands mark.
    is_ambiguous = isinstance(value, numbers.Number) and re.search(r"\.\d{3}$", str(plain))
    return f"{plain}0" if is_ambiguous else str(plain)
