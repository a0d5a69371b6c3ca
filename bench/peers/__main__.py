"""Runs one peer: reads a request as JSON, and prints the answer as the last line.

A process of its own keeps the peers' libraries apart, since OR-Tools has its own copy of HiGHS.
"""

import importlib
import json
import math
import os
import sys
import threading
import time
from pathlib import Path

from peers import binaries
from peers.dispatching import starting_schedule
from peers.problem import Answer, Problem, load

# For building a model in Python, and for a solver that overruns its limit.
GRACE_SECONDS = 20


def show(problem: Problem, answer: Answer, started: float) -> None:
    seconds = time.monotonic() - started
    schedule = answer.schedule or {}
    # Costs are whole, and the solvers' bounds hold only to their tolerances.
    bound = (
        max(0, math.ceil(answer.bound * (1 - 1e-12) - 1e-4)) if math.isfinite(answer.bound) else 0
    )
    pieces = [
        {"job": problem.jobs[job].name, "machine": problem.machines[machine]}
        | {"start": start / problem.scale, "end": end / problem.scale}
        for job, (machine, start, end) in schedule.items()
    ]
    objective = problem.cost(schedule) / problem.scale if schedule else None
    fields = {"objective": objective, "bound": bound / problem.scale, "note": answer.note}
    print("\n" + json.dumps({"schedule": pieces, "seconds": seconds, **fields}), flush=True)


def solve_model(peer: str, problem: Problem, seconds: float, cores: int) -> None:
    module = importlib.import_module(f"peers.{peer.replace('-', '_')}")
    start = starting_schedule(problem)
    started = time.monotonic()

    def give_up() -> None:
        note = "it overran its limit, and the starting schedule counts"
        show(problem, Answer(start, 0, note), started)
        os._exit(0)

    guard = threading.Timer(seconds + GRACE_SECONDS, give_up)
    guard.daemon = True
    guard.start()
    answer: Answer = module.solve(problem, start, seconds, cores)
    guard.cancel()
    answer.schedule = min(filter(None, [answer.schedule, start]), key=problem.cost, default=None)
    show(problem, answer, started)


def main() -> None:
    request = json.load(sys.stdin)
    problem = load(json.loads(Path(request["instance"]).read_text()), request["options"])
    if request["program"]:
        os.chdir(request["folder"])
        solve, started = getattr(binaries, request["peer"]), time.monotonic()
        show(problem, solve(request["program"], problem, request["seconds"]), started)
    else:
        solve_model(request["peer"], problem, request["seconds"], request["cores"])


if __name__ == "__main__":
    main()
