"""The atlas: 21 ordinary shapes of instance and 14 of shops, seeded, at any size."""

import math
import random
from collections.abc import Callable
from typing import Any

Instance = dict[str, Any]


def draw(
    rng: random.Random,
    n: int,
    m: int = 1,
    times: str = "uniform",
    unrelated: bool = False,
    spread: float = 0,
    due: float = 0,
) -> Instance:
    """Releases cover `spread` of a machine's work; due dates come about `due` of it later."""

    def time() -> float:
        draws: dict[str, Callable[[], float]] = {
            "uniform": lambda: rng.randint(1, 100),
            "long": lambda: rng.randint(10**4, 10**6),
            "decimal": lambda: round(rng.uniform(0.1, 9), 2),
            "skewed": lambda: math.ceil(rng.lognormvariate(5, 1.8)),
        }
        return draws[times]()

    base = [time() for _ in range(n)]
    work = sum(base) / m * (0.75 if unrelated else 1)
    jobs = []
    for k, p in enumerate(base):
        job: Instance = {"id": f"j{k}", "w": rng.randint(1, 10), "p": p}
        if unrelated:
            job["p"] = [math.ceil(p * rng.uniform(0.5, 1.5)) for _ in range(m)]
        if spread:
            job["r"] = int(rng.uniform(0, spread * work))
        if due:
            job["due"] = int(job.get("r", 0) + p + rng.uniform(0, 2 * due * work))
        jobs.append(job)
    return {"machines": m, "jobs": jobs}


def in_orders(rng: random.Random, instance: Instance, count: int, each: int = 1) -> Instance:
    members: list[set[str]] = [set() for _ in range(count)]
    for k, job in enumerate(instance["jobs"]):
        del job["w"]
        for order in [k % count, *rng.choices(range(count), k=each - 1)]:
            members[order].add(job["id"])
    instance["orders"] = [
        {"id": f"o{k}", "w": rng.randint(1, 10), "jobs": sorted(jobs)}
        for k, jobs in enumerate(members)
    ]
    return instance


def with_earliness(rng: random.Random, instance: Instance) -> Instance:
    for job in instance["jobs"]:
        job["earliness_w"] = rng.randint(1, 10)
    return instance


def with_deadlines(rng: random.Random, instance: Instance) -> Instance:
    """Tight windows around a schedule without idle time, so that one exists."""
    free = [0] * instance["machines"]
    for job in instance["jobs"]:
        machine = free.index(min(free))
        job["r"] = max(0, free[machine] - rng.randint(0, 150))
        free[machine] += job["p"]
        job["deadline"] = free[machine] + rng.randint(0, 150)
    rng.shuffle(instance["jobs"])
    return instance


def with_setups(rng: random.Random, instance: Instance, families: int, longest: int) -> Instance:
    for job in instance["jobs"]:
        job["family"] = f"f{rng.randrange(families)}"
    used = sorted({job["family"] for job in instance["jobs"]})
    instance["setups"] = [
        {"from": a, "to": b, "time": rng.randint(1, longest)} for a in used for b in used if a != b
    ]
    return instance


def with_precedence(rng: random.Random, instance: Instance, reach: int) -> Instance:
    """Each job follows up to three of the `reach` jobs listed before it."""
    jobs = instance["jobs"]
    for k, job in enumerate(jobs[1:], 1):
        job["after"] = sorted(
            {jobs[rng.randrange(max(0, k - reach), k)]["id"] for _ in range(rng.randint(0, 3))}
        )
    return instance


def with_calendar(
    rng: random.Random, instance: Instance, opened: int, closed: int, pause: bool
) -> Instance:
    count, period = instance["machines"], opened + closed
    horizon = 150 * len(instance["jobs"]) // count * period // opened
    starts = [opened if pause else rng.randrange(period) for _ in range(count)]
    instance["machines"] = [
        {"id": f"m{k}", "closed": [[t, t + closed] for t in range(first, horizon, period)]}
        for k, first in enumerate(starts)
    ]
    instance["pause"] = pause
    return instance


def in_due_orders(rng: random.Random, instance: Instance, count: int) -> Instance:
    dues = [job.pop("due") for job in instance["jobs"]]
    for order, due in zip(in_orders(rng, instance, count)["orders"], dues, strict=False):
        order["due"] = due
    return instance


