"""Times `fairc run` beside DuckDB and Polars on made-up logs, and measures its peak memory.

Needs Linux, GNU time, and 3 GB in the temporary folder. Fails if the counts differ.
"""

import argparse
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PEER = Path(__file__).with_name("peer.py")
SPEC = ROOT / "examples/specs/compas.fair"
PEERS = ["duckdb", "polars"]
RACES = {"African-American": "Black", "Caucasian": "White"}
# For each format, the peers to beat and by how many times.
TARGETS = {"csv": (PEERS, 2.0), "jsonl": (["duckdb"], 1.0), "parquet": (["duckdb"], 1.0)}
MEMORY_TARGET_MIB = 64
COPIES = 16

# For each measure, how many rows it counts and how many of those were flagged.
Counts = dict[str, tuple[int, int]]


@dataclass(frozen=True)
class Run:
    wall: float
    cpu: float
    counts: Counts


def output_of(command: list[str | Path], threads: int | None = None) -> str:
    """Runs a command on so many cores. The statuses 3 and 4 are verdicts of `fairc run`."""
    cores = sorted(os.sched_getaffinity(0))[:threads]
    done = subprocess.run(
        command,
        check=False,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: os.sched_setaffinity(0, cores),
    )
    if done.returncode not in (0, 3, 4):
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return done.stdout


def fairc_command(fairc: Path, log: Path, threads: int) -> list[str | Path]:
    return [fairc, "run", SPEC, log, "--format", "json", "--threads", str(threads)]


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_fairc(fairc: Path, log: Path, threads: int) -> Run:
    wall, cpu = time.perf_counter(), children_cpu()
    report = output_of(fairc_command(fairc, log, threads), threads)
    wall, cpu = time.perf_counter() - wall, children_cpu() - cpu
    counts = {}
    for measure in json.loads(report)["measures"]:
        if measure["name"].startswith(("flag_rate[", "false_alarm_rate[")):
            rows = measure["means"][0]["count"]
            counts[measure["name"]] = (rows, round(rows * measure["estimate"]))
    return Run(wall, cpu, counts)


def run_peer(python: Path, peer: str, log: Path, threads: int) -> Run:
    result = json.loads(output_of([python, PEER, peer, log, str(threads)], threads))
    counts: Counts = {}
    for race, sex, reoffended, rows, flagged in result["cells"]:
        names = [f"flag_rate[{RACES.get(race, race)}, {sex}]"]
        if race in RACES and not reoffended:
            names.append(f"false_alarm_rate[{RACES[race]}]")
        for name in names:
            before = counts.get(name, (0, 0))
            counts[name] = (before[0] + rows, before[1] + flagged)
    return Run(result["wall"], result["cpu"], counts)


def compare(fairc: Path, python: Path, log: Path, threads: int, repeats: int) -> None:
    """Prints one line of the table, from the fastest of several turns each."""
    runs: dict[str, list[Run]] = {tool: [] for tool in ["fairc", *PEERS]}
    for _ in range(repeats):
        runs["fairc"].append(run_fairc(fairc, log, threads))
        for peer in PEERS:
            runs[peer].append(run_peer(python, peer, log, threads))
    for tool, turns in runs.items():
        if any(run.counts != runs["fairc"][0].counts for run in turns):
            sys.exit(
                f"{log.name}: {tool} counts {turns[0].counts}, fairc {runs['fairc'][0].counts}"
            )
    wall = {tool: min(run.wall for run in turns) for tool, turns in runs.items()}
    cpu = {tool: min(run.cpu for run in turns) for tool, turns in runs.items()}
    rivals, target = TARGETS[log.suffix[1:]]
    ratio, cpu_ratio = (min(took[peer] for peer in rivals) / took["fairc"] for took in (wall, cpu))
    print(
        f"| {log.suffix[1:]}, {log.stat().st_size / 1e6:.0f} MB | {threads}",
        *(f"{seconds:.3f} s" for seconds in wall.values()),
        f"{ratio:.1f}",
        f"{cpu_ratio:.1f}",
        f"{target:.0f} x {'the faster' if len(rivals) > 1 else 'DuckDB'}",
        f"{'met' if ratio >= target else 'MISSED'} |",
        sep=" | ",
        flush=True,
    )


def measure_memory(fairc: Path, log: Path, rows: int) -> None:
    """Prints the peak on a CSV log, and on one with its rows many times over."""
    long_log, peak = log.with_name("long.csv"), log.with_name("peak")
    header, body = log.read_bytes().split(b"\n", 1)
    with long_log.open("wb") as file:
        file.writelines([header + b"\n", *[body] * COPIES])
    for path, events in [(log, rows), (long_log, rows * COPIES)]:
        for threads in (1, 2):
            # A child of this process would inherit its peak.
            timed: list[str | Path] = ["time", "--quiet", "--format", "%M", "--output", peak]
            report = json.loads(output_of(timed + fairc_command(fairc, path, threads)))
            if report["events"] != events:
                sys.exit(f"{path.name}: {report['events']} events, and not {events}")
            mib = int(peak.read_text()) / 1024
            print(
                f"| {path.stat().st_size / 1e6:.0f} MB | {threads} | {mib:.1f} MiB",
                f"under {MEMORY_TARGET_MIB} MiB",
                f"{'met' if mib < MEMORY_TARGET_MIB else 'MISSED'} |",
                sep=" | ",
            )


def build_fairc() -> Path:
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/fairc"


def install_peers(venv: Path) -> Path:
    python = venv / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *PEERS], check=True)
    return python


def prepare(description: str | None) -> tuple[argparse.Namespace, Path, Path]:
    """The command line's options, the built command, and a Python that has the peers."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--fairc", type=Path, help="a built command [default: build one]")
    parser.add_argument("--venv", type=Path, default=ROOT / "target/peers", help="for the peers")
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    if not shutil.which("time"):
        sys.exit("GNU time is needed: install the package `time`")
    return args, (args.fairc or build_fairc()).absolute(), install_peers(args.venv)


def main() -> None:
    args, fairc, python = prepare(__doc__)
    print(output_of([python, PEER, "versions"]), f"{args.rows:,} rows", sep=", ")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        output_of([python, PEER, "make", folder, str(args.rows)])
        print("\n| Log | Threads | fairc | DuckDB | Polars | Ratio | By CPU time | Target | |")
        print("|---" * 9 + "|")
        for suffix in TARGETS:
            for threads in (1, 2):
                compare(fairc, python, folder / f"log.{suffix}", threads, args.repeats)
        print("\nAll three gave the same counts.")
        print("\n| CSV | Threads | Peak memory | Target | |\n" + "|---" * 5 + "|")
        measure_memory(fairc, folder / "log.csv", args.rows)


if __name__ == "__main__":
    main()
