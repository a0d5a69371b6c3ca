"""What `schedbound run` adds to the solver. Each table needs two idle cores."""

import contextlib
import re
import subprocess
import time
from argparse import Namespace
from functools import partial
from pathlib import Path

import h5py
import numpy as np
from harness import (
    BUILD,
    Word,
    children,
    command,
    differences,
    generate,
    kill_all,
    schedbound,
    start,
    wait_until,
)
from measuring import kept
from pages import Blocks, markdown

Rows = list[list[str]]

RANGE_SECONDS = 0.1


def timed(*words: Word, ranks: int = 0) -> float:
    started = time.monotonic()
    schedbound(*words, ranks=ranks)
    return time.monotonic() - started


def solver_seconds(path: Path) -> list[float]:
    with h5py.File(path) as file:
        return list(file["runs/seconds"][:].tolist())


def speed_up(seconds: float, folder: Path) -> Rows:
    options = ["--algorithm=all", "--param=effort=0.02", "-o"]
    sample = generate(folder / "sample.jsonl", "single", 20, n=200)
    count = max(2, round(20 * seconds / timed("run", sample, *options, folder / "sample.h5")))
    inputs = generate(folder / "set.jsonl", "single", count, n=200)
    alone = timed("run", inputs, *options, folder / "one.h5")
    shared = timed("run", inputs, *options, folder / "two.h5", ranks=2)
    if differences(folder / "one.h5", folder / "two.h5"):
        raise AssertionError("two ranks gave another file")
    return [[f"The speed-up of two ranks, on a batch of {alone:.0f} s", f"{alone / shared:.2f}"]]


def uneven(seconds: float, folder: Path) -> Rows:
    """The slow runs come last, after the ranges have grown to suit the quick ones."""
    slow = max(2, round(2 * seconds))
    inputs = generate(folder / "set.jsonl", "single", 300 * slow, n=8)
    generate(inputs, "single", slow, n=400)
    whole = timed("run", inputs, "--param=effort=0.3", "-o", folder / "out.h5", ranks=2)
    solving = solver_seconds(folder / "out.h5")
    ratio = np.median(solving[-slow:]) / np.median(solving[:-slow])
    what = f"Both cores' time in the solver, if the last runs are {ratio:,.0f} times as long"
    return [[what, f"{sum(solving) / whole / 2:.0%}"]]


def processor_seconds(task: Path) -> float:
    return int((task / "schedstat").read_text().split()[0]) / 1e9


def waiting(seconds: float, folder: Path) -> Rows:
    """One rank has the study's only long run, so the other and the master's own thread wait."""
    inputs = generate(folder / "set.jsonl", "single", 1, n=3000)
    generate(inputs, "single", 1, n=2)
    process = start("run", inputs, "--param=effort=1e6", "-o", folder / "out.h5", ranks=2)
    watched = seconds / 6
    try:
        wait_until(lambda: len(list(folder.glob("out.h5.journal/journal-*"))) == 2)
        time.sleep(1)
        threads = [list(Path(f"/proc/{rank}/task").iterdir()) for rank in children(process.pid)]
        before = {task: processor_seconds(task) for tasks in threads for task in tasks}
        time.sleep(watched)
        used = [sorted(processor_seconds(task) - before[task] for task in own) for own in threads]
    finally:
        kill_all(process)
    idle, busy = sorted(used, key=sum)
    return [
        ["A waiting rank's share of a core", f"{sum(idle) / watched:.1%}"],
        ["That of rank 0, apart from its own solving", f"{sum(busy[:-1]) / watched:.1%}"],
    ]


def ranks(options: Namespace) -> Blocks:
    rows = []
    for part in (speed_up, uneven, waiting):
        rows += kept(
            options, f"{part.__name__}-{options.seconds:g}s", partial(part, options.seconds)
        )
    return {"ranks": markdown(["measure", "result"], rows)}


def on_two_ranks(*words: Word) -> tuple[float, float]:
    """The seconds, and the larger of the ranks' peaks of resident megabytes."""
    started = time.monotonic()
    process = start(*words, "--progress=none", ranks=2)
    peak = 0.0
    while process.poll() is None:
        for rank in children(process.pid):
            with contextlib.suppress(OSError):
                found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{rank}/status").read_text())
                peak = max(peak, int(found[1]) * 1024 / 1e6 if found else 0)
        time.sleep(0.02)
    if process.returncode != 0:
        raise AssertionError(process.communicate()[1])
    return time.monotonic() - started, peak


def tiny_runs(count: int, folder: Path) -> Rows:
    """Every run has an instance of its own, which is the dearest case."""
    inputs = generate(folder / "set.jsonl", "single", count, n=4)
    words: list[Word] = ["run", inputs, "--algorithm=primal-dual", "-o", folder / "out.h5"]
    alone = timed(*words)
    solving = sum(solver_seconds(folder / "out.h5"))
    (folder / "out.h5").unlink()
    shared, peak = on_two_ranks(*words)
    again, peak_again = on_two_ranks(*words)
    return [
        [
            "A run in one process, with reading, the journal and the file",
            f"{1e6 * alone / count:.1f} µs",
        ],
        ["Of that, in the solver", f"{1e6 * solving / count:.1f} µs"],
        ["The study on two ranks, and a rank's peak memory", f"{shared:.1f} s, {peak:.0f} MB"],
        ["The same command again, with nothing to do", f"{again:.1f} s, {peak_again:.0f} MB"],
    ]


def scale(options: Namespace) -> Blocks:
    rows = kept(options, f"scale-{options.runs}", partial(tiny_runs, options.runs))
    return {
        "scale": markdown([f"{options.runs:,} runs of `primal-dual` on four jobs", "result"], rows)
    }


def master(options: Namespace) -> Blocks:
    words = [*command(ranks=2)[:-1], str(BUILD / "bench/master_cost")]
    output = kept(options, "master", lambda _: subprocess.check_output(words, text=True))
    rows = [
        [runs, cost, f"{float(f'{RANGE_SECONDS * 1e6 / float(cost):.1g}'):,.0f}"]
        for runs, cost in re.findall(r"(\d+) runs a range: +([\d.]+)", output)
    ]
    return {
        "master": markdown(
            ["runs a range", "µs a message", "estimated ranks at saturation"], rows, 0
        )
    }
