"""How well a batch uses its ranks. Needs two idle cores, and about two minutes.

python3 bench/batch_speed.py [speed-up] [uneven] [waiting]
"""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from harness import (
    Word,
    children,
    differences,
    generate,
    kill_all,
    read_columns,
    report,
    schedbound,
    start,
    wait_until,
)


def timed(*words: Word, ranks: int = 0) -> float:
    started = time.monotonic()
    schedbound(*words, ranks=ranks)
    return time.monotonic() - started


def count_for(seconds: float, folder: Path, options: list[Word], **family: Word) -> int:
    """How many instances of the family take one process so long."""
    sample = generate(folder / "sample.jsonl", "single", 40, **family)
    return round(40 * seconds / timed("run", sample, *options, "-o", folder / "sample.h5"))


def speed_up(folder: Path) -> None:
    options: list[Word] = ["--algorithm=all", "--param=effort=0.02"]
    inputs = generate(folder / "set.jsonl", "single", count_for(30, folder, options, n=200), n=200)
    alone = timed("run", inputs, *options, "-o", folder / "one.h5")
    shared = timed("run", inputs, *options, "-o", folder / "two.h5", ranks=2)
    if differences(folder / "one.h5", folder / "two.h5"):
        raise AssertionError("two ranks gave another file")
    report("one process, seconds", alone)
    report("mpirun -n 2, seconds", shared)
    report("speed-up", alone / shared, at_least=1.8)


def uneven(folder: Path) -> None:
    """The slow runs come last, after the ranges have grown to suit the quick ones."""
    inputs = generate(folder / "set.jsonl", "single", 20000, n=8)
    generate(inputs, "single", 60, n=400)
    seconds = timed("run", inputs, "--param=effort=0.3", "-o", folder / "out.h5", ranks=2)
    solving = read_columns(folder / "out.h5")["runs/seconds"]
    report(
        "slow runs against quick ones, medians",
        np.median(solving[-60:]) / np.median(solving[:-60]),
        at_least=1000,
    )
    report(
        "share of both cores' time in the solver, start-up included, %",
        50 * solving.sum() / seconds,
        at_least=90,
    )


def processor_seconds(task: Path) -> float:
    return int((task / "schedstat").read_text().split()[0]) / 1e9


def waiting(folder: Path) -> None:
    """Rank 0 has the study's only runs, so rank 1 and the master's own thread wait."""
    inputs = generate(folder / "set.jsonl", "single", 1, n=3000)
    generate(inputs, "single", 1, n=2)
    process = start("run", inputs, "--param=effort=1e6", "-o", folder / "out.h5", ranks=2)
    wait_until(lambda: len(list(folder.glob("out.h5.journal/journal-*"))) == 2)
    time.sleep(1)
    ranks = [list(Path(f"/proc/{rank}/task").iterdir()) for rank in children(process.pid)]
    before = [[processor_seconds(task) for task in tasks] for tasks in ranks]
    time.sleep(5)
    used = [
        sorted(processor_seconds(task) - was for task, was in zip(tasks, earlier, strict=True))
        for tasks, earlier in zip(ranks, before, strict=True)
    ]
    kill_all(process)
    idle, busy = sorted(used, key=sum)
    report("a waiting rank, % of a core", 100 * sum(idle) / 5, at_most=5)
    report("rank 0 apart from its solver, % of a core", 100 * sum(busy[:-1]) / 5, at_most=5)


def main() -> None:
    parts = {"speed-up": speed_up, "uneven": uneven, "waiting": waiting}
    if len(os.sched_getaffinity(0)) < 2:
        sys.exit("This benchmark needs two cores.")
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
