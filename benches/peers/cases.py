"""Times `fairc run` on decisions with later outcomes, beside DuckDB's join and count.

Needs Linux, GNU time, and 1 GB in the temporary folder. Fails if the counts differ.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from compare import PEER, output_of, prepare

SPEC = """
event { loan: key, at: time, group: { A, B }, flagged: bool }
event default by loan within 30 days { loan: key, at: time }
assume independent
measure flag_rate[g in group] = P(flagged | group == g)
measure false_alarms[g in group] = P(flagged | group == g and not any(default))
"""
AS_OF = "2025-12-31"
FOLLOWED_DAYS = 600


def command(fairc: Path, folder: Path, suffix: str, *flags: str) -> list[str | Path]:
    logs: list[str | Path] = [
        folder / f"loans.{suffix}",
        f"--with=default={folder}/defaults.{suffix}",
    ]
    return [fairc, "run", folder / "spec.fair", *logs, "--format", "json", *flags]


def run_fairc(
    fairc: Path, folder: Path, suffix: str, threads: int
) -> tuple[float, list[list[object]]]:
    """The seconds, and the counts in the form of DuckDB's."""
    start = time.perf_counter()
    flags = ("--as-of", AS_OF, "--threads", str(threads))
    report = json.loads(output_of(command(fairc, folder, suffix, *flags), threads))
    seconds, cells = time.perf_counter() - start, []
    for measure in report["measures"][2:]:
        rows = measure["means"][0]["count"]
        cells.append([measure["index"]["group"], rows, round(rows * measure["estimate"])])
    return seconds, cells


def compare(
    fairc: Path, python: Path, folder: Path, suffix: str, threads: int, repeats: int
) -> list[float]:
    """The least seconds of fairc and of DuckDB."""
    own, peer = [], []
    for _ in range(repeats):
        seconds, cells = run_fairc(fairc, folder, suffix, threads)
        joined = json.loads(
            output_of([python, PEER, "join", folder, suffix, str(threads)], threads)
        )
        if sorted(joined["cells"]) != cells:
            sys.exit(f"DuckDB counts {joined['cells']}, fairc {cells}")
        own.append(seconds)
        peer.append(joined["wall"])
    return [min(own), min(peer)]


def peak_bytes(fairc: Path, folder: Path) -> int:
    timed: list[str | Path] = ["time", "--quiet", "--format", "%M", "--output", folder / "peak"]
    output_of(timed + command(fairc, folder, "csv", "--as-of", AS_OF))
    return int((folder / "peak").read_text()) * 1024


def followed_peaks(fairc: Path, folder: Path) -> list[float]:
    """The peak in MiB after a tenth of the days and after all, at 5,000 loans a day."""
    loans, defaults, peaks = folder / "loans.log", folder / "defaults.log", []
    loans.write_text("loan,at,group,flagged\n")
    defaults.write_text("loan,at\n")
    flags = ("--follow", "--as-of", "latest")
    with subprocess.Popen(command(fairc, folder, "log", *flags), stdout=subprocess.DEVNULL) as run:
        for day in range(1, FOLLOWED_DAYS + 1):
            at, ids = 1_600_000_000 + day * 86_400, range(day * 5000, (day + 1) * 5000)
            with loans.open("a") as log:
                log.writelines(f"{i},{at},{'AB'[i % 2]},{i % 3 == 0}\n" for i in ids)
            with defaults.open("a") as log:
                log.writelines(f"{i - 50_000},{at}\n" for i in ids[::2])
            time.sleep(0.02)
            if day in (FOLLOWED_DAYS // 10, FOLLOWED_DAYS):
                status = Path(f"/proc/{run.pid}/status").read_text()
                peaks.append(int(status.split("VmHWM:")[1].split()[0]) / 1024)
        os.kill(run.pid, signal.SIGINT)
    return peaks


def main() -> None:
    args, fairc, python = prepare(__doc__)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "spec.fair").write_text(SPEC)
        output_of([python, PEER, "make-cases", folder, str(args.rows // 10)])
        tenth = compare(fairc, python, folder, "csv", 2, args.repeats)[0]
        output_of([python, PEER, "make-cases", folder, str(args.rows)])
        print("| Logs | Threads | fairc | DuckDB | Times as fast |\n" + "|---" * 5 + "|")
        took = {}
        for suffix in ("csv", "parquet"):
            for threads in (1, 2):
                own, peer = compare(fairc, python, folder, suffix, threads, args.repeats)
                took[suffix, threads] = own
                print(
                    f"| {suffix} | {threads} | {own:.2f} s | {peer:.2f} s | {peer / own:.2f} |",
                    flush=True,
                )
        print(f"\nTen times the rows take {took['csv', 2] / tenth:.1f} times as long.")
        print(f"The peak is {peak_bytes(fairc, folder) / args.rows:.0f} bytes for each open case.")
        early, late = followed_peaks(fairc, folder)
        print(
            f"Following, the peak is {early:.1f} MiB, and {late:.1f} MiB after ten times the rows."
        )


if __name__ == "__main__":
    main()
