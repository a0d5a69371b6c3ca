"""The CP-SAT models: intervals without overlap, or for the makespan plain assignment."""

from typing import Any

from ortools.sat.python import cp_model
from problem import Answer, Problem, Schedule, pack

# Beyond this, the full presolve would use up the time limit.
MOST_CHOICES_TO_PROBE = 5000


def choose_machines(model: Any, problem: Problem, start: Schedule) -> list[list[Any]]:
    chosen = []
    for options, (hinted, _) in zip(problem.options, start, strict=True):
        flags = [model.new_bool_var("") for _ in options]
        model.add_exactly_one(flags)
        for option, flag in zip(options, flags, strict=True):
            model.add_hint(flag, option == hinted)
        chosen.append(flags)
    return chosen


def minimise_makespan(
    model: Any, problem: Problem, start: Schedule, chosen: list[list[Any]]
) -> None:
    makespan = model.new_int_var(problem.least_makespan(), problem.cost(start), "")
    model.add_hint(makespan, problem.cost(start))
    loads: list[list[Any]] = [[] for _ in range(problem.machines)]
    for options, flags in zip(problem.options, chosen, strict=True):
        for option, flag in zip(options, flags, strict=True):
            loads[option.machine].append(option.time * flag)
    for load in loads:
        model.add(cp_model.LinearExpr.sum(load) <= makespan)
    model.minimize(makespan)


def minimise_sum(
    model: Any, problem: Problem, start: Schedule, chosen: list[list[Any]]
) -> list[Any]:
    horizon = max(problem.horizon(), *(at + option.time for option, at in start))
    intervals: list[list[Any]] = [[] for _ in range(problem.machines)]
    starts, ends = [], []
    for options, flags, (_, hinted) in zip(problem.options, chosen, start, strict=True):
        begin = model.new_int_var(min(option.release for option in options), horizon, "")
        model.add_hint(begin, hinted)
        for option, flag in zip(options, flags, strict=True):
            model.add(begin >= option.release).only_enforce_if(flag)
            if option.time == 0:
                model.add(begin == option.release).only_enforce_if(flag)
            else:
                intervals[option.machine].append(
                    model.new_optional_fixed_size_interval_var(begin, option.time, flag, "")
                )
        starts.append(begin)
        ends.append(begin + sum(o.time * flag for o, flag in zip(options, flags, strict=True)))
    for machine in intervals:
        model.add_no_overlap(machine)
    terms = []
    for weight, jobs in problem.orders:
        late = model.new_int_var(0, 2 * horizon, "")
        model.add_hint(
            late, max(0, *(start[j][1] + start[j][0].time - problem.due[j] for j in jobs))
        )
        for job in jobs:
            model.add(late >= ends[job] - problem.due[job])
        terms.append(weight * late)
    model.minimize(cp_model.LinearExpr.sum(terms))
    return starts


def solve(problem: Problem, start: Schedule, seconds: float, cores: int) -> Answer:
    model = cp_model.CpModel()
    chosen = choose_machines(model, problem, start)
    starts: list[Any] = []
    if problem.kind == "makespan":
        minimise_makespan(model, problem, start, chosen)
    else:
        starts = minimise_sum(model, problem, start, chosen)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = cores
    # With few workers the default search has no scheduling cuts, whatever linearization_level says,
    # and its bound stays trivial. The other worker runs the neighbourhood searches.
    solver.parameters.subsolvers.append("max_lp")
    if sum(map(len, chosen)) > MOST_CHOICES_TO_PROBE:
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
    name = "intervals" if starts else "assignment"
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(None, max(solver.best_objective_bound, 0), name)
    picked = [
        next(option for option, flag in zip(options, flags, strict=True) if solver.value(flag))
        for options, flags in zip(problem.options, chosen, strict=True)
    ]
    return Answer(
        pack(problem, picked, [solver.value(begin) for begin in starts]),
        solver.best_objective_bound,
        name,
    )
