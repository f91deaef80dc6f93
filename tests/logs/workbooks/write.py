"""Writes the workbooks in this folder. Needs openpyxl and LibreOffice.

openpyxl stores no results of formulas. LibreOffice computes them, and saves each format.
"""

import subprocess
from datetime import date, datetime
from pathlib import Path

import openpyxl

FOLDER = Path(__file__).parent
SHEETS = {
    "Notes": [["Made up for tests"], [], ["sex", "is F or M"]],
    "Staff": [
        [None, "Staff, 2026"],
        [],
        [None, "sex", "hired", "raise", "base", "Annual\npay", "stayed", "id", "level"],
        [None, "F", date(2026, 3, 4), 0.07, 40000, "=E4*(1+D4)", True, 7, 1.234],
        [None, "M", datetime(2026, 3, 14, 14, 5), 0.125, 60000, "=E5*(1+D5)", False, "007", 2],
        [None, "F", date(2025, 12, 31), -0.005, 50000, "=E6*(1+D6)", "=E6>0", 2**60, "=NA()"],
    ],
    "Broken": [
        ["team", "share", "note", "fee"],
        ["A", "=1/2", "two\nlines", 10],
        ["B", "=1/0", 'a "quote", & more', 20],
        ["=B3", 0.25, None, 30],
    ],
    "2025": [["year", "ok"], [2025, 1], [2025, 0]],
    "2026": [["year", "ok"], [2026, 1], [2026, 1], [2026, 0]],
    "Form": [
        ["person.région", "approved", "amount", "age"],
        ["Süd", True, 1250.5, 30],
        ["Nord", False, 80.25, None],
        ["Süd", False, 2000, 41],
        ["Nord", True, 0.75, 25],
        ["Süd", True, 1234.5, 64],
    ],
}
FORMATS = {
    ("Staff", "D4:D6"): "0.0%",
    ("Staff", "E4:F6"): "[$$-409]#,##0.00",
    ("Broken", "D2:D3"): "#,##0 [$€-407]",
    ("Broken", "D4:D4"): "[$£-809]#,##0",
}

workbook = openpyxl.Workbook()
workbook.remove(workbook.active)
for name, rows in SHEETS.items():
    sheet = workbook.create_sheet(name)
    for row in rows:
        sheet.append(row)
for (name, cells), code in FORMATS.items():
    for row in workbook[name][cells]:
        for cell in row:
            cell.number_format = code
source = FOLDER / "unsolved.xlsx"
workbook.save(source)

for ending in ("xlsx", "xls", "ods"):
    scratch = FOLDER / "converted"
    command = ["soffice", "--headless", "--convert-to", ending, "--outdir", scratch, source]
    subprocess.run(command, check=True)
    (scratch / f"unsolved.{ending}").rename(FOLDER / f"staff.{ending}")
    scratch.rmdir()
