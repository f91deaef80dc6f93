"""Every way to hold a table gives the same answer, or an error that names the cause."""

from datetime import date
from decimal import Decimal
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from fairc import DataError, Monitor
from support import PARITY, TABLE, estimates

GROUPS, GRANTED = TABLE.values()
OPTIONAL = PARITY.replace("group: ", "group: optional ")


@pytest.mark.parametrize(
    "frame",
    [
        TABLE,
        {"group": np.array(GROUPS), "granted": np.array(GRANTED), "unused": object()},
        {"group": pl.Series(GROUPS), "granted": pa.chunked_array([GRANTED[:1], GRANTED[1:]])},
        pd.DataFrame(TABLE),
        pd.DataFrame(TABLE).astype(object),
        pd.DataFrame(TABLE).convert_dtypes(),
        pd.DataFrame(TABLE).convert_dtypes(dtype_backend="pyarrow"),
        pd.DataFrame(TABLE).astype("category"),
        pd.DataFrame({**TABLE, "group": pd.Categorical(GROUPS, ["unused", "B", "A"])}),
        pd.DataFrame(TABLE).set_index("group"),
        pd.DataFrame({**TABLE, "unused": [1, "a", object(), 2j], 7: 0}),
        pd.DataFrame({" Group": ["a", " A", "b ", "B"], "GRANTED": GRANTED}),
        pd.concat([pd.DataFrame(TABLE)] * 2, axis="columns"),
        pd.DataFrame(TABLE).loc[[0, 0, 1, 1, 2, 2, 3, 3]].iloc[::-2],
        pl.DataFrame(TABLE),
        pl.DataFrame(TABLE).cast({"group": pl.Categorical}),
        pl.DataFrame(TABLE).cast({"group": pl.Enum(["B", "unused", "A"])}),
        pl.DataFrame({**TABLE, "unused": [object()] * 4, "empty": [None] * 4}),
        pa.table(TABLE),
        pa.record_batch(TABLE),
        pa.table({"group": ["C", *GROUPS], "granted": [None, *GRANTED]})[1:],
        pa.concat_tables([pa.table(TABLE)[:3], pa.table(TABLE)[:0], pa.table(TABLE)[3:]]),
    ],
)
def test_kinds_of_frame(frame):
    assert estimates(Monitor(PARITY).update(frame)) == {"parity": 0.5}


@pytest.mark.parametrize(
    "granted",
    [
        ["yes", "Yes", "Y", "no"],
        ["1", "1.0", "TRUE", "0"],
        [1.0, 1.0, 1.0, 0.0],
        [1, "yes", True, 0.0],
        [np.True_, np.int8(1), Decimal(1), b"no"],
        [Decimal("1.0"), Decimal(1), Decimal(1), Decimal(0)],
        *(np.array([1, 1, 1, 0], dtype) for dtype in ["u1", "i8", "u8", "f2", "f4"]),
    ],
)
def test_truth_values(granted):
    frame = pd.DataFrame({"group": GROUPS, "granted": granted})
    assert estimates(Monitor(PARITY).update(frame)) == {"parity": 0.5}
    one_by_one = Monitor(PARITY)
    for group, value in zip(GROUPS, granted, strict=True):
        one_by_one.observe(group=group, granted=value)
    assert estimates(one_by_one) == {"parity": 0.5}


@pytest.mark.parametrize("groups", [[1, 1, 2, 2], [1.0, 1.0, 2.0, 2.0], ["1", 1, 2.0, "2.0"]])
def test_coded_groups(groups):
    monitor = Monitor(PARITY.replace("{ A, B }", '{ A = "1", B = "2" }'))
    assert estimates(monitor.update({"group": groups, "granted": GRANTED})) == {"parity": 0.5}


@pytest.mark.parametrize("hold", [list, partial(pd.Series, dtype=object), pd.Categorical])
@pytest.mark.parametrize(("a", "b"), [(0.5, True), (2, np.True_), (date(2020, 1, 1), 3)])
def test_a_mixture_is_not_forced_into_one_type(hold, a, b):
    spec = PARITY.replace("{ A, B }", f'{{ A = "{a}", B = "{b}" }}')
    frame = {"group": hold([a, a, b, b]), "granted": GRANTED}
    assert estimates(Monitor(spec).update(frame)) == {"parity": 0.5}


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("granted", [GRANTED, [1, "yes", True, 0.0], ["1", "y", "T", "0"]])
def test_long_columns_of_repeated_objects(step, granted):
    columns = {"group": [*GROUPS, None, np.nan] * 500, "granted": [*granted, *granted[:2]] * 500}
    frame = pd.DataFrame(columns, dtype=object)[::step]
    monitor = Monitor(OPTIONAL).update(frame)
    assert estimates(monitor) == {"parity": 0.5}
    assert monitor.report().to_dict()["missing"] == {"group": 1000}
    with pytest.raises(DataError, match=f"row {5 if step == 1 else 1},.*missing"):
        Monitor(PARITY).update(frame)


