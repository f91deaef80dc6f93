"""The work of DuckDB and Polars. The scripts beside this run it where they are installed.

peer.py versions
peer.py make FOLDER ROWS
peer.py make-parts FOLDER ROWS PARTS
peer.py duckdb|polars LOG THREADS
peer.py make-cases FOLDER ROWS
peer.py join FOLDER SUFFIX THREADS
peer.py make-pay FOLDER ROWS
peer.py medians LOG THREADS
"""

import json
import os
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

Query = Callable[[], list[tuple[Any, ...]]]

TYPES = {
    "race": "VARCHAR",
    "sex": "VARCHAR",
    "age": "INTEGER",
    "decile_score": "INTEGER",
    "two_year_recid": "INTEGER",
}


def write_tables(tables: str, folder: Path, files: list[str]) -> None:
    """Runs the SQL `tables` with a fixed seed, and writes each file from the table of its name."""
    import duckdb

    database = duckdb.connect()
    database.execute(f"SET threads = 1; SELECT setseed(0.5); {tables}")
    for file in files:
        table, suffix = file.split(".")
        kind = "json" if suffix == "jsonl" else suffix
        database.execute(f"COPY {table} TO ? (FORMAT {kind})", [str(folder / file)])


def log_table(rows: int) -> str:
    return f"""
        CREATE TABLE log AS SELECT
            CASE WHEN draw < 0.52 THEN 'African-American' WHEN draw < 0.86 THEN 'Caucasian'
                WHEN draw < 0.95 THEN 'Hispanic' ELSE 'Other' END AS race,
            CASE WHEN random() < 0.25 THEN 'Female' ELSE 'Male' END AS sex,
            floor(18 + 60 * random())::INTEGER AS age,
            floor(1 + 10 * pow(random(), 1 + draw))::INTEGER AS decile_score,
            (random() < 0.45)::INTEGER AS two_year_recid
        FROM (SELECT random() AS draw FROM range({rows}))
    """


def make(folder: Path, rows: int) -> None:
    """Writes the same made-up rows as CSV, JSON Lines and Parquet."""
    write_tables(log_table(rows), folder, ["log.csv", "log.jsonl", "log.parquet"])


def make_parts(folder: Path, rows: int, parts: int) -> None:
    """Writes such rows as Parquet parts, in folders by batch and by sex."""
    tables = f"""{log_table(rows)};
        COPY (SELECT *, rowid * {parts // 2} // {rows} AS batch FROM log)
        TO '{folder}' (FORMAT parquet, PARTITION_BY (batch, sex))
    """
    write_tables(tables, folder, [])


def make_cases(folder: Path, rows: int) -> None:
    """Writes a year of loans in order of time, and defaults for three in five, some overdue."""
    tables = f"""
        CREATE TABLE loans AS SELECT
            10000000 + range * 7919 % 89999999 AS loan,
            TIMESTAMP '2025-01-01' + to_seconds(range * 365 * 86400 // {rows}) AS "at",
            CASE WHEN random() < 0.5 THEN 'A' ELSE 'B' END AS "group",
            random() < 0.3 AS flagged
        FROM range({rows});
        CREATE TABLE defaults AS SELECT
            loan,
            least("at" + to_seconds(floor(random() * 35 * 86400)), TIMESTAMP '2025-12-31 23:00')
                AS "at"
        FROM loans WHERE random() < 0.6 ORDER BY 2
    """
    write_tables(tables, folder, ["loans.csv", "loans.parquet", "defaults.csv", "defaults.parquet"])


def join_query(folder: Path, suffix: str, threads: int) -> Query:
    """For each group, the closed cases with no default, and the flagged ones among them."""
    import duckdb

    def source(table: str, types: dict[str, str]) -> str:
        if suffix == "parquet":
            return f"read_parquet('{folder}/{table}.parquet')"
        types = {"loan": "BIGINT", "at": "TIMESTAMP"} | types
        layout = f"header = true, auto_detect = false, columns = {types}"
        return f"read_csv('{folder}/{table}.csv', {layout})"

    database = duckdb.connect(config={"threads": threads})
    query = f"""
        SELECT l."group", count(*), sum(l.flagged::INTEGER)
        FROM {source("loans", {"group": "VARCHAR", "flagged": "BOOLEAN"})} l
        ANTI JOIN {source("defaults", {})} d
            ON l.loan = d.loan AND d."at" BETWEEN l."at" AND l."at" + INTERVAL 30 DAY
        WHERE l."at" + INTERVAL 30 DAY < TIMESTAMP '2026-01-01' GROUP BY ALL
    """
    return lambda: database.execute(query).fetchall()


