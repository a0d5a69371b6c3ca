"""An instance as the peers' models see it, and a dispatching rule's schedule to start them from."""

import heapq
from dataclasses import dataclass, replace
from pathlib import Path

import h5py
import numpy as np


@dataclass(frozen=True)
class Option:
    machine: int
    time: int
    release: int


# For each job, where it runs and when it starts.
Schedule = list[tuple[Option, int]]


@dataclass
class Answer:
    schedule: Schedule | None
    bound: float
    model: str


@dataclass
class Problem:
    kind: str  # makespan, completion or tardiness
    scale: int  # times are whole in units of 1 / scale
    machines: int
    options: list[list[Option]]
    orders: list[tuple[int, list[int]]]  # weight and jobs; each job alone where there are none
    due: list[int]  # by job; 0 makes tardiness the completion time

    def horizon(self) -> int:
        """Some optimal schedule ends by then."""
        loads = [0] * self.machines
        for options in self.options:
            for option in options:
                loads[option.machine] += option.time
        latest = max(option.release for options in self.options for option in options)
        # A job that ends a machine could otherwise move to the least loaded one.
        longest = [max(option.time for option in options) for options in self.options]
        if all(len(options) == self.machines for options in self.options):
            return latest + min(max(loads), sum(longest) // self.machines + 2 * max(longest))
        return latest + max(loads)

    def least_makespan(self) -> int:
        least = [min(option.time for option in options) for options in self.options]
        return max(*least, -(-sum(least) // self.machines))

    def is_open_shop(self) -> bool:
        """Orders of equal weight on fixed machines, so that one sequence suits all machines."""
        return (
            self.kind == "completion"
            and all(len(options) == 1 and options[0].release == 0 for options in self.options)
            and len({weight for weight, _ in self.orders}) == 1
            and sorted(j for _, jobs in self.orders for j in jobs) == [*range(len(self.options))]
        )

    def cost(self, schedule: Schedule) -> int:
        ends = [start + option.time for option, start in schedule]
        if self.kind == "makespan":
            return max(ends)
        return sum(w * max(max(ends[j] - self.due[j] for j in jobs), 0) for w, jobs in self.orders)


def load(path: Path) -> Problem:
    """From a result file with one instance."""
    with h5py.File(path) as file:
        name = file["runs/problem"].asstr()[0]
        times, releases = file["pairs/p"][:], file["pairs/r"][:]
        scale = next(
            s
            for s in (1, 100, 10**6)
            if np.allclose(times * s, np.round(times * s), rtol=0, atol=1e-3)
        )
        weights = [int(w) for w in file["jobs/w"][:]]
        options: list[list[Option]] = [[] for _ in weights]
        pairs = zip(file["pairs/job"][:], file["pairs/machine"][:], times, releases, strict=True)
        for job, machine, time, release in pairs:
            options[job].append(Option(int(machine), round(time * scale), round(release * scale)))
        orders: list[tuple[int, list[int]]] = [(int(w), []) for w in file["orders/w"][:]]
        for order, job in zip(file["members/order"][:], file["members/job"][:], strict=True):
            orders[order][1].append(int(job))
        return Problem(
            {"makespan": "makespan", "mincost": "tardiness"}.get(name, "completion"),
            scale,
            int(file["instances/machine_count"][0]),
            options,
            orders or [(w, [job]) for job, w in enumerate(weights)],
            [int(d) for d in np.nan_to_num(file["jobs/due"][:])],
        )


def place_in_turn(problem: Problem, jobs: list[int], thrift: int = 0) -> Schedule:
    """Each job goes where it ends first; `thrift` also charges for the machine time it takes."""
    free = [0] * problem.machines
    placed: dict[int, tuple[Option, int]] = {}
    for job in jobs:
        option = min(
            problem.options[job],
            key=lambda o: max(free[o.machine], o.release) + (1 + thrift) * o.time,
        )
        placed[job] = (
            option,
            max(free[option.machine], option.release) if option.time else option.release,
        )
        free[option.machine] = max(free[option.machine], placed[job][1] + option.time)
    return [placed[job] for job in range(len(problem.options))]


def by_ratio_when_released(problem: Problem) -> list[int]:
    waiting = sorted(range(len(problem.options)), key=lambda j: -problem.options[j][0].release)
    ready: list[tuple[float, int]] = []
    sequence, now = [], 0
    while waiting or ready:
        now = now if ready else max(now, problem.options[waiting[-1]][0].release)
        while waiting and problem.options[waiting[-1]][0].release <= now:
            job = waiting.pop()
            heapq.heappush(ready, (problem.options[job][0].time / problem.orders[job][0], job))
        sequence.append(heapq.heappop(ready)[1])
        now += problem.options[sequence[-1]][0].time
    return sequence


def by_apparent_tardiness_cost(problem: Problem) -> list[int]:
    times = np.array([options[0].time for options in problem.options], dtype=float)
    priority = np.log(np.array([w for w, _ in problem.orders]) / times)
    due, sequence, now = np.array(problem.due), [], 0.0
    for _ in times:
        job = int(np.argmax(priority - np.maximum(due - times - now, 0) / (2 * times.mean())))
        sequence.append(job)
        priority[job] = -np.inf
        now += times[job]
    return sequence


def starting_schedule(problem: Problem) -> Schedule:
    least = [min(option.time for option in options) for options in problem.options]
    if problem.kind == "makespan":
        sequences = [sorted(range(len(least)), key=lambda j: -least[j])]
    elif problem.kind == "tardiness":
        sequences = [by_apparent_tardiness_cost(problem)]
    elif problem.machines == 1 and len(problem.orders) == len(least):
        sequences = [by_ratio_when_released(problem)]
    else:
        ready = [min(o.release for o in options) for options in problem.options]
        sequences = []
        for by_release in (False, True):
            ranked = sorted(
                (by_release and max(ready[j] for j in jobs), sum(least[j] for j in jobs) / w, jobs)
                for w, jobs in problem.orders
            )
            listed = [job for *_, jobs in ranked for job in jobs] + list(range(len(least)))
            sequences.append(list(dict.fromkeys(listed)))
        sequences.append(sorted(range(len(least)), key=lambda j: ready[j]))
    thrifts = (0, 3, 30) if problem.machines > 1 else (0,)
    return min((place_in_turn(problem, s, t) for s in sequences for t in thrifts), key=problem.cost)


def pack(problem: Problem, picked: list[Option], starts: list[float]) -> Schedule:
    """Keeps a solver's machines and order, and closes the gaps, which can only lower the cost."""
    fixed = replace(problem, options=[[option] for option in picked])
    jobs = list(range(len(picked)))
    return place_in_turn(fixed, sorted(jobs, key=lambda job: starts[job]) if starts else jobs)
