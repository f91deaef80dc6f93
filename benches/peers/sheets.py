"""Measures `fairc run` on a sheet of a million rows, in which each row has text of its own.

Needs Linux and GNU time. Fails if a count is wrong.
"""

import json
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from compare import output_of, prepare

ROWS = 1_000_000
TARGET_MIB = 512
NAMES = ["name", "sex", "pay", "age", "hired"]
SPEC = """
event { sex: { F, M }, pay: real in [0, 200000], hired: bool }
assume independent
measure rate = P(hired | F)
measure mean_pay = E(pay)
"""
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

Row = Sequence[str | int]


def rows() -> Iterator[Row]:
    """Every other row is a woman's, and half of those say hired."""
    yield NAMES
    for at in range(ROWS):
        name = f"Person {at * 7919 % 1_000_003} of the staff"
        yield [name, "FM"[at % 2], 20_000 + at * 31 % 99_991, 18 + at % 47, int(at % 4 == 0)]


def write_archive(path: Path, parts: dict[str, Iterable[str]]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in parts.items():
            with archive.open(name, "w") as part:
                part.writelines(piece.encode() for piece in pieces)


def write_xlsx(path: Path) -> None:
    """With all text in the table of shared strings, as Excel writes it."""
    strings: dict[str, int] = {}

    def cell(place: str, value: str | int) -> str:
        if isinstance(value, str):
            return f'<c r="{place}" t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
        return f'<c r="{place}"><v>{value}</v></c>'

    def sheet() -> Iterator[str]:
        yield "<worksheet><sheetData>"
        for at, row in enumerate(rows(), 1):
            cells = (cell(f"{'ABCDE'[column]}{at}", value) for column, value in enumerate(row))
            yield f'<row r="{at}">{"".join(cells)}</row>'
        yield "</sheetData></worksheet>"

    def shared() -> Iterator[str]:
        yield "<sst>"
        yield from (f"<si><t>{text}</t></si>" for text in strings)
        yield "</sst>"

    def relation(kind: str, target: str) -> list[str]:
        link = f'<Relationship Id="a" Type="{RELATIONS}/{kind}" Target="{target}"/>'
        return [f"<Relationships>{link}</Relationships>"]

    sheets = '<sheets><sheet name="Staff" r:id="a"/></sheets>'
    parts: dict[str, Iterable[str]] = {
        "[Content_Types].xml": ["<Types/>"],
        "_rels/.rels": relation("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": relation("worksheet", "worksheets/staff.xml"),
        "xl/workbook.xml": [f'<workbook xmlns:r="{RELATIONS}">{sheets}</workbook>'],
        "xl/worksheets/staff.xml": sheet(),
        "xl/sharedStrings.xml": shared(),
    }
    write_archive(path, parts)


def write_ods(path: Path) -> None:
    def cell(value: str | int) -> str:
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    def content() -> Iterator[str]:
        yield '<office:body><table:table table:name="Staff">'
        for row in rows():
            yield f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        yield "</table:table></office:body>"

    write_archive(path, {"META-INF/manifest.xml": ["<manifest/>"], "content.xml": content()})


def main() -> None:
    _, fairc, _ = prepare(__doc__)
    print(f"| Workbook | Time | Peak memory (target {TARGET_MIB} MiB) |\n" + "|---" * 3 + "|")
    with tempfile.TemporaryDirectory() as name:
        spec, peak = Path(name) / "spec.fair", Path(name) / "peak"
        spec.write_text(SPEC)
        for ending, write in [("xlsx", write_xlsx), ("ods", write_ods)]:
            log = Path(name) / f"staff.{ending}"
            write(log)
            timed: list[str | Path] = ["time", "--quiet", "--format", "%M", "--output", peak]
            start = time.perf_counter()
            report = json.loads(output_of([*timed, fairc, "run", spec, log, "--format=json"]))
            seconds = time.perf_counter() - start
            if (report["events"], report["measures"][0]["estimate"]) != (ROWS, 0.5):
                sys.exit(f"{log.name} gives {report}")
            print(f"| .{ending} | {seconds:.1f} s | {int(peak.read_text()) / 1024:.0f} MiB |")


if __name__ == "__main__":
    main()
