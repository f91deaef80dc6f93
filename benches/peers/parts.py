"""Times `fairc run` on a folder of 10,000 Parquet parts, beside DuckDB.

Needs Linux and GNU time. Fails if the counts differ.
"""

import sys
import tempfile
from pathlib import Path

from compare import PEER, output_of, prepare, run_fairc, run_peer

PARTS = 10_000


def main() -> None:
    args, fairc, python = prepare(__doc__)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / "log.parquet"
        output_of([python, PEER, "make-parts", folder, str(args.rows), str(PARTS)])
        print(f"{len(list(folder.rglob('*.parquet'))):,} parts, {args.rows:,} rows\n")
        print("| Threads | fairc | DuckDB | Times as fast (target 1) |\n" + "|---" * 4 + "|")
        for threads in (1, 2):
            turns = [
                (run_fairc(fairc, folder, threads), run_peer(python, "duckdb", folder, threads))
                for _ in range(args.repeats)
            ]
            if any(own.counts != peer.counts for own, peer in turns):
                sys.exit(f"the counts differ: {turns[0]}")
            own, peer = (min(turn[tool].wall for turn in turns) for tool in (0, 1))
            print(f"| {threads} | {own:.2f} s | {peer:.2f} s | {peer / own:.1f} |", flush=True)


if __name__ == "__main__":
    main()
