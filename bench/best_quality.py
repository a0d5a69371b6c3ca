"""How near `best` gets to the best known values, and what it proves, as a Markdown table.

python3 bench/best_quality.py DATA_FOLDER RESULT_FOLDER [--every 4] [--cores 2] [--sets pessoa ...]

Each run has one core, and its result is verified. The result files stay in RESULT_FOLDER, so an
interrupted benchmark goes on where it was; empty the folder to measure afresh.
"""

import argparse
import csv
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from harness import read_columns, schedbound


@dataclass
class Set:
    name: str
    option: str
    seconds: float = 5


SETS = [
    Set("fanjul-ruiz", "--format=matrix"),
    Set("pcmax", "--format=pcmax"),
    Set("braun", "--format=matrix"),
    Set("yu-li", "--problem=orders"),
    Set("framinan", "--format=open-shop"),
    Set("orlib-wt", "--format=orlib-wt"),
    Set("tanaka-wt", "--format=sips"),
    Set("orlib-sch", "--format=orlib-sch"),
    Set("pessoa", "--problem=mincost", 10),
    Set("tanaka-araki", "--problem=mincost", 10),
]


@dataclass
class Outcome:
    objective: float
    bound: float
    known: float | None
    is_optimal: bool
    seconds: float


def known_values(data: Path, name: str) -> dict[str, list[float]]:
    """By instance name or else by file, whose rows stand in the order of its instances."""
    known: dict[str, list[float]] = {}
    with (data / "reference" / f"{name}.csv").open() as file:
        for row in csv.DictReader(file):
            if value := row.get("optimum") or row.get("best_known"):
                known.setdefault(row.get("name") or row["file"], []).append(float(value))
    return known


def solve_shard(data: Path, folder: Path, chosen: Set, shard: int, shards: int) -> list[Outcome]:
    output = folder / f"{chosen.name}-{shard}-of-{shards}.h5"
    limits = [f"--time-limit={chosen.seconds}", f"--shard={shard}/{shards}"]
    schedbound("run", data / chosen.name, chosen.option, *limits, "-o", output)
    schedbound("verify", output)
    file = read_columns(output)
    known = known_values(data, chosen.name)
    outcomes = []
    for run, instance in enumerate(file["runs/instance"]):
        in_file = known.get(Path(file["instances/source"][instance]).name)
        by_name = known.get(file["instances/name"][instance], [None])[0]
        value = in_file[file["instances/ordinal"][instance]] if in_file else by_name
        objective, bound = file["runs/objective"][run], file["runs/lower_bound"][run]
        if value is not None and bound > value * (1 + 1e-9):
            raise AssertionError(f"{output}, run {run}: the bound is above a published value")
        is_optimal = file["runs/status"][run] == "optimal"
        outcomes.append(Outcome(objective, bound, value, is_optimal, file["runs/seconds"][run]))
    return outcomes


def table_row(chosen: Set, outcomes: list[Outcome]) -> str:
    gaps = [(one.objective - one.bound) / (one.objective or 1) for one in outcomes]
    excess = [
        (one.objective - one.known) / max(one.known, 1) for one in outcomes if one.known is not None
    ]
    cells = [
        chosen.name,
        f"{chosen.seconds:g}",
        len(outcomes),
        sum(one <= 1e-9 for one in excess) if excess else "",
        f"{max(excess):.3%}" if excess else "",
        sum(one.is_optimal for one in outcomes),
        f"{mean(gaps):.3%}",
        f"{max(gaps):.2%}",
        f"{mean(one.seconds for one in outcomes):.2f}",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("results", type=Path)
    parser.add_argument("--every", type=int, default=1, help="solve one instance in so many")
    parser.add_argument("--cores", type=int, default=1, help="runs at a time")
    parser.add_argument("--sets", nargs="+", choices=[s.name for s in SETS])
    options = parser.parse_args()
    options.results.mkdir(parents=True, exist_ok=True)
    print("| set | limit, s | instances | at the best known or better | most above it ", end="")
    print("| proved optimal | mean gap | worst gap | mean seconds |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    shards = options.every * options.cores
    chosen_sets = [s for s in SETS if options.sets is None or s.name in options.sets]
    with ThreadPoolExecutor(options.cores) as pool:
        parts = [
            [
                pool.submit(solve_shard, options.data, options.results, chosen, shard, shards)
                for shard in range(options.cores)
            ]
            for chosen in chosen_sets
        ]
        for chosen, futures in zip(chosen_sets, parts, strict=True):
            print(table_row(chosen, [one for part in futures for one in part.result()]), flush=True)


if __name__ == "__main__":
    main()
