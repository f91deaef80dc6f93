import math

import pytest
from fairc import Monitor
from support import PARITY

SPEC = """
    event { group: { A, B }, granted: bool }
    assume independent
    confidence 95% pointwise
    measure rate[g in group] = P(granted | group == g)
    measure impact = rate[A] / rate[B]
    require fair: impact < 1.25
"""


@pytest.fixture
def report():
    return Monitor(SPEC).update({"group": list("AAABBB"), "granted": [1, 1, 1, 0, 0, 0]}).report()


def test_to_pandas(report):
    frame = report.to_pandas()
    assert list(frame.columns) == ["estimate", "low", "high", "count"]
    assert list(frame.loc["rate[A]"]) == pytest.approx([1, 0.025 ** (1 / 3), 1, 3])
    assert math.isnan(frame.loc["impact", "estimate"]) and frame.loc["impact", "high"] == math.inf
    assert report.verdicts == {"fair": "undecided"}


def test_views(report):
    assert "[0.2924, 1.0000]" in str(report) and "\x1b" not in str(report)
    assert "<td>rate[B]</td><td>0.0000</td><td>[0.0000, 0.7076]</td>" in report._repr_html_()
    assert "The requirement is undecided" in report.to_html()


def test_the_notebook_view_escapes_the_spec():
    spec = "event { x: int in [0, 9] } assume independent measure m = P(x<3) require r: m<0.5"
    view = Monitor(spec).report()._repr_html_()
    assert "x &lt; 3" in view and "x <" not in view


def test_a_report_is_of_its_own_moment():
    monitor = Monitor(PARITY).update({"group": ["A", "B"] * 500, "granted": [1, 0] * 500})
    report = monitor.report()
    monitor.observe(group="A", granted=False)
    assert report.to_dict()["events"] == 1000
    assert "1,000 events" in report.to_html() and 'class="band" d=' in report.to_html()
