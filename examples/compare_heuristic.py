"""Compares a heuristic of one's own with `best`: python3 compare_heuristic.py FOLDER

Makes instances of weighted tardiness, solves them under mpirun, checks the heuristic's schedules,
and plots both proved gaps in FOLDER/gaps.png. It needs the Python package and matplotlib.
"""

import argparse
import json
import math
import random
import shlex
import subprocess
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

import schedbound

MACHINES = 2
LOOK_AHEAD = 2.0


def make_instance(size: int, seed: int) -> dict[str, Any]:
    draw = random.Random(f"{size}-{seed}").randint
    times = [draw(1, 30) for _ in range(size)]
    latest_due = sum(times) // MACHINES // 2
    jobs = [
        {"id": f"job{k}", "p": p, "w": draw(1, 9), "due": draw(0, latest_due)}
        for k, p in enumerate(times)
    ]
    return {"name": f"n{size}-{seed}", "machines": MACHINES, "jobs": jobs}


def apparent_tardiness_cost(instance: dict[str, Any]) -> pd.DataFrame:
    """The first free machine takes the job of the highest priority."""
    waiting = list(instance["jobs"])
    free = dict.fromkeys(range(1, instance["machines"] + 1), 0)
    rows = []
    while waiting:
        machine, now = min(free.items(), key=lambda item: item[1])
        scale = LOOK_AHEAD * sum(job["p"] for job in waiting) / len(waiting)
        priorities = [
            job.get("w", 1) / job["p"] * math.exp(-max(job["due"] - job["p"] - now, 0) / scale)
            for job in waiting
        ]
        job = waiting.pop(priorities.index(max(priorities)))
        free[machine] = now + job["p"]
        rows.append({"job": job["id"], "machine": machine, "start": now, "end": free[machine]})
    return pd.DataFrame(rows)


def compare(results: Path) -> pd.DataFrame:
    with schedbound.open(results) as study:
        runs = study.runs
        costs = []
        for row in runs["instance"]:
            instance = study.instance(row)
            # The study has the bound already, so the solver need not search again.
            verdict = schedbound.check(
                instance, apparent_tardiness_cost(instance), params={"effort": 0}
            )
            if not verdict.feasible:
                raise SystemExit(str(verdict))
            costs.append(verdict.objective)
    own = pd.Series(costs, runs.index)
    return runs[["name", "jobs"]].assign(best=runs["gap"], heuristic=1 - runs["lower_bound"] / own)


def plot(gaps: pd.DataFrame, path: Path) -> None:
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    for method, marker in (("heuristic", "o"), ("best", "x")):
        axes.scatter(gaps["jobs"], 100 * gaps[method], marker=marker, label=method)
    axes.set(xlabel="jobs", ylabel="proved gap (%)", xticks=sorted(set(gaps["jobs"])))
    axes.legend()
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--program", default="mpirun -n 2 schedbound", help="default: %(default)s")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    inputs, results = arguments.folder / "instances.jsonl", arguments.folder / "results.h5"

    instances = [make_instance(size, seed) for size in (10, 20, 30) for seed in range(4)]
    inputs.write_text("".join(json.dumps(instance) + "\n" for instance in instances))
    subprocess.run([*shlex.split(arguments.program), "run", inputs, "-o", results], check=True)

    gaps = compare(results)
    print(
        gaps.groupby("jobs")[["best", "heuristic"]].mean().to_string(float_format="{:.2%}".format)
    )
    gaps.to_csv(arguments.folder / "gaps.csv")
    plot(gaps, arguments.folder / "gaps.png")


if __name__ == "__main__":
    main()
