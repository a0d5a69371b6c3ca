"""Time and peak memory at n jobs and at ten times as many, and the overrun of a short limit."""

import re
import subprocess
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from harness import command, generate
from measuring import kept
from pages import Blocks, markdown

SHORT_LIMIT = 0.1

# The problem, the algorithm, the generator's family with its parameters, and n.
ROWS = [
    ("single", "primal-dual", "single", 100_000),
    ("single", "best-alpha", "single", 100_000),
    ("single", "best", "single", 100_000),
    ("single-pmtn", "best-alpha", "single", 100_000),
    ("makespan-pmtn", "lawler-labetoulle", "unrelated m=10", 10_000),
    ("makespan", "lst", "unrelated m=10", 10_000),
    ("makespan", "best", "unrelated m=10", 10_000),
    ("orders", "greedy-lp", "orders m=5", 50),
    ("orders-pmtn", "greedy-lp", "orders m=5", 50),
    ("orders", "best", "orders m=5", 10_000),
    ("mincost", "trim", "mincost", 100),
    ("mincost", "enumerate", "mincost", 100),
    ("mincost", "best", "mincost", 10_000),
    ("general", "best", "general m=10", 10_000),
]


def solve(path: Path, *words: str) -> tuple[float, float, float, str]:
    """The solver's seconds, the process's seconds and MiB, and the status."""
    # A child of this process would start with its peak, so GNU time measures it.
    done = subprocess.run(
        ["time", "-f", "%e %M", *command("solve", path, "--threads=1", *words)],
        capture_output=True,
        text=True,
    )
    fields = dict(
        re.findall(r"^(status|objective|lower bound|seconds) +([\w.+-]+)", done.stdout, re.M)
    )
    if fields.get("status", "error") == "error":
        raise AssertionError(done.stdout + done.stderr)
    whole, kilobytes = map(float, done.stderr.splitlines()[-1].split())
    return float(fields["seconds"]), whole, kilobytes / 1024, fields["status"]


def measure(problem: str, algorithm: str, generator: str, size: int, folder: Path) -> list[str]:
    family, *settings = generator.split()
    words = [f"--problem={problem}", f"--algorithm={algorithm}"]
    figures = []
    for n in (size, 10 * size):
        parameters = dict(setting.split("=") for setting in settings)
        parameters |= {"orders": str(n // 5)} if family == "orders" else {}
        path = generate(folder / f"{n}.jsonl", family, 1, n=n, **parameters)
        figures.append(solve(path, *words))
    (small, _, little, _), (large, whole, much, _) = figures
    limited, _, _, status = solve(path, *words, f"--time-limit={SHORT_LIMIT}")
    cells = [f"{small:.3f}", f"{large:.2f}", f"{whole:.2f}", f"{little:.0f}", f"{much:.0f}"]
    return [*cells, f"{limited:.2f}" + (", no schedule" if status == "timeout" else "")]


def table(options: Namespace) -> Blocks:
    def line(row: tuple[str, str, str, int]) -> list[str]:
        problem, algorithm, generator, size = row
        cells = kept(options, f"growth-{problem}-{algorithm}-{size}", partial(measure, *row))
        return [f"`{problem}`", f"`{algorithm}`", generator, f"{size:,}", *cells]

    titles = ["problem", "algorithm", "generator", "n", "s at n", "s at 10n", "with reading"]
    titles += ["MiB at n", "MiB at 10n", f"s at 10n, limit {SHORT_LIMIT} s"]
    with ThreadPoolExecutor(options.use) as pool:
        return {"growth": markdown(titles, pool.map(line, ROWS), 3)}
