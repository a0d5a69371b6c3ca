"""The CP-SAT models, which docs/benchmarks/peers.md describes."""

from itertools import pairwise, permutations
from typing import Any

from ortools.sat.python import cp_model

from peers.problem import TOO_LARGE, Answer, Problem, Schedule

# Beyond this, the full presolve would use up the time limit.
MOST_VARIABLES_TO_PROBE = 10_000
MOST_ARCS_BY_MACHINE = 30_000
MOST_ARCS = 250_000

total = cp_model.LinearExpr.sum


class OpenTime:
    """Jobs that pause are plain intervals on a clock that stops while the machines are closed."""

    def __init__(self, problem: Problem) -> None:
        self.closed = problem.closed[0] if problem.pause else []
        lengths = {end - begin for begin, end in self.closed}
        shifts = {later[0] - earlier[1] for earlier, later in pairwise(self.closed)}
        differ = problem.pause and any(own != self.closed for own in problem.closed)
        if differ or len(lengths) > 1 or len(shifts) > 1:
            raise SystemExit("the model pauses only for one regular calendar")
        self.length, self.shift = max(lengths, default=0), max(shifts, default=0)

    def of(self, time: int) -> int:
        return time - sum(min(time, end) - begin for begin, end in self.closed if begin < time)

    def real_end(self, model: Any, end: Any) -> Any:
        """At least the real time of an end, which minimising makes exact."""
        if not self.closed:
            return end
        passed, is_past_all = model.new_int_var(0, len(self.closed), ""), model.new_bool_var("")
        model.add(end <= self.closed[0][0] + self.shift * passed).only_enforce_if(~is_past_all)
        model.add(passed == len(self.closed)).only_enforce_if(is_past_all)
        model.add(passed < len(self.closed)).only_enforce_if(~is_past_all)
        return end + self.length * passed


