"""Holds every makespan algorithm against the public sets' reference values.

    python bench/makespan_published.py DATA [--effort E | --time-limit S] [--sets SET...]

Fails if a preemptive optimum differs, or a lower bound exceeds a published schedule's makespan.
Also prints how near `best` comes.
"""

import argparse
import csv
import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from harness import Word, read_columns, report, schedbound

SETS = ["fanjul-ruiz", "braun", "pcmax"]

Row = dict[str, str]


class Run(NamedTuple):
    reference: Row
    algorithm: str
    status: str
    objective: float
    lower_bound: float

    @property
    def published(self) -> float:
        return float(self.reference.get("best_known") or self.reference.get("optimum") or "inf")


def solve(folder: Path, rows: list[Row], *options: Word) -> list[Run]:
    """Verified runs. Each file holds one instance."""
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "results.h5"
        schedbound("run", *(folder / row["file"] for row in rows), "-o", output, *options)
        schedbound("verify", output)
        columns = read_columns(output)
    fields = (columns[f"runs/{name}"] for name in ("instance", *Run._fields[1:]))
    return [Run(rows[instance], *rest) for instance, *rest in zip(*fields, strict=True)]


def differs_from_preemptive_optimum(run: Run) -> bool:
    """By more than the last printed digit allows."""
    printed = run.reference["preemptive_optimum"]
    digit = 10.0 ** -len(printed.partition(".")[2])
    return run.status != "optimal" or abs(run.objective - float(printed)) > 0.51 * digit


def report_best(name: str, runs: list[Run]) -> None:
    above = [run.objective / run.published - 1 for run in runs if run.published < float("inf")]
    if above:
        report(f"{name}: best, mean % above the published value", 100 * statistics.mean(above))
    gaps = [1 - run.lower_bound / run.objective for run in runs]
    report(f"{name}: best, mean proved gap in %", 100 * statistics.mean(gaps))
    optimal = sum(run.status == "optimal" for run in runs)
    report(f"{name}: best, proved optimal of {len(runs)}", optimal)


def count_faults(what: str, runs: list[Run]) -> int:
    report(what, len(runs), at_most=0)
    for run in runs:
        print(f"  {run}")
    return len(runs)


def main() -> int:
    parser = argparse.ArgumentParser(description="Checks makespan against published values.")
    parser.add_argument("data", type=Path)
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS)
    options = parser.parse_args()
    search: list[Word] = ["--algorithm=all", f"--param=effort={options.effort}"]
    if options.time_limit:
        search += ["--time-limit", options.time_limit]
    faults = 0
    for name in options.sets:
        with (options.data / "reference" / f"{name}.csv").open() as file:
            rows = list(csv.DictReader(file))
        folder = options.data / name
        if "preemptive_optimum" in rows[0]:
            runs = solve(folder, rows, "--problem=makespan-pmtn", "--algorithm=lawler-labetoulle")
            wrong = list(filter(differs_from_preemptive_optimum, runs))
            faults += count_faults(f"{name}: preemptive optima that differ, of {len(runs)}", wrong)
        runs = solve(folder, rows, "--problem=makespan", *search)
        if name != "braun":
            wrong = [run for run in runs if not run.lower_bound <= run.published]
            faults += count_faults(f"{name}: bounds above a published value, of {len(runs)}", wrong)
        report_best(name, [run for run in runs if run.algorithm == "best"])
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
