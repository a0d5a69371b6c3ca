"""What the Python package adds to the C code, in CPU time. Run it where the package is installed.

python3 bench/python_speed.py [small] [frame] [study]
"""

import json
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import harness
import numpy as np
import pandas as pd

import schedbound
from schedbound._reading import load

MILLION = 1_000_000
ALGORITHM = "primal-dual"


def medians(*calls: Callable[[], object], rounds: int = 5, repeats: int = 1) -> list[float]:
    """Seconds a call. The calls take turns, so that a change of load hits all alike."""
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(rounds):
        for call, own in zip(calls, times, strict=True):
            started = time.process_time()
            for _ in range(repeats):
                call()
            own.append((time.process_time() - started) / repeats)
    return [statistics.median(own) for own in times]


def random_jobs(count: int) -> pd.DataFrame:
    draw = np.random.default_rng(1).integers
    columns = {"r": draw(0, 5 * count, count), "p": draw(1, 100, count), "w": draw(1, 10, count)}
    return pd.DataFrame({"job": np.arange(1, count + 1), **columns})


def small(folder: Path) -> None:
    """The whole call counts, reading and solving too, which is more than Python adds."""
    frame = random_jobs(10)
    frame.to_csv(folder / "small.csv", index=False)
    forms: dict[str, Any] = {
        "a dict": {"jobs": json.loads(frame[["r", "p", "w"]].to_json(orient="records"))},
        "a path": folder / "small.csv",
        "a DataFrame": frame,
    }
    calls = [partial(schedbound.solve, jobs, algorithm=ALGORITHM) for jobs in forms.values()]
    for form, seconds in zip(forms, medians(*calls, repeats=500), strict=True):
        harness.report(f"solve of 10 jobs from {form}, microseconds", 1e6 * seconds, at_most=200)


def frame(folder: Path) -> None:
    plain = random_jobs(MILLION)
    tables = {
        "whole numbers": plain,
        "names and fractions": plain.assign(
            job="job-" + plain["job"].astype(str), p=plain["p"] / 7
        ),
    }
    path = folder / "jobs.csv"
    for kind, jobs in tables.items():
        [writing] = medians(partial(jobs.to_csv, path, index=False), rounds=1)
        ours, reading = medians(partial(load, jobs, [], None), partial(load, path, [], None))
        harness.report(f"a million jobs with {kind}: the DataFrame, seconds", ours)
        harness.report("  over reading its CSV", ours / reading, at_most=1)
        harness.report("  over writing its CSV and reading that", ours / (writing + reading))


def million_runs(folder: Path) -> Path:
    """A thousand real runs, each with an instance of its own, and 999 copies of their rows."""
    inputs = harness.generate(folder / "thousand.jsonl", "single", 1000, n=4)
    harness.schedbound("run", inputs, "--algorithm", ALGORITHM, "-o", folder / "thousand.h5")
    path = Path(shutil.copy(folder / "thousand.h5", folder / "million.h5"))
    with h5py.File(path, "r+") as file:
        names: list[str] = []
        file.visit(names.append)
        for name in [name for name in names if isinstance(file[name], h5py.Dataset)]:
            values = np.tile(file[name][:], 1000)
            del file[name]
            file[name] = np.arange(MILLION) if name == "runs/instance" else values
    return path


def study(folder: Path) -> None:
    path = million_runs(folder)

    def schedule() -> None:
        with schedbound.open(path) as opened:
            opened.schedule(777_777)

    def runs() -> None:
        with schedbound.open(path) as opened:
            assert len(opened.runs) == MILLION

    harness.report(
        "open and one schedule of a million runs, seconds", medians(schedule)[0], at_most=0.1
    )
    harness.report("open and all those runs, seconds", medians(runs, rounds=1)[0])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for part in (small, frame, study):
            if part.__name__ in (sys.argv[1:] or [part.__name__]):
                part(Path(name))
