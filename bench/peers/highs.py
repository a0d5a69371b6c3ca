"""The HiGHS models, which docs/benchmarks/peers.md describes."""

import itertools
from collections.abc import Callable

import highspy
import numpy as np

from peers.problem import TOO_LARGE, Answer, Problem, Schedule

MOST_TIME_INDEXED_COLUMNS = 150_000
MOST_DISJUNCTIONS = 150_000

Terms = list[tuple[int, float]]
Decoder = Callable[[list[float]], Schedule]


class Model:
    def __init__(self) -> None:
        self.columns: list[tuple[float, float, bool, float]] = []
        self.rows: list[tuple[float, float, Terms]] = []

    def column(self, start: float, high: float = 1, cost: float = 0, whole: bool = True) -> int:
        self.columns.append((cost, high, whole, start))
        return len(self.columns) - 1

    def row(self, terms: Terms, low: float, high: float = np.inf) -> None:
        self.rows.append((low, high, terms))

    def solve(
        self, seconds: float, cores: int, has_start: bool
    ) -> tuple[list[float] | None, float]:
        costs, highs, wholes, starts = zip(*self.columns, strict=True)
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(self.columns), len(self.rows)
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = list(costs), [0] * len(costs), list(highs)
        lp.row_lower_, lp.row_upper_ = [r[0] for r in self.rows], [r[1] for r in self.rows]
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in wholes]
        lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        lp.a_matrix_.start_ = [0, *itertools.accumulate(len(row[2]) for row in self.rows)]
        lp.a_matrix_.index_ = [column for row in self.rows for column, _ in row[2]]
        lp.a_matrix_.value_ = [value for row in self.rows for _, value in row[2]]
        solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        for name, value in [
            ("output_flag", False),
            ("time_limit", seconds),
            ("threads", cores),
            ("mip_rel_gap", 0.0),
            ("presolve", "off"),  # it can use up the time limit before the first LP
        ]:
            solver.setOptionValue(name, value)
        solver.passModel(lp)
        if has_start:
            solver.setSolution(
                len(starts), np.arange(len(starts), dtype=np.int32), np.array(starts, dtype=float)
            )
        solver.run()
        info = solver.getInfo()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return list(solver.getSolution().col_value) if found else None, max(info.mip_dual_bound, 0)


NOWHERE = (-1, 0, 0)


def choose_once(
    model: Model, problem: Problem, start: Schedule, choices: list[list[int]]
) -> list[int]:
    """Each job takes one of its columns, or is omitted. Returns the columns that omit."""
    omitted = [model.column(k not in start, problem.may_omit > 0) for k in range(len(choices))]
    for columns, omit in zip(choices, omitted, strict=True):
        model.row([(column, 1) for column in [*columns, omit]], 1, 1)
    if problem.may_omit:
        model.row([(omitted[o.jobs[0]], o.weight) for o in problem.orders], 0, problem.may_omit)
    return omitted


def assignment(
    model: Model, problem: Problem, start: Schedule
) -> tuple[list[dict[int, int]], list[int]]:
    chosen = [
        {machine: model.column(machine == start.get(k, NOWHERE)[0]) for machine in job.times}
        for k, job in enumerate(problem.jobs)
    ]
    return chosen, choose_once(model, problem, start, [list(own.values()) for own in chosen])


def picked(chosen: list[dict[int, int]], values: list[float]) -> list[tuple[int, int]]:
    return [(k, m) for k, own in enumerate(chosen) for m, c in own.items() if values[c] > 0.5]


def makespan_model(model: Model, problem: Problem, start: Schedule) -> Decoder:
    chosen, _ = assignment(model, problem, start)
    makespan = model.column(problem.cost(start), problem.cost(start), 1)
    loads: list[Terms] = [[(makespan, 1)] for _ in problem.machines]
    for job, columns in zip(problem.jobs, chosen, strict=True):
        for machine, column in columns.items():
            loads[machine].append((column, -job.times[machine]))
    model.row([(makespan, 1)], problem.least_makespan())
    for load in loads:
        model.row(load, 0)
    return lambda values: problem.in_turn(picked(chosen, values))


