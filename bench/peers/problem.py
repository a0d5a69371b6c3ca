"""An instance of the atlas or of a public set as the peers see it, in whole numbers."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import Any

# For each scheduled job, its machine, start and end.
Schedule = dict[int, tuple[int, int, int]]

TOO_LARGE = "its model would be too large, and the starting schedule counts"


@dataclass
class Answer:
    schedule: Schedule | None
    bound: float
    note: str = ""


@dataclass
class Job:
    name: str
    times: dict[int, int]  # by machine
    release: int
    deadline: int | None
    after: list[int]
    family: str


@dataclass
class Order:
    jobs: list[int]
    weight: int
    earliness_weight: int
    due: int  # 0 for the completion time and the makespan, and the release date for the flow time


@dataclass
class Problem:
    objective: str  # the sum or the max of the orders' tardiness, or late-jobs
    scale: int  # times are in units of 1 / scale
    machines: list[str]
    closed: list[list[tuple[int, int]]]
    pause: bool
    setups: dict[tuple[str | None, str | None, str], int]  # by machine and the two families
    jobs: list[Job]
    orders: list[Order]  # each job alone, where the instance has none
    may_omit: int  # so much weight may stay unscheduled

    def setup(self, machine: int, before: int | None, job: int) -> int:
        old, new = None if before is None else self.jobs[before].family, self.jobs[job].family
        return self.setups.get(
            (self.machines[machine], old, new), self.setups.get((None, old, new), 0)
        )

    def after_work(self, machine: int, start: int, amount: int) -> int:
        """When so much open time has passed."""
        closed = self.closed[machine]
        for begin, end in closed[bisect_right(closed, start, key=lambda period: period[1]) :]:
            if start + amount <= begin or amount == 0:
                break
            start, amount = end, amount - max(0, begin - start)
        return start + amount

    def place(
        self, job: int, machine: int, before: int | None, placed: Schedule
    ) -> tuple[int, int, int]:
        """As early as it can follow the job `before`."""
        own, closed = self.jobs[job], self.closed[machine]
        free = 0 if before is None else placed[before][2]
        ready = self.after_work(machine, free, self.setup(machine, before, job))
        start = max(ready, own.release, *(placed[other][2] for other in own.after))
        for begin, end in closed[bisect_right(closed, start, key=lambda period: period[1]) :]:
            if start + (1 if self.pause else own.times[machine]) <= begin:
                break
            start = end
        return machine, start, self.after_work(machine, start, own.times[machine])

    def in_turn(self, turns: list[tuple[int, int]]) -> Schedule:
        """Places each job on its machine as early as it can be."""
        placed: Schedule = {}
        last: dict[int, int] = {}
        for job, machine in turns:
            placed[job] = self.place(job, machine, last.get(machine), placed)
            last[machine] = job
        return placed

    def charge(self, order: Order, end: int) -> int:
        late = max(0, end - order.due)
        if self.objective == "sum":
            return order.weight * late + order.earliness_weight * max(0, order.due - end)
        return late if self.objective == "max" else order.weight * (late > 0)

    def cost(self, schedule: Schedule) -> int:
        costs = [
            self.charge(order, max(schedule[job][2] for job in order.jobs))
            for order in self.orders
            if order.jobs[0] in schedule
        ]
        return max(costs) if self.objective == "max" else sum(costs)

    @cached_property
    def has_earliness(self) -> bool:
        return any(order.earliness_weight for order in self.orders)

    @cached_property
    def has_identical_machines(self) -> bool:
        return all(closed == self.closed[0] for closed in self.closed) and all(
            len(job.times) == len(self.machines) and len(set(job.times.values())) == 1
            for job in self.jobs
        )

    @cached_property
    def is_assignment(self) -> bool:
        """The makespan, where the order on a machine does not matter."""
        timed = any(job.release or job.after or job.deadline for job in self.jobs)
        rules = timed or self.setups or any(self.closed) or any(order.due for order in self.orders)
        return self.objective == "max" and not rules

    def least_makespan(self) -> int:
        least = [min(job.times.values()) for job in self.jobs]
        return max(*least, -(-sum(least) // len(self.machines)))

    def horizon(self, start: Schedule | None) -> int:
        """Some optimal schedule ends by then, and so does `start`."""
        if start and self.objective == "max":
            return self.cost(start) + max(order.due for order in self.orders)
        if all(job.deadline for job in self.jobs):
            return max(job.deadline or 0 for job in self.jobs)
        since = [job.release for job in self.jobs] + [own[-1][1] for own in self.closed if own]
        since += [order.due for order in self.orders if order.earliness_weight]
        setup = max(self.setups.values(), default=0)
        longest = [max(job.times.values()) + setup for job in self.jobs]
        work = sum(longest)
        if all(len(job.times) == len(self.machines) and not job.after for job in self.jobs):
            # A job that ends a machine could otherwise move to the least loaded one.
            work = min(work, work // len(self.machines) + max(longest))
        return max(max(since) + work, *(end for _, _, end in (start or {}).values()), 0)


def objective_of(given: dict[str, str]) -> str:
    if named := given.get("--objective") or given.get("--cost"):
        return named
    if given["--problem"].endswith("-pmtn"):
        raise SystemExit("no peer has a model with preemption")
    return {"makespan": "makespan", "mincost": "tardiness"}.get(given["--problem"], "completion")


def load(instance: dict[str, Any], options: list[str]) -> Problem:
    """From the JSON form, and the options that pose the problem."""
    given = dict(zip(options[::2], options[1::2], strict=True))
    objective = objective_of(given)
    machines = instance.get("machines", 1)
    if isinstance(machines, int):
        machines = [str(k + 1) for k in range(machines)]
    machines = [{"id": machine} if isinstance(machine, str) else machine for machine in machines]
    names = [machine["id"] for machine in machines]
    rows = instance["jobs"]
    scale = 100 if any(isinstance(row["p"], float) for row in rows) else 1
    numbers = {row.get("id", str(k + 1)): k for k, row in enumerate(rows)}

    def job_of(name: str, row: dict[str, Any]) -> Job:
        p = row["p"]
        if not isinstance(p, dict):
            p = dict(zip(names, p if isinstance(p, list) else [p] * len(names), strict=True))
        times = {k: round(scale * p[machine]) for k, machine in enumerate(names) if machine in p}
        deadline = scale * row["deadline"] if "deadline" in row else None
        after = [numbers[other] for other in row.get("after", [])]
        return Job(name, times, scale * row.get("r", 0), deadline, after, row.get("family", name))

    def order_of(row: dict[str, Any]) -> Order:
        due = {"completion": 0, "makespan": 0, "flow": row.get("r", 0)}.get(
            objective, row.get("due", 0)
        )
        members = [numbers[name] for name in row["jobs"]]
        return Order(members, row.get("w", 1), row.get("earliness_w", 0), scale * due)

    alone = [{**row, "jobs": [name]} for name, row in zip(numbers, rows, strict=True)]
    orders = [order_of(row) for row in instance.get("orders") or alone]
    share = float(given.get("--param", "phi=1").removeprefix("phi="))
    return Problem(
        {"makespan": "max", "max-tardiness": "max", "late-jobs": "late-jobs"}.get(objective, "sum"),
        scale,
        names,
        [[(begin, end) for begin, end in machine.get("closed", [])] for machine in machines],
        instance.get("pause", False),
        {(s.get("machine"), s["from"], s["to"]): s["time"] for s in instance.get("setups", [])},
        [job_of(name, row) for name, row in zip(numbers, rows, strict=True)],
        orders,
        math.floor((1 - share) * sum(order.weight for order in orders) + 1e-9),
    )
