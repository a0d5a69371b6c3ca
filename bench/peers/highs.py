"""The HiGHS models. The makespan is an assignment, and an open shop assigns orders to positions.
Other sums take the time-indexed model, whose bound is strong, while that is small enough to solve,
and otherwise a binary for each pair of jobs."""

import itertools
from collections.abc import Callable

import highspy
import numpy as np
from problem import Answer, Option, Problem, Schedule, pack, place_in_turn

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

    def solve(self, seconds: float, cores: int) -> tuple[list[float] | None, float]:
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
        solver.setSolution(
            len(starts), np.arange(len(starts), dtype=np.int32), np.array(starts, dtype=float)
        )
        solver.run()
        info = solver.getInfo()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return list(solver.getSolution().col_value) if found else None, max(info.mip_dual_bound, 0)


def assignment(model: Model, problem: Problem, start: Schedule) -> list[dict[Option, int]]:
    chosen = []
    for options, (hinted, _) in zip(problem.options, start, strict=True):
        chosen.append({option: model.column(option == hinted) for option in options})
        model.row([(column, 1) for column in chosen[-1].values()], 1, 1)
    return chosen


def picked(chosen: list[dict[Option, int]], values: list[float]) -> list[Option]:
    return [
        max((values[c], k, o) for k, (o, c) in enumerate(columns.items()))[2] for columns in chosen
    ]


def makespan_model(model: Model, problem: Problem, start: Schedule) -> Decoder:
    chosen = assignment(model, problem, start)
    makespan = model.column(problem.cost(start), problem.cost(start), 1, whole=problem.scale == 1)
    loads: list[Terms] = [[(makespan, 1)] for _ in range(problem.machines)]
    for columns in chosen:
        for option, column in columns.items():
            loads[option.machine].append((column, -option.time))
    model.row([(makespan, 1)], problem.least_makespan())
    for load in loads:
        model.row(load, 0)
    return lambda values: pack(problem, picked(chosen, values), [])


def positional_model(model: Model, problem: Problem, start: Schedule) -> Decoder:
    orders = [jobs for _, jobs in problem.orders]
    work = np.zeros((len(orders), problem.machines))
    for order, jobs in enumerate(orders):
        for job in jobs:
            work[order, problem.options[job][0].machine] += problem.options[job][0].time
    hinted = np.argsort([max(start[j][1] + start[j][0].time for j in jobs) for jobs in orders])
    places = [[model.column(k == order) for k in range(len(orders))] for order in hinted]
    for columns in [*places, *zip(*places, strict=True)]:
        model.row([(column, 1) for column in columns], 1, 1)
    before: list[Terms] = [[] for _ in range(problem.machines)]
    for columns, loads in zip(places, work[hinted].cumsum(axis=0), strict=True):
        end = model.column(loads.max(), np.inf, problem.orders[0][0], whole=False)
        for machine, hint in enumerate(loads):
            load = model.column(hint, np.inf, whole=False)
            added = zip(columns, work[:, machine], strict=True)
            model.row([(load, -1), *before[machine], *added], 0, 0)
            model.row([(end, 1), (load, -1)], 0)
            before[machine] = [(load, 1)]

    def decode(values: list[float]) -> Schedule:
        sequence = [int(np.argmax([values[column] for column in columns])) for columns in places]
        return place_in_turn(problem, [job for order in sequence for job in orders[order]])

    return decode


def charge_orders(
    model: Model, problem: Problem, start: Schedule, lateness: list[tuple[Terms, int]]
) -> None:
    """A job's lateness is its terms less the number beside them."""
    for weight, jobs in problem.orders:
        hint = max(0, *(start[j][1] + start[j][0].time - problem.due[j] for j in jobs))
        late = model.column(hint, np.inf, weight, whole=False)
        for job in jobs:
            terms, offset = lateness[job]
            model.row([(late, 1), *((column, -value) for column, value in terms if value)], -offset)


