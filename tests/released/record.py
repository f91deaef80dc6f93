"""Records the behaviour of a release. Run it where the wheel of that release is installed."""

import csv
import gzip
import json
import pickle
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import fairc
import pyarrow
import pyarrow.csv
import pyarrow.parquet

HERE = Path(__file__).parent
FILES = HERE / "files"
COMMAND = Path(sys.executable).with_name("fairc")
COMMANDS = "init check run merge compile explain plan simulate eval calibrate completions"
#: A state holds its logs' paths, so it is saved in a folder with a neutral name.
STATE_FOLDER = Path("/srv/audit")


def run(arguments, folder):
    command = [COMMAND, *arguments.split()]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def loan(draw):
    sex = draw.choice(["Female", "Male"])
    return {
        "race": draw.choice(["African-American", "B", "Caucasian", "Caucasian", "Asian"]),
        "sex": sex,
        "region": f"R{draw.randrange(20)}",
        "decile": draw.randint(1, 10),
        "income": None if draw.random() < 0.1 else round(draw.uniform(1e4, 1.5e5), 2),
        "approved": draw.random() < (0.8 if sex == "Male" else 0.4),
        "repaid": draw.random() < 0.7,
        **{name: round(draw.uniform(0, 0.1 * top), 3) for top, name in enumerate("abc", 1)},
    }


def write_logs():
    draw = random.Random(1)
    loans = [loan(draw) for _ in range(1200)]
    with open(FILES / "loans.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(loans[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(loans)
    lines = "".join(json.dumps(row) + "\n" for row in loans[:800])
    (FILES / "loans.jsonl.gz").write_bytes(gzip.compress(lines.encode(), mtime=0))
    (FILES / "chain.csv").write_text(run("simulate chain.toml --events 3000", FILES).stdout)
    (FILES / "counted.txt").write_bytes("Übersicht\nyes;3,0;40\nno;7;60\n".encode("cp1252"))

    # The columns that the spec reads come after the sixteenth.
    wide = {f"extra{i}": [(row * i) % 7 for row in range(900)] for i in range(18)}
    wide["ok"] = [draw.random() < 0.3 for _ in range(900)]
    wide["size"] = [draw.randrange(10) for _ in range(900)]
    pyarrow.parquet.write_table(pyarrow.table(wide), FILES / "wide.parquet", row_group_size=400)
    wide["extra0"][0], wide["size"][500] = 1, 99
    pyarrow.parquet.write_table(pyarrow.table(wide), FILES / "wide-bad.parquet", row_group_size=400)


def write_states():
    for state in FILES.glob("*.state"):
        state.unlink()
    shutil.copytree(FILES, STATE_FOLDER)
    for log, length in [("loans.csv", 701), ("chain.csv", 1501)]:
        lines = (FILES / log).read_text().splitlines(keepends=True)
        (STATE_FOLDER / log).write_text("".join(lines[:length]))
    first_rows = pyarrow.parquet.read_table(FILES / "wide.parquet").slice(0, 600)
    pyarrow.parquet.write_table(first_rows, STATE_FOLDER / "wide.parquet")
    for name in ["loans", "names", "sums", "groups", "windows"]:
        run(f"run {name}.fair loans.csv --state {name}-v1.state", STATE_FOLDER)
    run("run chain.fair chain.csv --state chain-v1.state --method classic --seed 7", STATE_FOLDER)
    run("run wide.fair wide.parquet --state wide-v1.state", STATE_FOLDER)
    run("run wide.fair wide-bad.parquet --state wide-bad-v1.state", STATE_FOLDER)

    module = run("compile windows.fair", STATE_FOLDER).stdout
    (HERE / "programs/windows_v1.rs.gz").write_bytes(gzip.compress(module.encode(), mtime=0))
    for path in [HERE / "programs/user.rs", FILES / "loans.csv", FILES / "chain.csv"]:
        shutil.copy(path, STATE_FOLDER)
    (STATE_FOLDER / "windows_v1.rs").write_text(module)
    (STATE_FOLDER / "windows.rs").write_text(module)
    for name, flags in [("loans", ""), ("names", ""), ("chain", "--method classic")]:
        run(f"compile {name}.fair -o {name}.rs {flags}", STATE_FOLDER)
    subprocess.run(["rustc", "--edition=2021", "user.rs"], cwd=STATE_FOLDER, check=True)
    subprocess.run(["./user", "generated-v1.state"], cwd=STATE_FOLDER, check=True)

    monitor = fairc.Monitor((FILES / "loans.fair").read_text())
    monitor.update(pyarrow.csv.read_csv(FILES / "loans.csv").slice(700))
    monitor.save(STATE_FOLDER / "python-v1.state")
    (FILES / "monitor-v1.pickle").write_bytes(pickle.dumps(monitor, protocol=4))
    for state in STATE_FOLDER.glob("*-v1.state"):
        shutil.copy(state, FILES)
    shutil.rmtree(STATE_FOLDER)


def record(line):
    mode, steps = line.split(" ", 1)
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(FILES, folder, dirs_exist_ok=True)
        finished = [run(step, folder) for step in steps.split(" && ")][-1]
    printed = "" if mode == "status" else finished.stdout
    return json.dumps({"line": line, "status": finished.returncode, "printed": printed}) + "\n"


def flags(command):
    options = re.findall(r"^ +(?:(-\w), )?(--[\w-]+)", run(f"{command} -h", FILES).stdout, re.M)
    return [flag for option in options for flag in option if flag]


write_logs()
write_states()
lines = (HERE / "commands.txt").read_text().splitlines()
records = [record(line) for line in lines if line and not line.startswith("#")]
(HERE / "recorded.jsonl").write_text("".join(records))
all_flags = {command: flags(command) for command in COMMANDS.split()}
(HERE / "flags.json").write_text(json.dumps(all_flags) + "\n")
