"""What the Python package adds to the C code, in CPU time. The package must be installed."""

import json
import shutil
import statistics
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import harness
import numpy as np
import pandas as pd
from measuring import kept
from pages import Blocks, markdown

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


def small(folder: Path) -> list[list[str]]:
    """The whole call counts, reading and solving too, which is more than Python adds."""
    frame = random_jobs(10)
    frame.to_csv(folder / "small.csv", index=False)
    forms: dict[str, Any] = {
        "a dict": {"jobs": json.loads(frame[["r", "p", "w"]].to_json(orient="records"))},
        "a path": folder / "small.csv",
        "a DataFrame": frame,
    }
    calls = [partial(schedbound.solve, jobs, algorithm=ALGORITHM) for jobs in forms.values()]
    return [
        [f"A whole `solve` of 10 jobs from {form}", f"{1e6 * seconds:.0f} µs"]
        for form, seconds in zip(forms, medians(*calls, repeats=500), strict=True)
    ]


def frame(folder: Path) -> list[list[str]]:
    plain = random_jobs(MILLION)
    tables = {
        "whole numbers": plain,
        "names and fractions": plain.assign(
            job="job-" + plain["job"].astype(str), p=plain["p"] / 7
        ),
    }
    path = folder / "jobs.csv"
    rows = []
    for kind, jobs in tables.items():
        [writing] = medians(partial(jobs.to_csv, path, index=False), rounds=1)
        ours, reading = medians(
            partial(load, jobs, {}, None, None), partial(load, path, {}, None, None)
        )
        ratios = f"{ours / reading:.1f} times its CSV file"
        ratios += f", and {ours / (writing + reading):.2f} times `to_csv` and that file"
        rows.append(
            [f"Reading a DataFrame of a million jobs, with {kind}", f"{ours:.1f} s: {ratios}"]
        )
    return rows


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


def study(folder: Path) -> list[list[str]]:
    path = million_runs(folder)

    def schedule() -> None:
        with schedbound.open(path) as opened:
            opened.schedule(777_777)

    def runs() -> None:
        with schedbound.open(path) as opened:
            assert len(opened.runs) == MILLION

    return [
        ["`open` and one `schedule`, from a million runs", f"{medians(schedule)[0]:.2f} s"],
        ["`open` and `runs`, likewise", f"{medians(runs, rounds=1)[0]:.1f} s"],
    ]


def table(options: Namespace) -> Blocks:
    parts = [kept(options, f"python-{part.__name__}", part) for part in (small, frame, study)]
    return {"python": markdown(["what", "CPU time"], [row for part in parts for row in part])}
