"""Writes one small table with each of three libraries, in their usual types and codecs."""

import datetime
import decimal
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

HERE = Path(__file__).parent
GROUPS = ["A", "B", None, "A"]
TRUTHS = [True, False, True, None]
WHOLES = [1, None, 3, 200]
REALS = [0.1, 2.5, None, 7.0]
DECIMALS = [None if real is None else decimal.Decimal(str(real)) for real in REALS]
USERS = [None if group is None else {"group": group, "id": 7} for group in GROUPS]
TIMES = [datetime.datetime(2026, 1, day) for day in (1, 2, 3, 4)]
LISTS = [[1], [], [2, 3], None]


def with_pandas() -> None:
    columns = {
        "text": GROUPS,
        "category": pd.Categorical(GROUPS),
        "truth": pd.array(TRUTHS, dtype="boolean"),
        "whole": WHOLES,
        "small": pd.array(WHOLES, dtype="UInt8"),
        "real": REALS,
        "narrow": pd.array(REALS, dtype="float32"),
        "exact": DECIMALS,
        "user": USERS,
        "time": TIMES,
        "list": LISTS,
    }
    pd.DataFrame(columns, index=[9, 7, 8, 2]).to_parquet(HERE / "pandas.parquet")


def with_polars() -> None:
    columns = {
        "text": GROUPS,
        "category": pl.Series(GROUPS, dtype=pl.Enum(["B", "A"])),
        "truth": TRUTHS,
        "whole": WHOLES,
        "small": pl.Series(WHOLES, dtype=pl.UInt8),
        "real": REALS,
        "narrow": pl.Series(REALS, dtype=pl.Float32),
        "exact": DECIMALS,
        "user": USERS,
        "time": TIMES,
        "list": LISTS,
    }
    pl.DataFrame(columns).write_parquet(HERE / "polars.parquet")


def with_duckdb() -> None:
    table = duckdb.connect().sql(f"""
        SELECT text, text::ENUM('B', 'A') AS category, truth, whole::HUGEINT AS whole,
            whole::UTINYINT AS small, "real"::DOUBLE AS "real", "real"::FLOAT AS narrow,
            "real"::DECIMAL(9, 2) AS exact, "user", "time", list,
            uuid() AS id, INTERVAL 1 DAY AS span
        FROM '{HERE / "polars.parquet"}'
    """)
    table.write_parquet(str(HERE / "duckdb.parquet"))


def with_int96() -> None:
    """Timestamps as Spark writes them by default."""
    times = ["2026-03-14T14:05:00.123456+00:00", "9999-01-01T00:00:00+00:00"]
    table = pa.table({"at": list(map(datetime.datetime.fromisoformat, times))})
    pq.write_table(
        table, HERE / "int96.parquet", use_deprecated_int96_timestamps=True, store_schema=False
    )


if __name__ == "__main__":
    with_pandas()
    with_polars()
    with_duckdb()
    with_int96()