def time_indexed_model(model: Model, problem: Problem, start: Schedule, horizon: int) -> Decoder:
    """As a path through time on each machine, which needs three entries a column."""
    flows: list[list[Terms]] = [[[] for _ in range(horizon + 1)] for _ in range(problem.machines)]
    busy = {(option.machine, t) for option, at in start for t in range(at, at + option.time)}
    for machine, t in itertools.product(range(problem.machines), range(horizon)):
        idle = model.column((machine, t) not in busy, whole=False)
        flows[machine][t].append((idle, 1))
        flows[machine][t + 1].append((idle, -1))
    choices: list[dict[int, tuple[Option, int]]] = []
    for job, options in enumerate(problem.options):
        choices.append({})
        for option in options:
            for at in range(
                option.release, horizon - option.time + 1 if option.time else option.release + 1
            ):
                column = model.column((option, at) == start[job])
                choices[job][column] = (option, at)
                if option.time:
                    flows[option.machine][at].append((column, 1))
                    flows[option.machine][at + option.time].append((column, -1))
        model.row([(column, 1) for column in choices[job]], 1, 1)
    for flow in flows:
        for t in range(horizon):
            model.row(flow[t], t == 0, t == 0)
    lateness: list[tuple[Terms, int]] = [
        ([(column, max(at + option.time - due, 0)) for column, (option, at) in own.items()], 0)
        for own, due in zip(choices, problem.due, strict=True)
    ]
    charge_orders(model, problem, start, lateness)
    return lambda values: [own[max(own, key=values.__getitem__)] for own in choices]


def add_parallel_inequalities(
    model: Model, problem: Problem, start: Schedule, ends: list[int]
) -> None:
    """Queyranne's cuts on the starting schedule's prefixes, with each job's shortest time."""
    terms: Terms = []
    total, squares, earliest = 0, 0, np.inf
    for job in sorted(range(len(ends)), key=lambda j: start[j][1] + start[j][0].time):
        time = min(option.time for option in problem.options[job])
        earliest = min(earliest, *(option.release for option in problem.options[job]))
        total, squares, terms = total + time, squares + time**2, [*terms, (ends[job], time)]
        model.row(terms, earliest * total + (total**2 / problem.machines + squares) / 2)


def disjunctive_model(model: Model, problem: Problem, start: Schedule, horizon: int) -> Decoder:
    chosen = assignment(model, problem, start)
    ends = [model.column(at + option.time, horizon, whole=False) for option, at in start]
    users: list[list[tuple[int, Option]]] = [[] for _ in range(problem.machines)]
    for job, columns in enumerate(chosen):
        model.row([(ends[job], 1), *((c, -o.release - o.time) for o, c in columns.items())], 0)
        for option in columns:
            if option.time:
                users[option.machine].append((job, option))
    before: dict[tuple[int, int], int] = {}
    for (a, on_a), (b, on_b) in (
        pair for jobs in users for pair in itertools.combinations(jobs, 2)
    ):
        if (a, b) not in before:
            before[a, b] = model.column(start[a][1] <= start[b][1])
        big = horizon + max(on_a.time, on_b.time)
        both: Terms = [(chosen[a][on_a], -big), (chosen[b][on_b], -big)]
        model.row([(ends[b], 1), (ends[a], -1), (before[a, b], -big), *both], on_b.time - 3 * big)
        model.row([(ends[a], 1), (ends[b], -1), (before[a, b], big), *both], on_a.time - 2 * big)
    add_parallel_inequalities(model, problem, start, ends)
    charge_orders(
        model,
        problem,
        start,
        [([(end, 1)], due) for end, due in zip(ends, problem.due, strict=True)],
    )
    return lambda values: pack(problem, picked(chosen, values), [values[end] for end in ends])


def solve(problem: Problem, start: Schedule, seconds: float, cores: int) -> Answer:
    model = Model()
    horizon = max(problem.horizon(), *(at + option.time for option, at in start))
    users = np.bincount([option.machine for options in problem.options for option in options])
    if problem.kind == "makespan":
        name, decode = "assignment", makespan_model(model, problem, start)
    elif problem.is_open_shop() and users.min() == len(problem.orders):
        name, decode = "positional", positional_model(model, problem, start)
    elif users.sum() * horizon <= MOST_TIME_INDEXED_COLUMNS:
        name, decode = "time-indexed", time_indexed_model(model, problem, start, horizon)
    elif (users * (users - 1) // 2).sum() <= MOST_DISJUNCTIONS:
        name, decode = "disjunctive", disjunctive_model(model, problem, start, horizon)
    else:
        return Answer(None, 0, "too large")
    values, bound = model.solve(seconds, cores)
    return Answer(decode(values) if values else None, bound, name)