def job_shop(rng: random.Random, n: int) -> Instance:
    jobs = [
        {
            "id": f"j{k}.{step}",
            "p": {str(machine): rng.randint(1, 100)},
            "after": [f"j{k}.{step - 1}"][:step],
        }
        for k in range(n // 5)
        for step, machine in enumerate(rng.sample(range(1, 6), 5))
    ]
    return {"machines": 5, "jobs": jobs}


def few(n: int) -> int:
    return min(20, max(3, round(math.sqrt(n) / 2)))


Shapes = dict[str, tuple[str, Callable[[random.Random, int], Instance]]]
SHAPES: Shapes = {
    "single": ("--problem single", lambda r, n: draw(r, n, spread=0.7)),
    "single-skewed": ("--problem single", lambda r, n: draw(r, n, times="skewed", spread=0.7)),
    "single-pmtn": ("--problem single-pmtn", lambda r, n: draw(r, n, spread=0.7)),
    "flow": ("--problem mincost --cost flow", lambda r, n: draw(r, n, spread=0.9)),
    "flow-cluster": (
        "--problem mincost --cost flow",
        lambda r, n: draw(r, n, few(n), "skewed", spread=0.7),
    ),
    "makespan-unrelated": ("--problem makespan", lambda r, n: draw(r, n, few(n) * 2, "long", True)),
    "makespan-identical": (
        "--problem makespan",
        lambda r, n: draw(r, n, min(200, int(n / 2.5)), "long"),
    ),
    "completion-identical": ("--problem orders", lambda r, n: draw(r, n, few(n), spread=0.5)),
    "completion-skewed": (
        "--problem orders",
        lambda r, n: draw(r, n, few(n), "skewed", spread=0.5),
    ),
    "orders": (
        "--problem orders",
        lambda r, n: in_orders(r, draw(r, n, few(n), unrelated=True, spread=0.5), n // 5),
    ),
    "orders-few": (
        "--problem orders",
        lambda r, n: in_orders(r, draw(r, n, few(n), unrelated=True, spread=0.5), 4),
    ),
    "orders-shared": (
        "--problem orders",
        lambda r, n: in_orders(r, draw(r, n, few(n), unrelated=True), n // 2, 4),
    ),
    "orders-pmtn": (
        "--problem orders-pmtn",
        lambda r, n: in_orders(r, draw(r, n, few(n), unrelated=True, spread=0.5), n // 5),
    ),
    "tardiness-releases": ("--problem mincost", lambda r, n: draw(r, n, spread=0.5, due=0.15)),
    "tardiness-long": ("--problem mincost", lambda r, n: draw(r, n, times="long", due=0.3)),
    "tardiness-decimal": (
        "--problem mincost",
        lambda r, n: draw(r, n, times="decimal", spread=0.3, due=0.2),
    ),
    "tardiness-identical": ("--problem mincost", lambda r, n: draw(r, n, few(n), due=0.25)),
    "tardiness-unrelated": (
        "--problem mincost",
        lambda r, n: draw(r, n, few(n), unrelated=True, spread=0.3, due=0.1),
    ),
    "earliness": ("--problem mincost", lambda r, n: with_earliness(r, draw(r, n, few(n), due=0.3))),
    "deadlines": (
        "--problem mincost --cost flow",
        lambda r, n: with_deadlines(r, draw(r, n, few(n))),
    ),
    "coverage": ("--problem mincost --param phi=0.9", lambda r, n: draw(r, n, few(n), due=0.15)),
}
GENERAL: Shapes = {
    "setups-tardiness": (
        "--objective tardiness",
        lambda r, n: with_setups(r, draw(r, n, few(n), due=0.25), 8, 50),
    ),
    "setups-makespan": (
        "--objective makespan",
        lambda r, n: with_setups(r, draw(r, n, few(n), unrelated=True), min(n, 100), 50),
    ),
    "setups-completion": (
        "--objective completion",
        lambda r, n: with_setups(r, draw(r, n, spread=0.5), 5, 50),
    ),
    "precedence-single": ("--objective completion", lambda r, n: with_precedence(r, draw(r, n), n)),
    "precedence-makespan": (
        "--objective makespan",
        lambda r, n: with_precedence(r, draw(r, n, few(n), unrelated=True), 4 * few(n)),
    ),
    "precedence-tardiness": (
        "--objective tardiness",
        lambda r, n: with_precedence(r, draw(r, n, few(n), due=0.25), n),
    ),
    "job-shop": ("--objective makespan", job_shop),
    "maintenance": (
        "--objective completion",
        lambda r, n: with_calendar(r, draw(r, n, few(n)), 300, 40, False),
    ),
    "shifts": (
        "--objective tardiness",
        lambda r, n: with_calendar(r, draw(r, n, few(n), due=0.6), 80, 160, True),
    ),
    "late-jobs": ("--objective late-jobs", lambda r, n: draw(r, n, few(n), spread=0.3, due=0.1)),
    "max-tardiness": (
        "--objective max-tardiness",
        lambda r, n: draw(r, n, few(n), spread=0.3, due=0.1),
    ),
    "makespan-releases": (
        "--objective makespan",
        lambda r, n: draw(r, n, few(n), unrelated=True, spread=0.9),
    ),
    "order-tardiness": (
        "--objective tardiness",
        lambda r, n: in_due_orders(r, draw(r, n, few(n), due=0.2), n // 4),
    ),
    "everything": (
        "--objective tardiness",
        lambda r, n: with_calendar(
            r,
            with_precedence(
                r, with_setups(r, draw(r, n, few(n), unrelated=True, spread=0.5, due=0.3), 6, 30), n
            ),
            480,
            240,
            True,
        ),
    ),
}


def make(shape: str, n: int, seed: int) -> tuple[list[str], Instance]:
    """The program's options, and the instance as JSON."""
    options, build = (SHAPES | GENERAL)[shape]
    return options.split(), build(random.Random(f"{shape} {n} {seed}"), n)
