"""Times medians by group in `fairc run`, beside DuckDB's exact `median`.

Needs Linux and GNU time. Fails if the medians differ by more than rounding.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

from compare import PEER, output_of, prepare

SPEC = """
event { grade: { G0, G1, G2, G3, G4, G5, G6, G7 }, pay: real in [0, 10000000] }
assume independent
measure middle[g in grade] = median(pay | grade == g)
"""


def run_fairc(fairc: Path, log: Path, threads: int) -> tuple[float, float, list[float]]:
    """The seconds, the peak in MiB, and the medians."""
    spec, peak = log.with_name("spec.fair"), log.with_name("peak")
    timed: list[str | Path] = ["time", "--quiet", "--format", "%M", "--output", peak, fairc, "run"]
    start = time.perf_counter()
    report = output_of([*timed, spec, log, "--format=json", f"--threads={threads}"], threads)
    seconds = time.perf_counter() - start
    medians = [measure["estimate"] for measure in json.loads(report)["measures"]]
    return seconds, int(peak.read_text()) / 1024, medians


def compare(fairc: Path, python: Path, log: Path, threads: int, repeats: int) -> None:
    own, peaks, peer = [], [], []
    for _ in range(repeats):
        seconds, peak, medians = run_fairc(fairc, log, threads)
        exact = json.loads(output_of([python, PEER, "medians", log, str(threads)], threads))
        pairs = zip(medians, sorted(exact["cells"]), strict=True)
        if any(abs(median / cell[1] - 1) > 1e-4 for median, cell in pairs):
            sys.exit(f"DuckDB gives {exact['cells']}, fairc {medians}")
        own.append(seconds)
        peaks.append(peak)
        peer.append(exact["wall"])
    cells = [f"{min(own):.2f} s", f"{min(peer):.2f} s", f"{min(peer) / min(own):.2f}"]
    print(f"| {log.name}", threads, *cells, f"{max(peaks):.0f} MiB |", sep=" | ", flush=True)


def main() -> None:
    args, fairc, python = prepare(__doc__)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "spec.fair").write_text(SPEC)
        output_of([python, PEER, "make-pay", folder, str(args.rows)])
        print("| Log | Threads | fairc | DuckDB | Times as fast | Peak |\n" + "|---" * 6 + "|")
        for log in ("pay.csv", "pay.parquet"):
            for threads in (1, 2):
                compare(fairc, python, folder / log, threads, args.repeats)


if __name__ == "__main__":
    main()