class Model:
    def __init__(self, problem: Problem, start: Schedule | None) -> None:
        self.problem, self.start = problem, start
        self.model: Any = cp_model.CpModel()
        self.clock = OpenTime(problem)
        self.horizon = problem.horizon(start)
        self.machines = range(len(problem.machines))
        self.is_pooled = problem.has_identical_machines and not problem.is_assignment
        self.is_pooled &= problem.pause or not any(problem.closed)
        self.present = [
            self.flag(job in (start or {})) if problem.may_omit else self.model.new_constant(1)
            for job in range(len(problem.jobs))
        ]
        self.chosen: list[dict[int, Any]] = []  # by job and machine, unless the machines are pooled
        self.starts: list[Any] = []
        self.ends: list[Any] = []
        self.tour: list[tuple[int, int, Any]] = []
        self.loads: list[list[Any]] = [[] for _ in self.machines]
        self.shared_load: list[Any] = []
        if not self.is_pooled:
            self.choose_machines()
        if not problem.is_assignment:
            self.add_intervals()
        if problem.setups:
            self.add_setups()
        self.add_objective()

    def flag(self, hint: bool) -> Any:
        flag = self.model.new_bool_var("")
        if self.start:
            self.model.add_hint(flag, hint)
        return flag

    def choose_machines(self) -> None:
        for k, job in enumerate(self.problem.jobs):
            hinted = self.start[k][0] if self.start and k in self.start else -1
            self.chosen.append({machine: self.flag(machine == hinted) for machine in job.times})
            self.model.add_exactly_one([*self.chosen[k].values(), ~self.present[k]])
            for machine, flag in self.chosen[k].items():
                self.loads[machine].append(job.times[machine] * flag)

    def add_intervals(self) -> None:
        model, problem, pooled = self.model, self.problem, []
        by_machine: list[list[Any]] = [
            [
                model.new_fixed_size_interval_var(a, b - a, "")
                for a, b in closed
                if not problem.pause
            ]
            for closed in problem.closed
        ]
        for k, job in enumerate(problem.jobs):
            first, last = self.clock.of(job.release), self.clock.of(job.deadline or self.horizon)
            times = sorted(set(job.times.values()))
            start = model.new_int_var(first, last - times[0], "")
            if self.start and k in self.start:
                model.add_hint(start, self.clock.of(self.start[k][1]))
            size, end = times[0], start + times[0]
            if len(times) > 1:
                size = model.new_int_var_from_domain(cp_model.Domain.from_values(times), "")
                end = model.new_int_var(first + times[0], last, "")
                model.add(size == total([job.times[m] * on for m, on in self.chosen[k].items()]))
            pooled.append(model.new_optional_interval_var(start, size, end, self.present[k], ""))
            self.starts.append(start)
            self.ends.append(end)
            if self.is_pooled:
                self.shared_load.append(size * self.present[k])
                continue
            for machine, flag in self.chosen[k].items():
                interval = model.new_optional_fixed_size_interval_var(
                    start, job.times[machine], flag, ""
                )
                by_machine[machine].append(interval)
        for k, job in enumerate(problem.jobs):
            for other in job.after:
                model.add(self.starts[k] >= self.ends[other])
        if len(self.machines) == 1 and self.is_pooled:
            model.add_no_overlap(pooled)
        elif any(len(job.times) > 1 for job in problem.jobs):
            model.add_cumulative(pooled, [1] * len(pooled), len(self.machines))
        for intervals in by_machine:
            model.add_no_overlap(intervals)

    def sequences(self) -> list[list[int]]:
        """The starting schedule's jobs on each machine."""
        by_start = sorted((self.start or {}).items(), key=lambda item: item[1][1])
        return [[job for job, place in by_start if place[0] == m] for m in self.machines]

    def job_arcs(
        self, machine: int, hinted: set[tuple[int, int]], load: list[Any]
    ) -> list[tuple[int, int, Any]]:
        arcs = []
        for a, b in permutations(range(len(self.problem.jobs)), 2):
            if b not in self.problem.jobs[a].after:
                flag, setup = self.flag((a, b) in hinted), self.problem.setup(machine, a, b)
                self.model.add(self.starts[b] >= self.ends[a] + setup).only_enforce_if(flag)
                load.append(setup * flag)
                arcs.append((a, b, flag))
        return arcs

    def add_setups(self) -> None:
        problem, count = self.problem, len(self.problem.jobs)
        if any(key[0] or key[1] is None for key in problem.setups) or not (
            problem.pause or not any(problem.closed)
        ):
            raise SystemExit("the model has only setups between jobs, for all machines alike")
        if self.is_pooled or len(self.machines) * count**2 > MOST_ARCS_BY_MACHINE:
            self.add_one_tour()
            return
        for machine, sequence in enumerate(self.sequences()):
            hinted = set(pairwise([count, *sequence, count]))
            arcs = self.job_arcs(machine, hinted, self.loads[machine])
            arcs += [(k, k, ~self.chosen[k][machine]) for k in range(count)]
            ends = [(k, count) for k in range(count + 1)] + [(count, k) for k in range(count)]
            self.model.add_circuit(arcs + [(*arc, self.flag(arc in hinted)) for arc in ends])

    def add_one_tour(self) -> None:
        """One circuit through all jobs, with a node for the start of each machine."""
        model, count = self.model, len(self.problem.jobs)
        nodes = [node for m, own in enumerate(self.sequences()) for node in (count + m, *own)]
        hinted = set(pairwise([*nodes, count]))
        self.tour = self.job_arcs(0, hinted, self.shared_load)
        for machine in self.machines:
            ends = [(count + machine, count + (machine + 1) % len(self.machines))]
            ends += [
                arc for k in range(count) for arc in ((k, count + machine), (count + machine, k))
            ]
            self.tour += [(a, b, self.flag((a, b) in hinted)) for a, b in ends if a != b]
        model.add_circuit(self.tour)
        if self.is_pooled:
            return
        where = [model.new_int_var(0, len(self.machines) - 1, "") for _ in range(count)]
        for variable, flags in zip(where, self.chosen, strict=True):
            model.add(variable == total([machine * flag for machine, flag in flags.items()]))
        where += self.machines
        for a, b, flag in self.tour:
            if b < count:
                model.add(where[a] == where[b]).only_enforce_if(flag)

    def add_objective(self) -> None:
        model, problem = self.model, self.problem
        ends = [self.clock.real_end(model, end) for end in self.ends]
        if problem.objective == "max":
            largest = model.new_int_var(0, self.horizon, "")
            for order in problem.orders if ends else []:
                for job in order.jobs:
                    model.add(largest >= ends[job] - order.due)
            last = largest + max(order.due for order in problem.orders)
            model.add(last >= problem.least_makespan())
            for load in self.loads:
                model.add(total(load) <= last)
            work = [term for load in [*self.loads, self.shared_load] for term in load]
            model.add(total(work) <= len(self.machines) * last)
            model.minimize(largest)
            return
        terms = []
        for order in problem.orders:
            is_alone = len(order.jobs) == 1 and not problem.may_omit
            if problem.objective == "late-jobs":
                late = model.new_bool_var("")
                for job in order.jobs:
                    model.add(ends[job] <= order.due).only_enforce_if(~late)
            elif is_alone and order.due <= problem.jobs[order.jobs[0]].release:
                late = ends[order.jobs[0]] - order.due
            else:
                late = model.new_int_var(0, self.horizon, "")
                for job in order.jobs:
                    model.add(late >= ends[job] - order.due).only_enforce_if(self.present[job])
            terms.append(order.weight * late)
            if order.earliness_weight:
                terms.append(order.earliness_weight * (late - ends[order.jobs[0]] + order.due))
        if problem.may_omit:
            omitted = [order.weight * (1 - self.present[order.jobs[0]]) for order in problem.orders]
            model.add(total(omitted) <= problem.may_omit)
        model.minimize(total(terms))

    def machines_of(self, solver: Any, jobs: list[int]) -> dict[int, int]:
        """`jobs` is in the order of their starts."""
        if not self.is_pooled:
            return {k: m for k in jobs for m, flag in self.chosen[k].items() if solver.value(flag)}
        count, where = len(self.problem.jobs), dict[int, int]()
        before = {b: a for a, b, flag in self.tour if solver.value(flag)}
        free = [0] * len(self.machines)
        for k in jobs:
            where[k] = where.get(before[k], before[k] - count) if before else free.index(min(free))
            free[where[k]] = solver.value(self.ends[k])
        return where

    def schedule(self, solver: Any) -> Schedule:
        jobs = [k for k, flag in enumerate(self.present) if solver.value(flag)]
        starts = [solver.value(start) for start in self.starts]
        jobs.sort(key=lambda k: starts[k] if starts else 0)
        where = self.machines_of(solver, jobs)
        if self.problem.has_earliness:
            return {k: (where[k], starts[k], solver.value(self.ends[k])) for k in jobs}
        return self.problem.in_turn([(k, where[k]) for k in jobs])


