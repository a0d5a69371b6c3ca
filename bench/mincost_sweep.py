"""Holds the paper's `mincost` algorithms against published optima, teams and large numbers.

python3 bench/mincost_sweep.py DATA_FOLDER [--ranks 2]
"""

import argparse
import csv
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from harness import Word, command, differences, generate, read_columns, report, schedbound
from numpy.typing import ArrayLike

ALGORITHMS = ["bisect", "trim", "enumerate"]
PAPERS = f"--algorithm={','.join(ALGORITHMS)}"


def require(holds: ArrayLike, what: str) -> None:
    if not np.all(holds):
        raise AssertionError(what)


def sweep(data: Path, folder: Path, ranks: int) -> None:
    output = folder / "sweep.h5"
    options = ["--format=orlib-wt", PAPERS, "--param=phi=0.05:0.45:0.1"]
    schedbound("run", data / "orlib-wt", *options, "-o", output, ranks=ranks)
    schedbound("verify", output, ranks=ranks)
    with (data / "reference/orlib-wt.csv").open() as text:
        published = {(r["file"], int(r["index"])): r["optimum"] for r in csv.DictReader(text)}
    file = read_columns(output)
    places = zip(file["instances/source"], file["instances/ordinal"], strict=True)
    optima = np.array([float(published[Path(source).name, k + 1]) for source, k in places])
    optimum = optima[file["runs/instance"]]
    relaxation, objective = file["runs/relaxation"], file["runs/objective"]
    require(len(optima) == len(published), "an instance is missing")
    require(relaxation <= optimum, "a relaxation is above a published optimum")
    require(file["runs/lower_bound"] <= optimum, "a bound is above a published optimum")
    require(file["runs/covered"] >= file["runs/params/phi"] - 1e-9, "a run covers too little")
    require(objective <= file["runs/guarantee"] * relaxation * (1 + 1e-9), "a guarantee fails")
    print(f"{len(optimum)} runs on {len(optima)} instances keep coverage, guarantee and bounds")

    names = np.array(file["runs/algorithm"])
    for name in ALGORITHMS:
        chosen = (names == name) & (optimum > 0)
        report(f"{name}: greatest relaxation / optimum", max(relaxation[chosen] / optimum[chosen]))
        report(f"{name}: greatest objective / optimum", max(objective[chosen] / optimum[chosen]))

    is_wt100 = file["instances/job_count"] == 100
    slow, fast = (
        np.bincount(file["runs/instance"], file["runs/seconds"] * (names == name))[is_wt100]
        for name in ("enumerate", "trim")
    )
    report("enumerate / trim, the worst instance of wt100", max(slow / fast), at_most=100)


def check_teams(folder: Path, ranks: int) -> None:
    """With one run and several ranks, all of them work on that run."""
    instance = generate(folder / "late.jsonl", "mincost", 1, n=60, tardiness=1)
    for name in ALGORITHMS:
        for goal in ("phi=0.45", "budget=2000"):
            words: list[Word] = ["run", instance, f"--algorithm={name}", f"--param={goal}", "-o"]
            alone, together = (folder / f"{name}-{goal}-{k}.h5" for k in (1, ranks))
            schedbound(*words, alone)
            schedbound(*words, together, ranks=ranks)
            require(not differences(alone, together), f"a team changes {name} at {goal}")
    print(f"teams of {ranks} give the files that one process gives")


def peak_megabytes(folder: Path, *words: Word) -> float:
    # GNU time, because a child of this large process would start with its peak memory.
    peak = folder / "peak"
    timed = ["/usr/bin/time", "-f%M", "-o", str(peak), *command("solve", *words, "--json")]
    result = json.loads(subprocess.run(timed, check=True, capture_output=True).stdout)
    require(bool(result["schedule"]), f"no schedule for {words}")
    return int(peak.read_text()) * 1024 / 1e6


def measure_large_numbers(data: Path, folder: Path) -> None:
    long = generate(folder / "long.jsonl", "mincost", 1, n=200, p_max=10**7, tardiness=1)
    sets: dict[str, list[list[Word]]] = {
        "wt1000": [[path, "--columns=p,w,due"] for path in (data / "wt1000").iterdir()],
        "a horizon of 1e9": [[long]],
    }
    for label, inputs in sets.items():
        peaks = [
            peak_megabytes(folder, *words, f"--algorithm={name}")
            for words in inputs
            for name in [*ALGORITHMS, "best"]
        ]
        report(f"{label}: greatest peak of any algorithm, MB", max(peaks), at_most=1000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--ranks", type=int, default=2)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        sweep(options.data, Path(name), options.ranks)
        check_teams(Path(name), options.ranks + 1)
        measure_large_numbers(options.data, Path(name))


if __name__ == "__main__":
    main()