def time_indexed_model(model: Model, problem: Problem, start: Schedule, horizon: int) -> Decoder:
    """As a flow through time on each machine, or on all identical ones together."""
    is_pooled = problem.has_identical_machines
    lanes, width = (1, len(problem.machines)) if is_pooled else (len(problem.machines), 1)
    flows: list[list[Terms]] = [[[] for _ in range(horizon + 1)] for _ in range(lanes)]
    hinted = {k: (m % lanes, begin, end) for k, (m, begin, end) in start.items()}
    busy = np.zeros((lanes, horizon))
    for lane, begin, end in hinted.values():
        busy[lane, begin:end] += 1
    for lane, t in itertools.product(range(lanes), range(horizon)):
        idle = model.column(width - busy[lane, t], width, whole=False)
        flows[lane][t].append((idle, 1))
        flows[lane][t + 1].append((idle, -1))
    choices: list[dict[int, tuple[int, int, int]]] = [{} for _ in problem.jobs]
    for (k, job), lane in itertools.product(enumerate(problem.jobs), range(lanes)):
        for end in range(job.release + job.times[lane], (job.deadline or horizon) + 1):
            place = (lane, end - job.times[lane], end)
            column = model.column(place == hinted.get(k))
            choices[k][column] = place
            flows[lane][place[1]].append((column, 1))
            flows[lane][end].append((column, -1))
    choose_once(model, problem, start, [list(own) for own in choices])
    for flow, t in itertools.product(flows, range(horizon)):
        model.row(flow[t], width * (t == 0), width * (t == 0))
    for order in problem.orders:
        hint = max(
            (problem.charge(order, start[k][2]) for k in order.jobs if k in start), default=0
        )
        cost = model.column(hint, np.inf, 1, whole=False)
        for k in order.jobs:
            charges = [(c, -problem.charge(order, end)) for c, (_, _, end) in choices[k].items()]
            model.row([(cost, 1), *(term for term in charges if term[1])], 0)

    def decode(values: list[float]) -> Schedule:
        places = [(own[c], k) for k, own in enumerate(choices) for c in own if values[c] > 0.5]
        schedule, free = {}, [0] * len(problem.machines)
        for (lane, begin, end), k in sorted(places):
            machine = free.index(min(free)) if is_pooled else lane
            schedule[k], free[machine] = (machine, begin, end), end
        return schedule

    return decode


def add_parallel_inequalities(
    model: Model, problem: Problem, start: Schedule, ends: list[int]
) -> None:
    """Queyranne's cuts on the starting schedule's prefixes, with each job's shortest time."""
    terms: Terms = []
    total, squares, earliest = 0, 0, np.inf
    for k in sorted(start, key=lambda k: start[k][2]):
        time, earliest = min(problem.jobs[k].times.values()), min(earliest, problem.jobs[k].release)
        total, squares, terms = total + time, squares + time**2, [*terms, (ends[k], time)]
        model.row(terms, earliest * total + (total**2 / len(problem.machines) + squares) / 2)


def disjunctive_model(model: Model, problem: Problem, start: Schedule, horizon: int) -> Decoder:
    jobs = problem.jobs
    chosen, omitted = assignment(model, problem, start)
    hints = [start.get(k, NOWHERE)[2] or job.release for k, job in enumerate(jobs)]
    ends = [
        model.column(at, job.deadline or horizon, whole=False)
        for job, at in zip(jobs, hints, strict=True)
    ]
    for job, end, columns in zip(jobs, ends, chosen, strict=True):
        model.row([(end, 1), *((c, -job.times[m]) for m, c in columns.items())], job.release)
    for a, b in itertools.combinations(range(len(jobs)), 2):
        before = model.column(hints[a] <= hints[b])
        for machine in chosen[a]:
            first, second = jobs[a].times[machine], jobs[b].times[machine]
            big = horizon + max(first, second)
            both: Terms = [(chosen[a][machine], -big), (chosen[b][machine], -big)]
            model.row([(ends[b], 1), (ends[a], -1), (before, -big), *both], second - 3 * big)
            model.row([(ends[a], 1), (ends[b], -1), (before, big), *both], first - 2 * big)
    if not problem.may_omit:
        add_parallel_inequalities(model, problem, start, ends)
    for order in problem.orders:
        lateness = max(hints[k] for k in order.jobs) - order.due
        late = model.column(max(0, lateness), np.inf, order.weight, whole=False)
        early = model.column(max(0, -lateness), np.inf, order.earliness_weight, whole=False)
        for k in order.jobs:
            model.row([(late, 1), (ends[k], -1), (omitted[k], horizon)], -order.due)
            if order.earliness_weight:
                model.row([(early, 1), (ends[k], 1)], order.due)

    def decode(values: list[float]) -> Schedule:
        turns = sorted(picked(chosen, values), key=lambda turn: values[ends[turn[0]]])
        if not problem.has_earliness:
            return problem.in_turn(turns)
        schedule, free = {}, [0] * len(problem.machines)
        for k, machine in turns:
            begin = max(free[machine], round(values[ends[k]]) - jobs[k].times[machine])
            free[machine] = begin + jobs[k].times[machine]
            schedule[k] = (machine, begin, free[machine])
        return schedule

    return decode


def solve(problem: Problem, start: Schedule | None, seconds: float, cores: int) -> Answer:
    is_shop = problem.setups or any(problem.closed) or any(job.after for job in problem.jobs)
    if not problem.is_assignment and (is_shop or problem.objective != "sum"):
        raise SystemExit("HiGHS has no model of this shape")
    model, horizon, hint = Model(), problem.horizon(start), start or {}
    count, machines = len(problem.jobs), len(problem.machines)
    starts = sum((job.deadline or horizon) - job.release for job in problem.jobs)
    if problem.is_assignment:
        decode = makespan_model(model, problem, hint)
    elif starts * (1 if problem.has_identical_machines else machines) <= MOST_TIME_INDEXED_COLUMNS:
        decode = time_indexed_model(model, problem, hint, horizon)
    elif machines * count * (count - 1) // 2 <= MOST_DISJUNCTIONS:
        decode = disjunctive_model(model, problem, hint, horizon)
    else:
        return Answer(None, 0, TOO_LARGE)
    values, bound = model.solve(seconds, cores, start is not None)
    return Answer(decode(values) if values else None, bound)