def new_solver(model: Any, seconds: float, cores: int) -> Any:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = cores
    if len(model.proto.variables) > MOST_VARIABLES_TO_PROBE:
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
    return solver


def complete_hint(model: Any, seconds: float) -> None:
    """Only a hint for every variable is sure to become the first solution."""
    solver = new_solver(model, seconds, 1)
    solver.parameters.fix_variables_to_their_hinted_value = True
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        raise SystemExit("the model excludes the starting schedule")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        model.clear_hints()
        values = list(solver.response_proto.solution)
        model.proto.solution_hint.vars.extend(range(len(values)))
        model.proto.solution_hint.values.extend(values)


def solve(problem: Problem, start: Schedule | None, seconds: float, cores: int) -> Answer:
    if problem.setups and len(problem.jobs) ** 2 > MOST_ARCS:
        return Answer(None, 0, TOO_LARGE)
    built = Model(problem, start)
    if start:
        complete_hint(built.model, seconds / 2)
    solver = new_solver(built.model, seconds, cores)
    # With few workers the default search has no scheduling cuts, and its bound for a sum stays
    # trivial. A second worker runs the neighbourhood searches.
    if problem.objective == "sum" or problem.is_assignment or problem.setups:
        if cores == 1:
            solver.parameters.linearization_level = 2
        elif cores < 8:
            solver.parameters.subsolvers.append("max_lp")
    status = solver.solve(built.model)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise SystemExit(f"CP-SAT answers {solver.status_name(status)}")
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Answer(built.schedule(solver) if found else None, solver.best_objective_bound)
