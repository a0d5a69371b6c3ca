"""The schedule that the general solvers start from: the best of the usual dispatching rules."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from peers.problem import Problem, Schedule

# From the time to each job's priority.
Rule = Callable[[int], Any]


def rules(problem: Problem) -> list[Rule]:
    jobs = problem.jobs
    time = np.array([min(job.times.values()) for job in jobs], dtype=float)
    ratio, due, tail = np.full(len(jobs), 1e-30), np.full(len(jobs), np.inf), time.copy()
    for order in problem.orders:
        ratio[order.jobs] += order.weight / time[order.jobs].sum()
        due[order.jobs] = np.minimum(due[order.jobs], order.due)
    due = np.array([job.deadline or date for job, date in zip(jobs, due, strict=True)])
    for k in reversed(range(len(jobs))):
        for other in jobs[k].after:
            tail[other] = max(tail[other], time[other] + tail[k])
            due[other] = min(due[other], due[k] - time[k])
    if problem.objective == "max":
        return [lambda _: tail / time.mean(), lambda _: -due / time.mean()]
    return [
        lambda _: np.log(ratio),  # Smith's rule
        lambda _: -due / time.mean(),
        # The apparent tardiness cost of Vepsalainen and Morton.
        lambda now: np.log(ratio) - np.maximum(due - time - now, 0) / (2 * time.mean()),
    ]


def dispatch(problem: Problem, rule: Rule, thrift: int) -> Schedule:
    """The most urgent job that is ready goes where it ends first.

    `thrift` also charges a machine for the time that the job and its setup take there.
    """
    jobs, machines = problem.jobs, range(len(problem.machines))
    successors: list[list[int]] = [[] for _ in jobs]
    for k, job in enumerate(jobs):
        for other in job.after:
            successors[other].append(k)
    ready = np.array([math.inf if job.after else job.release for job in jobs], dtype=float)
    placed: Schedule = {}
    last: dict[int, int] = {}

    def price(k: int, machine: int) -> int:
        busy = jobs[k].times[machine] + problem.setup(machine, last.get(machine), k)
        return problem.place(k, machine, last.get(machine), placed)[2] + thrift * busy

    for _ in jobs:
        free, first = min((placed[last[m]][2] if m in last else 0, m) for m in machines)
        now = max(free, int(ready.min()))
        candidates = np.flatnonzero(ready <= now)
        priority = rule(now)[candidates]
        if problem.setups and thrift and len(candidates) <= 500:
            setups = np.array([problem.setup(first, last.get(first), k) for k in candidates])
            priority = priority - thrift * setups / max(1, setups.mean())
        k = int(candidates[priority.argmax()])
        machine = min((price(k, machine), machine) for machine in jobs[k].times)[1]
        placed[k] = problem.place(k, machine, last.get(machine), placed)
        last[machine], ready[k] = k, math.inf
        for later in successors[k]:
            if all(other in placed for other in jobs[later].after):
                ready[later] = max(jobs[later].release, *(placed[j][2] for j in jobs[later].after))
    return placed


def omit_dearest(problem: Problem, schedule: Schedule) -> Schedule:
    spare, left = problem.may_omit, dict(schedule)
    for order in sorted(problem.orders, key=lambda o: o.due - schedule[o.jobs[0]][2]):
        if order.weight <= spare:
            spare -= order.weight
            del left[order.jobs[0]]
    return problem.in_turn([(job, machine) for job, (machine, _, _) in left.items()])


def starting_schedule(problem: Problem) -> Schedule | None:
    """None if every rule misses a deadline."""
    thrifts = (0,) if problem.has_identical_machines and not problem.setups else (0, 3, 30)
    schedules = [dispatch(problem, rule, thrift) for rule in rules(problem) for thrift in thrifts]
    if problem.may_omit:
        schedules = [omit_dearest(problem, schedule) for schedule in schedules]
    timely = [
        schedule
        for schedule in schedules
        if all(end <= (problem.jobs[job].deadline or end) for job, (_, _, end) in schedule.items())
    ]
    return min(timely, key=problem.cost, default=None)
