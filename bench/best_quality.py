"""How near `best` gets to the best known values, and what it proves, as a Markdown table.

python3 bench/best_quality.py DATA_FOLDER RESULT_FOLDER [--ranks 2] [--sets orlib-wt ...]

Each run has one core and five seconds. The result files stay in RESULT_FOLDER, so an interrupted
benchmark goes on where it was; empty the folder to measure afresh.
"""

import argparse
import csv
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from harness import Word, generate, read_columns, schedbound


@dataclass
class Set:
    name: str
    options: list[Word]
    gap_target: float
    above_target: float | None = None
    reference: str | None = None  # the column of reference/NAME.csv
    family: str | None = None  # for a generated set, with the next two
    count: int = 0
    parameters: dict[str, Word] = field(default_factory=dict)


ONE_MACHINE: dict[str, Word] = {"n": "100,1000", "spread": "0.2,0.4,0.6,0.8,1,1.25,1.5", "seed": 6}
ORDERS: dict[str, Word] = {"n": 200, "m": 10, "orders": 40, "seed": 6}
SETS = [
    Set("single", ["--problem=single"], 0.3, family="single", count=2, parameters=ONE_MACHINE),
    Set(
        "single-pmtn",
        ["--problem=single-pmtn"],
        0.3,
        family="single",
        count=2,
        parameters=ONE_MACHINE,
    ),
    Set("fanjul-ruiz", ["--format=matrix"], 2.5, 0.5, "best_known"),
    Set("pcmax", ["--format=pcmax"], 1, 0.2, "optimum"),
    Set("braun", ["--format=matrix"], 1),
    Set("yu-li", ["--problem=orders"], 1, 0.1, "optimum"),
    Set("framinan", ["--format=open-shop"], 3, 0.3, "best_known"),
    Set("orders", ["--problem=orders"], 10, family="orders", count=8, parameters=ORDERS),
    Set("orders-pmtn", ["--problem=orders-pmtn"], 10, family="orders", count=8, parameters=ORDERS),
    Set("orlib-wt", ["--format=orlib-wt"], 2, None, "optimum"),
    Set("tanaka-wt", ["--format=sips"], 3, 0.1, "optimum"),
    Set("orlib-sch", ["--format=orlib-sch"], 3, 0.1, "best_known"),
]


def known_values(data: Path, chosen: Set, sources: list[str], ordinals: list[int]) -> list[float]:
    """A file's rows stand in the order of its instances."""
    by_file: dict[str, list[float]] = {}
    with (data / "reference" / f"{chosen.name}.csv").open() as file:
        for row in csv.DictReader(file):
            value = row.get("optimum") or row[chosen.reference]
            by_file.setdefault(row["file"], []).append(float(value))
    return [by_file[Path(source).name][k] for source, k in zip(sources, ordinals, strict=True)]


def against(measured: float, target: float | None) -> str:
    verdict = (
        "" if target is None else f" ({target:g}%{'' if measured <= target else ', **missed**'})"
    )
    return f"{measured:.3f}%{verdict}"


def measure(data: Path, folder: Path, chosen: Set, ranks: int) -> str:
    inputs = data / chosen.name
    if chosen.family:
        inputs = folder / f"{chosen.name}.jsonl"
        if not inputs.exists():
            generate(inputs, chosen.family, chosen.count, **chosen.parameters)
    output = folder / f"{chosen.name}.h5"
    schedbound("run", inputs, *chosen.options, "--time-limit=5", "-o", output, ranks=ranks)
    schedbound("verify", output, ranks=ranks)
    file = read_columns(output)
    objective, bound = file["runs/objective"], file["runs/lower_bound"]
    above = ""
    if chosen.reference:
        known = np.array(
            known_values(data, chosen, file["instances/source"], file["instances/ordinal"])
        )
        if (bound > known * (1 + 1e-9)).any():
            raise AssertionError(f"{chosen.name}: a bound is above a published value")
        above = against(
            100 * np.mean((objective - known) / np.maximum(known, 1)), chosen.above_target
        )
        if chosen.above_target is None:
            share = 100 * np.mean(objective <= known)
            above = f"the optimum on {share:.1f}% (99%{'' if share >= 99 else ', **missed**'})"
    gap = 100 * np.mean((objective - bound) / np.maximum(objective, 1e-300))
    cells = [
        chosen.name + (", generated" if chosen.family else ""),
        len(objective),
        above,
        against(gap, chosen.gap_target),
        file["runs/status"].count("optimal"),
        f"{file['runs/seconds'].mean():.2f}",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("results", type=Path)
    parser.add_argument("--ranks", type=int, default=0, help="runs at a time, one a core")
    parser.add_argument("--sets", nargs="+", choices=[s.name for s in SETS])
    options = parser.parse_args()
    options.results.mkdir(parents=True, exist_ok=True)
    print("| set | instances | above best known (target) | proved gap (target) ", end="")
    print("| proved optimal | mean seconds |")
    print("|---|---|---|---|---|---|")
    for chosen in SETS:
        if options.sets is None or chosen.name in options.sets:
            print(measure(options.data, options.results, chosen, options.ranks), flush=True)


if __name__ == "__main__":
    main()