def test_a_long_code_keeps_its_digits():
    a, b = 2**53, 2**53 + 1
    spec = PARITY.replace("{ A, B }", f'{{ A = "{a}", B = "{b}" }}')
    for groups in ([a, a, b, b], [float(a), a, b, b], pd.array([a, a, b, b], "UInt64")):
        monitor = Monitor(spec).update({"group": groups, "granted": GRANTED})
        assert estimates(monitor) == {"parity": 0.5}


def test_bands_made_by_cut():
    spec = PARITY.replace("{ A, B }", '{ A = "(0, 25]", B = "(25, 99]" }')
    frame = pd.DataFrame({"group": pd.cut([18, 25, 26, 70], [0, 25, 99]), "granted": GRANTED})
    assert estimates(Monitor(spec).update(frame)) == {"parity": 0.5}
    assert estimates(Monitor(spec).update(frame.set_index("group"))) == {"parity": 0.5}


def test_a_number_among_text_keeps_its_value():
    spec = "event { x: real in [0, 9999] } assume independent measure mean = E(x)"
    monitor = Monitor(spec).update({"x": [1.125, "2,000.5", Decimal("0.125"), np.float32(0.25)]})
    assert estimates(monitor)["mean"] == pytest.approx(2002 / 4)
    with pytest.raises(DataError, match="row 2.*decimal mark"):
        Monitor(spec).update({"x": ["2,5", 1.125]})


@pytest.mark.parametrize("dtype", ["Int8", "UInt64", "Float32", "boolean", "string", float])
def test_nullable_types(dtype):
    """A row with no truth counts towards parity, and not towards the true positive rates."""
    spec = """
        event { group: { A, B }, truth: optional bool, granted: bool }
        assume independent
        measure parity = P(granted | A) - P(granted | B)
        measure gap = P(granted | A and truth) - P(granted | B and truth)
    """
    truth = pd.Series([1, 1, None, 1], dtype=dtype)
    frame = pd.DataFrame({"group": list("AAAB"), "truth": truth, "granted": [1, 0, 1, 1]})
    for held in (frame, pl.from_pandas(frame), pa.Table.from_pandas(frame)):
        monitor = Monitor(spec).update(held)
        assert estimates(monitor) == pytest.approx({"parity": -1 / 3, "gap": -0.5})
        assert monitor.report().to_dict()["missing"] == {"truth": 1}


def test_frames_add_up_as_one():
    monitor = Monitor(PARITY).update({"group": ["A", "B"], "granted": [1, 0]})
    monitor.update(pl.DataFrame({"granted": [False] * 3 + [True], "group": list("AAAB")}))
    assert estimates(monitor) == {"parity": -0.25}


@pytest.mark.parametrize("column", [{"y": [1]}, {"x": ["1,234"]}, {"x": [-1]}, {"x": [None]}])
def test_advice_names_no_flag(column):
    monitor = Monitor("event { x: real in [0, 9999] } assume independent measure mean = E(x)")
    with pytest.raises(DataError, match="help") as refusal:
        monitor.update(column)
    assert "--" not in str(refusal.value)


@pytest.mark.parametrize("blank", [None, float("nan"), pd.NA, pd.NaT, "", "N/A", "?"])
@pytest.mark.parametrize("dtype", [object, "category"])
def test_missing_values(blank, dtype):
    frame = pd.DataFrame({"group": [*GROUPS, blank], "granted": [1, 0, 1, 1, 1]}, dtype=dtype)
    with pytest.raises(DataError, match=r"row 5.*group"):
        Monitor(PARITY).update(frame)
    monitor = Monitor(OPTIONAL).update(frame)
    monitor.observe(group=blank, granted=True)
    assert estimates(monitor) == {"parity": -0.5}
    assert monitor.report().to_dict()["missing"] == {"group": 2}


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_column_with_no_value_at_all(kind):
    monitor = Monitor(OPTIONAL).update(kind({"group": [None] * 2000, "granted": GRANTED * 500}))
    assert monitor.report().to_dict()["missing"] == {"group": 2000}


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
def test_nested_columns(kind):
    monitor = Monitor(PARITY.replace("{ A, B }", '{ A, B } from "person.group"'))
    people = [{"group": group} for group in GROUPS]
    frame = kind({"person": people * 500, "granted": GRANTED * 500})
    assert estimates(monitor.update(frame)) == {"parity": 0.5}


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("rows", [0, 4])
def test_a_missing_column_lists_those_there_are(kind, rows):
    with pytest.raises(DataError, match=r"group.*team.*granted"):
        Monitor(PARITY).update(kind({"team": GROUPS[:rows], "granted": GRANTED[:rows]}))


