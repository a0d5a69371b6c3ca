"""Runs solves side by side, checks them, and keeps each measurement."""

import json
import math
import shutil
import sys
import tempfile
from argparse import Namespace
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TypeVar, cast

import h5py
from harness import schedbound
from instances import Case
from pages import percent

T = TypeVar("T")
TOLERANCE = 1e-9

# Results that failed a check, or that contradict each other or a known value.
FAULTS: list[str] = []


class Fault(Exception):
    """A result that cannot be counted. It is not kept, so the next command tries again."""


@dataclass
class Outcome:
    objective: float = math.inf  # without a schedule
    bound: float = 0
    is_optimal: bool = False
    seconds: float = 0
    note: str = ""

    @property
    def gap(self) -> float:
        return 0 if self.is_optimal or self.objective == 0 else 1 - self.bound / self.objective

    def gap_text(self) -> str:
        if self.objective == math.inf:
            return "no schedule"
        return "optimal" if self.is_optimal else percent(self.gap)


def exceeds(value: float, other: float) -> bool:
    return value > other + TOLERANCE * max(1, abs(other))


def kept(
    options: Namespace, name: str, measure: Callable[[Path], T], solver: str = "schedbound"
) -> T:
    """The stored measurement, or else a new one, which gets an empty folder to work in."""
    path = options.results / solver / f"{name}.json"
    if not path.exists() or (options.fresh and solver == "schedbound"):
        path.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, "measurement")
            draft.write_text(json.dumps(measure(Path(folder))))
            draft.replace(path)
    return cast(T, json.loads(path.read_text()))


def solve_all(
    options: Namespace,
    solver: str,
    solve: Callable[[Case, float, int, Path], Outcome],
    runs: list[tuple[Case, float]],
    cores: int = 1,
) -> list[Outcome]:
    """An outcome for each case and time limit."""

    def outcome_of(number: int) -> Outcome:
        case, seconds = runs[number]
        name = f"{case.name}-{seconds:g}s-{cores}c"
        try:
            found = kept(options, name, lambda at: asdict(solve(case, seconds, cores, at)), solver)
        except Fault as fault:
            FAULTS.append(f"{solver} on {case.name}: {fault}")
            found = {}
        outcome = Outcome(**found)
        figures = f"{outcome.objective:.12g}, {outcome.gap_text()}, {outcome.seconds:.1f} s"
        sys.stderr.write(f"{number + 1}/{len(runs)} {solver} {name}: {figures} {outcome.note}\n")
        return outcome

    with ThreadPoolExecutor(max(1, options.use // cores)) as pool:
        return list(pool.map(outcome_of, range(len(runs))))


def solve_with_best(case: Case, seconds: float, cores: int, folder: Path) -> Outcome:
    output = folder / "result.h5"
    limits = [f"--time-limit={seconds}", f"--threads={cores}"]
    done = schedbound(*case.run_words(folder), *limits, "-o", output, status=None)
    if done.returncode not in (0, 1) or not output.exists():
        sys.stderr.write(done.stderr)
        raise Fault(f"`run` ended with status {done.returncode}.")
    with h5py.File(output) as file:
        [status], [message] = file["runs/status"].asstr(), file["runs/message"].asstr()
        objective, bound, used = (
            float(file[f"runs/{name}"][0]) for name in ("objective", "lower_bound", "seconds")
        )
    if status == "timeout":
        return Outcome(seconds=used)
    if status not in ("optimal", "feasible"):
        raise Fault(f"the status is `{status}`. {message}")
    if schedbound("verify", output, status=None).returncode != 0:
        shutil.copy(output, folder.with_name(f"{case.name}.h5"))
        raise Fault(f"`verify` fails on {case.name}.h5, which is kept with the measurements.")
    return Outcome(objective, bound, status == "optimal", used)


def best_on(options: Namespace, runs: list[tuple[Case, float]], cores: int = 1) -> list[Outcome]:
    """Verified outcomes of `best`, compared with the published values."""
    outcomes = solve_all(options, "schedbound", solve_with_best, runs, cores)
    for (case, _), outcome in zip(runs, outcomes, strict=True):
        if (known := case.best_known) is None:
            continue
        if exceeds(outcome.bound, known):
            FAULTS.append(f"{case.name}: the bound {outcome.bound:.12g} is above {known:.12g}.")
        if case.is_known_optimal and exceeds(known, outcome.objective):
            FAULTS.append(
                f"{case.name}: {outcome.objective:.12g} is below the optimum {known:.12g}."
            )
    return outcomes
