"""Times glpsol and HiGHS on the whole models that a benchmark writes.

    python bench/lp_peers.py build/bench/makespan_speed --glpsol 20 --highs 2

The benchmark gets a folder, writes free MPS files there, and prints for each a line
`model PATH OPTIMUM SECONDS`. Reading a model does not count towards a peer's time.
"""

import argparse
import math
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import highspy
from harness import report


class Timed(NamedTuple):
    optimum: float
    seconds: float


def time_glpsol(model: Path) -> Timed:
    done = subprocess.run(["glpsol", "--freemps", model], capture_output=True, text=True)
    values = re.findall(r"obj = +(\S+)", done.stdout)
    seconds = re.search(r"Time used: +(\S+)", done.stdout)
    if "OPTIMAL LP SOLUTION FOUND" not in done.stdout or seconds is None:
        sys.exit(f"glpsol found no optimum of {model}:\n{done.stdout[-500:]}")
    return Timed(float(values[-1]), float(seconds[1]))


def time_highs(model: Path) -> Timed:
    """The faster of its simplex and interior point methods."""
    runs: list[Timed] = []
    for method in ("ipm", "simplex"):
        solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("solver", method)
        solver.readModel(str(model))
        if runs:
            solver.setOptionValue("time_limit", runs[0].seconds)
        started = time.perf_counter()
        solver.run()
        seconds = time.perf_counter() - started
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            runs.append(Timed(solver.getObjectiveValue(), seconds))
    if not runs:
        sys.exit(f"HiGHS found no optimum of {model}")
    return min(runs, key=lambda run: run.seconds)


def compare(model: Path, ours: Timed, name: str, peer: Timed, target: float) -> bool:
    print(f"{model.stem}: {name} finds {peer.optimum:.10g} in {peer.seconds:.2f} s")
    if not math.isclose(peer.optimum, ours.optimum, rel_tol=1e-6):
        sys.exit(f"{model.stem}: our optimum is {ours.optimum:.10g}")
    ratio = peer.seconds / ours.seconds
    report(f"{model.stem}: time of {name}, over ours", ratio, at_least=target)
    return ratio >= target


def main() -> int:
    parser = argparse.ArgumentParser(description="Times glpsol and HiGHS beside a benchmark.")
    parser.add_argument("benchmark", type=Path)
    parser.add_argument("--glpsol", type=float, help="run glpsol; the least ratio of times")
    parser.add_argument("--highs", type=float, help="run HiGHS; the least ratio of times")
    options = parser.parse_args()
    peers = [("glpsol", time_glpsol, options.glpsol), ("HiGHS", time_highs, options.highs)]
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run([options.benchmark, folder], stdout=subprocess.PIPE, text=True)
        met = done.returncode == 0
        for line in done.stdout.splitlines():
            if not line.startswith("model "):
                print(line, flush=True)
                continue
            path, optimum, seconds = line.removeprefix("model ").rsplit(" ", 2)
            model, ours = Path(path), Timed(float(optimum), float(seconds))
            for name, solve, target in peers:
                if target is not None:
                    met &= compare(model, ours, name, solve(model), target)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