def test_a_refused_frame_changes_nothing():
    monitor = Monitor(PARITY).update(TABLE)
    before = monitor.report().to_dict()
    rows = 200_000
    with pytest.raises(DataError, match=r'(?s)row 200001.*on_bad_row="skip"'):
        monitor.update({"group": ["A"] * rows + ["C"], "granted": [0] * (rows + 1)})

    def breaks_off():
        yield pa.record_batch(TABLE)
        raise OSError("the network is down")

    with pytest.raises(DataError, match="the network is down"):
        monitor.update(pa.RecordBatchReader.from_batches(pa.table(TABLE).schema, breaks_off()))
    assert monitor.report().to_dict() == before


def test_no_window_spans_a_skipped_row():
    spec = "event { s: { A, B } } assume markov measure stay = P(A -> A)"
    monitor = Monitor(spec).update({"s": ["A", "A", "C", "A", "B"]}, on_bad_row="skip")
    report = monitor.report().to_dict()
    assert (report["events"], report["skipped"], estimates(monitor)) == (4, 1, {"stay": 0.5})
    assert list(report["skipped_because"].values()) == [1]


@pytest.mark.parametrize("count", [-1, 0.5, None, "many", float("inf")])
def test_a_bad_count_is_a_bad_row(count):
    with pytest.raises(DataError, match='row 4, column "n"'):
        Monitor(PARITY).update({**TABLE, "n": [1, 1, 1, count]}, count="n")


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_counted_rows(kind):
    frame = kind({"group": GROUPS, "granted": [1, 0, 1, 0], "n": [30, 10, 10, 30]})
    monitor = Monitor(PARITY).update(frame, count="n")
    assert (monitor.report().to_dict()["events"], estimates(monitor)) == (80, {"parity": 0.5})
    with pytest.raises(ValueError, match="independent"):
        Monitor(PARITY.replace("independent", "nothing")).update(frame, count="n")


@pytest.mark.parametrize(
    ("frame", "error", "words"),
    [
        ("log.csv", TypeError, "expected a pandas"),
        (pl.LazyFrame(TABLE), TypeError, "LazyFrame"),
        (pd.Series(GROUPS), DataError, "not a table"),
        ({"group": "AB", "granted": [1, 0]}, TypeError, "`group` should be a sequence"),
        ({"group": GROUPS, "granted": [1]}, DataError, "`granted` has 1"),
        ({"group": GROUPS, "granted": [[1]] * 4}, DataError, "granted"),
        ({"group": GROUPS, "granted": [object()] * 4}, DataError, "granted"),
        ({"group": GROUPS, "granted": [1, 1, 0, b"\xff"]}, DataError, "granted"),
        ({"group": ["\ud800"] * 4, "granted": GRANTED}, DataError, "group"),
        (pl.DataFrame(TABLE).cast({"granted": pl.Int128}), DataError, "granted.*Int128"),
        ({"group": GROUPS, "granted": [1, 1, 0.7, 0]}, DataError, "row 3"),
        (pd.DataFrame([["A", 1, 0]], columns=["group", "granted", "granted"]), DataError, "row 1"),
    ],
)
def test_what_cannot_be_read(frame, error, words):
    with pytest.raises(error, match=words):
        Monitor(PARITY).update(frame)


NESTED = """
event { sex: optional { F, M } from "user.sex" }
assume independent
measure known = P(not missing(sex))
"""


@pytest.mark.parametrize(
    ("users", "known"),
    [([{"sex": "F"}, None], 0.5), ([{}, {}], 0), ([None, None], 0), ([{"sex": None}, {}], 0)],
)
@pytest.mark.parametrize("kind", [dict, pd.DataFrame])
def test_a_struct_may_be_empty_or_all_null(kind, users, known):
    frame = kind({"user": users})
    assert estimates(Monitor(NESTED).update(frame)) == {"known": known}


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
def test_an_item_of_a_list(kind):
    spec = """event { x: optional int in [0, 9] from "features.1" }
        assume independent measure mean = E(x)"""
    frame = kind({"features": [[9, 1], [9], None, [9, 4, 9]]})
    assert estimates(Monitor(spec).update(frame)) == {"mean": 2.5}


def test_money_and_codes_for_a_missing_value():
    spec = "event { pay: optional real in [0, 1e6] } assume independent measure mean = E(pay)"
    frame = {"pay": ["$40,000", "Exempt", "$60,000.00", "-999"]}
    with pytest.raises(DataError, match=r'pass missing=\["Exempt"\]'):
        Monitor(spec).update(frame)
    assert estimates(Monitor(spec).update(frame, missing=["Exempt", -999])) == {"mean": 50_000}
    with pytest.raises(DataError, match="is not in £"):
        Monitor(spec).update({"pay": ["£5", "$5"]})


def test_a_summary_table():
    spec = "event { hired: bool } assume independent measure rate = P(hired)"
    frame = pd.DataFrame({"applicants": [200, 120], "hired": [90, 30]})
    monitor = Monitor(spec).update(frame, count="applicants", of_which="hired")
    assert estimates(monitor) == {"rate": 120 / 320}
    with pytest.raises(ValueError, match="of_which needs another column"):
        Monitor(spec).update(frame, of_which="hired")
