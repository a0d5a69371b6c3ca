"""What a batch adds to each tiny run, at a million and at ten million runs.

Every run has an instance of its own, which is the dearest case. Needs two idle cores and 15 GB of
disk in TMPDIR.   python3 bench/batch_scale.py [million] [ten-million] [others]
"""

import contextlib
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import BUILD, ONE_MACHINE, ROOT, children, command, generate, report, schedbound, start

JOBS = 4
ALGORITHM = "primal-dual"
MILLION = 1_000_000
ROUNDS = 3
POOL = ROOT / "bench/peers/mpi4py_pool.py"


def seconds_of(words: list[str]) -> float:
    started = time.monotonic()
    subprocess.run(words, check=True, capture_output=True)
    return time.monotonic() - started


def run_on_two_ranks(inputs: Path, output: Path) -> tuple[float, float]:
    """Returns the seconds, and the peak resident megabytes of rank 0."""
    started = time.monotonic()
    process = start("run", inputs, "--algorithm", ALGORITHM, "-o", output, ranks=2)
    peak = 0.0
    while process.poll() is None:
        for rank in children(process.pid):
            with contextlib.suppress(OSError):
                if b"OMPI_COMM_WORLD_RANK=0\0" in Path(f"/proc/{rank}/environ").read_bytes():
                    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{rank}/status").read_text())
                    peak = max(peak, int(found[1]) * 1024 / 1e6 if found else 0)
        time.sleep(0.02)
    if process.returncode != 0:
        raise AssertionError(process.communicate()[1])
    return time.monotonic() - started, peak


def tiny_instances(folder: Path, count: int) -> Path:
    inputs = generate(folder / f"{count}.jsonl", "single", count, n=JOBS)
    subprocess.run(["sync", inputs], check=True)
    return inputs


def million(folder: Path) -> None:
    inputs = tiny_instances(folder, MILLION)
    bare = seconds_of([str(BUILD / "bench/parse_and_solve"), str(inputs), ALGORITHM])
    alone = seconds_of(command("run", inputs, "--algorithm", ALGORITHM, "-o", folder / "one.h5"))
    shared, _ = run_on_two_ranks(inputs, folder / "two.h5")
    report("parsing and solving, microseconds a run", bare)
    report("beyond that in one process, microseconds a run", alone - bare, at_most=20)
    report("beyond that on two ranks, core-microseconds a run", 2 * shared - bare, at_most=20)
    started = time.monotonic()
    schedbound("report", folder / "two.h5", "-o", folder / "report.html")
    report("report on the million runs, seconds", time.monotonic() - started)
    report("its size, kB", (folder / "report.html").stat().st_size / 1e3)


def ten_million(folder: Path) -> None:
    """The sizes take turns, since the speed of the machine and its disk drifts."""
    few, inputs = tiny_instances(folder, MILLION), tiny_instances(folder, 10 * MILLION)
    rounds = []
    for _ in range(ROUNDS):
        for earlier in folder.glob("*.h5"):
            earlier.unlink()
        os.sync()
        small, _ = run_on_two_ranks(few, folder / "small.h5")
        rounds.append((small, *run_on_two_ranks(inputs, folder / "large.h5")))
    smalls, larges, peaks = zip(*rounds, strict=True)
    ratios = [large / small for small, large in zip(smalls, larges, strict=True)]
    report("a million runs on two ranks, median seconds", statistics.median(smalls))
    report("ten million, median seconds", statistics.median(larges))
    report("median ratio", statistics.median(ratios), at_most=12)
    report("largest ratio", max(ratios))
    report("rank 0's peak memory, MB", max(peaks), at_most=500)
    again, peak = run_on_two_ranks(inputs, folder / "large.h5")
    report("resuming with all ten million stored, seconds", again)
    report("rank 0's peak memory then, MB", peak, at_most=500)


def others(folder: Path) -> None:
    """The usual ways to spread small tasks, on samples: a million would take them too long."""
    sample = generate(folder / "sample.jsonl", "single", 300, n=JOBS)
    for number, line in enumerate(sample.read_text().splitlines()):
        (folder / f"one-{number}.json").write_text(line)
    files = sorted(map(str, folder.glob("one-*.json")))
    words = ["parallel", "--will-cite", "-q", "-j2", *command("solve", "--problem=single")]
    seconds = seconds_of([*words, "--algorithm", ALGORITHM, ":::", *files])
    report(
        "GNU parallel with a solve for each, core-microseconds a run", 2e6 * seconds / len(files)
    )
    lines = tiny_instances(folder, 20000)
    pool = ["mpirun", *ONE_MACHINE, "-n", "2", sys.executable, "-m", "mpi4py.futures", str(POOL)]
    for chunk in (1, 1000):
        each = float(subprocess.check_output([*pool, str(lines), str(chunk)]))
        report(
            f"mpi4py pool, empty tasks in chunks of {chunk}, core-microseconds a run", 2e6 * each
        )


def main() -> None:
    parts = {"million": million, "ten-million": ten_million, "others": others}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
