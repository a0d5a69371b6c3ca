"""Holds the algorithms for orders against the public sets.

    python bench/orders_published.py DATA [--time-limit S] [--sets SET...]

Fails if a lower bound, with or without preemption, exceeds a published schedule's cost, or if a
result does not pass `schedbound verify`. The coflow trace has no published value.
"""

import argparse
import csv
import math
import sys
import tempfile
from pathlib import Path

from harness import Columns, Word, read_columns, report, schedbound

FORMATS = {"yu-li": "csv", "framinan": "open-shop", "coflow": "coflow"}


def solve(*words: Word) -> Columns:
    """A run of `greedy-lp` may time out, so the exit status may be 1."""
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "results.h5"
        done = schedbound("run", *words, "--algorithm=all", "-o", output, status=None)
        if done.returncode > 1:
            sys.exit(done.stderr)
        schedbound("verify", output)
        return read_columns(output)


def published_values(path: Path) -> dict[str, float]:
    if not path.exists():
        return {}
    with path.open() as file:
        rows = list(csv.DictReader(file))
    return {row["file"]: float(row.get("optimum") or row["best_known"]) for row in rows}


def count_faults(label: str, columns: Columns, published: dict[str, float]) -> int:
    files = [Path(columns["instances/source"][k]).name for k in columns["runs/instance"]]
    fields = (columns[f"runs/{name}"] for name in ("algorithm", "status", "lower_bound"))
    faults = 0
    finished = {"greedy-lp": 0, "best": 0}
    for file, algorithm, status, bound in zip(files, *fields, strict=True):
        finished[algorithm] += status in ("optimal", "feasible")
        if status == "error" or bound > published.get(file, math.inf):
            print(f"  {file}: {algorithm} ends as {status}, with the bound {bound}")
            faults += 1
    for algorithm, count in finished.items():
        report(f"{label}: checked schedules of {algorithm}, of {len(set(files))}", count)
    report(f"{label}: errors, and bounds above a published value", faults, at_most=0)
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description="Checks orders against published values.")
    parser.add_argument("data", type=Path)
    parser.add_argument("--time-limit", type=float, default=1)
    parser.add_argument("--sets", nargs="+", choices=FORMATS, default=list(FORMATS))
    options = parser.parse_args()
    faults = 0
    for name in options.sets:
        published = published_values(options.data / "reference" / f"{name}.csv")
        for problem in ("orders", "orders-pmtn"):
            columns = solve(
                options.data / name,
                f"--format={FORMATS[name]}",
                f"--problem={problem}",
                f"--time-limit={options.time_limit}",
            )
            faults += count_faults(f"{name}, {problem}", columns, published)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