def make_pay(folder: Path, rows: int) -> None:
    """Writes pay to the cent in eight grades, nearly all of it distinct."""
    tables = f"""
        CREATE TABLE pay AS SELECT
            'G' || floor(8 * random())::INTEGER AS grade,
            round(20000 * exp(random() + random() + random()), 2) AS pay
        FROM range({rows})
    """
    write_tables(tables, folder, ["pay.csv", "pay.parquet"])


def medians_query(log: Path, threads: int) -> Query:
    import duckdb

    types = {"grade": "VARCHAR", "pay": "DOUBLE"}
    table = f"read_csv(?, header = true, auto_detect = false, columns = {types})"
    source = table if log.suffix == ".csv" else "read_parquet(?)"
    database = duckdb.connect(config={"threads": threads})
    query = f"SELECT grade, median(pay) FROM {source} GROUP BY ALL"
    return lambda: database.execute(query, [str(log)]).fetchall()


def duckdb_query(log: Path, threads: int) -> Query:
    import duckdb

    database = duckdb.connect(config={"threads": threads})
    source = {
        ".csv": f"read_csv(?, header = true, auto_detect = false, columns = {TYPES})",
        ".jsonl": f"read_json(?, format = 'newline_delimited', columns = {TYPES})",
        ".parquet": "read_parquet(?)",
    }[log.suffix]
    query = f"""
        SELECT race, sex, two_year_recid, count(*), sum((decile_score >= 5)::INTEGER)
        FROM {source} GROUP BY ALL
    """
    files = log / "**/*.parquet" if log.is_dir() else log
    return lambda: database.execute(query, [str(files)]).fetchall()


def polars_query(log: Path, threads: int) -> Query:
    os.environ["POLARS_MAX_THREADS"] = str(threads)
    import polars as pl

    schema = {
        name: pl.String() if kind == "VARCHAR" else pl.Int32() for name, kind in TYPES.items()
    }
    scans: dict[str, Callable[[], pl.LazyFrame]] = {
        ".csv": lambda: pl.scan_csv(log, schema=schema),
        ".jsonl": lambda: pl.scan_ndjson(log, schema=schema),
        ".parquet": lambda: pl.scan_parquet(log),
    }
    return lambda: (
        scans[log.suffix]()
        .group_by("race", "sex", "two_year_recid")
        .agg(pl.len(), (pl.col("decile_score") >= 5).sum())
        .collect(engine="streaming")
        .rows()
    )


def count(query: Query) -> None:
    """Prints the counts and what the query took, without imports and connecting."""
    wall, cpu = time.perf_counter(), time.process_time()
    cells = query()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(json.dumps({"wall": wall, "cpu": cpu, "cells": cells}))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["versions"]:
            print(f"DuckDB {version('duckdb')}, Polars {version('polars')}", end="")
        case ["make", folder, rows]:
            make(Path(folder), int(rows))
        case ["make-parts", folder, rows, parts]:
            make_parts(Path(folder), int(rows), int(parts))
        case ["make-cases", folder, rows]:
            make_cases(Path(folder), int(rows))
        case ["join", folder, suffix, threads]:
            count(join_query(Path(folder), suffix, int(threads)))
        case ["make-pay", folder, rows]:
            make_pay(Path(folder), int(rows))
        case ["medians", log, threads]:
            count(medians_query(Path(log), int(threads)))
        case [peer, log, threads]:
            count({"duckdb": duckdb_query, "polars": polars_query}[peer](Path(log), int(threads)))
        case _:
            sys.exit(__doc__)
