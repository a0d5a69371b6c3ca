"""The proved gaps of `best` over the atlas's shapes, as Markdown tables.

python3 bench/atlas.py RESULT_FOLDER [--seeds 11 12 13] [--sizes 20 50] [--seconds 5] [--cores 2]

Each run has one core, and its result is verified. The result files stay in RESULT_FOLDER, so an
interrupted benchmark goes on where it was; empty the folder to measure afresh.
"""

import argparse
import itertools
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from harness import read_columns, schedbound
from shapes import SHAPES, make


@dataclass
class Outcome:
    gap: float  # 1 without a schedule
    is_optimal: bool


def measure(folder: Path, shape: str, size: int, seed: int, seconds: float) -> Outcome:
    options, instance = make(shape, size, seed)
    source = folder / f"{shape}-{size}-{seed}.json"
    source.write_text(json.dumps(instance))
    output = folder / f"{source.stem}-{seconds:g}s.h5"
    schedbound("run", source, *options, "--time-limit", seconds, "-o", output, status=None)
    schedbound("verify", output)
    file = read_columns(output)
    [status], [objective] = file["runs/status"], file["runs/objective"]
    if status != "feasible":
        return Outcome(0 if status == "optimal" else 1, status == "optimal")
    return Outcome(1 - file["runs/lower_bound"][0] / objective, False)


def cell(outcomes: list[Outcome]) -> str:
    proved = sum(outcome.is_optimal for outcome in outcomes)
    if proved == len(outcomes):
        return "optimal"
    return f"{max(outcome.gap for outcome in outcomes):.2%}" + (f" ({proved})" if proved else "")


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--seeds", type=int, nargs="+", default=[11, 12, 13])
    parser.add_argument("--sizes", type=int, nargs="+", default=[20, 50, 300, 5000])
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--cores", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    options.results.mkdir(parents=True, exist_ok=True)
    runs = list(itertools.product(options.seeds, options.sizes, options.shapes))
    with ThreadPoolExecutor(options.cores) as pool:
        found = pool.map(
            lambda run: measure(options.results, run[2], run[1], run[0], options.seconds), runs
        )
        outcomes = dict(zip(runs, found, strict=True))

    print_row("jobs", f"proved optimal, of {len(options.shapes)}", "mean gap", "worst gap")
    print("|--:|--:|--:|--:|")
    for size in options.sizes:
        by_seed = [[outcomes[seed, size, s] for s in options.shapes] for seed in options.seeds]
        print_row(
            size,
            ", ".join(str(sum(one.is_optimal for one in row)) for row in by_seed),
            ", ".join(f"{mean(one.gap for one in row):.2%}" for row in by_seed),
            ", ".join(f"{max(one.gap for one in row):.1%}" for row in by_seed),
        )
    print()
    print_row("shape", *(f"{size} jobs" for size in options.sizes))
    print("|---|" + "--:|" * len(options.sizes))
    for shape in options.shapes:
        by_size = [[outcomes[seed, n, shape] for seed in options.seeds] for n in options.sizes]
        print_row(shape, *map(cell, by_size))


if __name__ == "__main__":
    main()
