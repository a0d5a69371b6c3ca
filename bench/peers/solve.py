"""Runs one peer on the instance of a result file, and prints its answer as JSON.

A process of its own keeps the peers' libraries apart, and gives each its own peak memory. The
starting schedule is printed first, so that a peer that overruns and is ended still has that.
"""

import importlib
import json
import struct
import subprocess
import sys
import time
from pathlib import Path

from problem import Problem, Schedule, load, starting_schedule


def checked_cost(checker: str, path: Path, problem: Problem, schedule: Schedule) -> float:
    pieces = b""
    free = [0.0] * problem.machines
    for job, (option, start) in sorted(enumerate(schedule), key=lambda item: item[1][1]):
        # Decimal times are summed as doubles, since the checker compares overlaps exactly.
        begin = start if problem.scale == 1 else free[option.machine] * (option.time > 0)
        end = begin + option.time / problem.scale
        free[option.machine] = max(free[option.machine], end)
        pieces += struct.pack("iidd", job, option.machine, begin, end)
    return float(subprocess.check_output([checker, path], input=pieces))


def main() -> None:
    peer, name, checker, seconds, cores = sys.argv[1:]
    path = Path(name)
    problem = load(path)
    start = starting_schedule(problem)
    objective = checked_cost(checker, path, problem, start)
    print(json.dumps({"objective": objective, "bound": 0, "model": "overran"}), flush=True)
    module = importlib.import_module(peer)
    started = time.monotonic()
    answer = module.solve(problem, start, float(seconds), int(cores))
    result = {
        "bound": answer.bound / problem.scale,
        "model": answer.model,
        "seconds": time.monotonic() - started,
    }
    if answer.schedule is not None:
        objective = min(objective, checked_cost(checker, path, problem, answer.schedule))
    print(json.dumps({"objective": objective, **result}))


if __name__ == "__main__":
    main()
