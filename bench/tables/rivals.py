"""`best` against another solver on the same instances, with every loss."""

import csv
import json
import math
import subprocess
import sys
from argparse import Namespace
from functools import partial
from pathlib import Path
from statistics import mean

from harness import ROOT, Word, schedbound
from instances import Case, atlas_cases, public_cases
from measuring import FAULTS, Fault, Outcome, best_on, exceeds, solve_all
from pages import Blocks, listed, markdown, paragraph, percent

NAMES = {
    "cp-sat": "CP-SAT",
    "highs": "HiGHS",
    "sips": "SiPS",
    "sipsi": "SiPSi",
    "rcmax": "RCmax",
    "upmsp": "upmsp",
}

Row = tuple[Case, Outcome, Outcome]


def as_json(case: Case, folder: Path) -> tuple[Path, list[str]]:
    """The instance alone in a JSON file, and the options that pose its problem."""
    if isinstance(case.source, str):
        return case.write(folder), case.options
    stored, path = folder / "read.h5", folder / "instance.json"
    schedbound(*case.run_words(folder), "--param=effort=0", "-o", stored)
    schedbound("export", stored, "--instance=0", "-o", path)
    [run] = csv.DictReader(schedbound("export", stored).stdout.splitlines())
    return path, ["--objective", run["minimises"]]


def solve_with_peer(
    peer: str, program: Path | None, case: Case, seconds: float, cores: int, folder: Path
) -> Outcome:
    path, words = as_json(case, folder)
    request: dict[str, object] = {
        "peer": peer,
        "program": program,
        "instance": path,
        "options": words,
    }
    request |= {"seconds": seconds, "cores": cores, "folder": folder}
    done = subprocess.run(
        [sys.executable, "-m", "peers"],
        input=json.dumps(request, default=str),
        stdout=subprocess.PIPE,
        text=True,
        cwd=ROOT / "bench",
    )
    if done.returncode != 0:
        raise Fault(f"it ended with status {done.returncode}.")
    answer = json.loads(done.stdout.splitlines()[-1])
    outcome = Outcome(bound=answer["bound"], seconds=answer["seconds"], note=answer["note"])
    if answer["schedule"]:
        plan = folder / "plan.json"
        plan.write_text(json.dumps(answer["schedule"]))
        check: list[Word] = [
            "check",
            path,
            *words,
            "--schedule",
            plan,
            "--json",
            "--param=effort=0",
        ]
        checked = schedbound(*check, "--threads=1", status=None)
        if checked.returncode != 0:
            sys.stderr.write(checked.stdout[:2000] + checked.stderr)
            raise Fault("`check` refuses its schedule.")
        outcome.objective = json.loads(checked.stdout)["objective"]
        if not math.isclose(outcome.objective, answer["objective"]):
            raise Fault(f"its model costs {answer['objective']}, and `check` {outcome.objective}.")
        outcome.is_optimal = not exceeds(outcome.objective, outcome.bound)
    return outcome


def loses_objective(ours: Outcome, theirs: Outcome) -> bool:
    return exceeds(ours.objective, theirs.objective)


def loses(ours: Outcome, theirs: Outcome) -> bool:
    return loses_objective(ours, theirs) or exceeds(ours.gap, theirs.gap)


def summary(label: object, rows: list[Row]) -> list[object]:
    sides = [ours for _, ours, _ in rows], [theirs for _, _, theirs in rows]
    better = sum(loses_objective(theirs, ours) for _, ours, theirs in rows)
    worse = sum(loses_objective(ours, theirs) for _, ours, theirs in rows)
    return [
        label,
        len(rows),
        f"{better} / {len(rows) - better - worse} / {worse}",
        sum(not loses(ours, theirs) for _, ours, theirs in rows),
        " / ".join(str(sum(one.is_optimal for one in side)) for side in sides),
        " / ".join(percent(mean(one.gap for one in side)) for side in sides),
        " / ".join(f"{mean(one.seconds for one in side):.1f}" for side in sides),
    ]


def losses(name: str, rows: list[Row]) -> list[str]:
    lost = [
        [
            case.name,
            f"{ours.objective:.12g}",
            ours.gap_text(),
            f"{theirs.objective:.12g}",
            theirs.gap_text(),
        ]
        for case, ours, theirs in rows
        if loses(ours, theirs)
    ]
    titles = ["`best` is behind on", "its objective", "its gap", name, "its gap"]
    return [markdown(titles, lost)] if lost else []


def allowance(seconds: float, cores: int) -> str:
    return f"{seconds:g} s on {'one core' if cores == 1 else f'{cores} cores'}"


def table(options: Namespace) -> Blocks:
    peer = options.table.removesuffix("-shops")
    name, given = NAMES[peer], vars(options)
    if "sets" in given:
        cases, sizes = public_cases(options)
        sample = f"These are {len(cases)} of the {sum(sizes.values())} instances."
    else:
        cases = atlas_cases(options)
        sample = f"These are {len(options.shapes)} shapes, with seed {listed(options.seeds)}."
    cores, peer_cores = given.get("cores", 1), given.get("peer_cores", 1)
    peer_seconds = given.get("peer_seconds", options.seconds)
    solve = partial(solve_with_peer, peer, given.get("program"))
    theirs = solve_all(options, peer, solve, [(case, peer_seconds) for case in cases], peer_cores)
    if options.peer_only:
        return {}
    ours = best_on(options, [(case, options.seconds) for case in cases], cores)
    rows = list(zip(cases, ours, theirs, strict=True))
    groups: dict[str, list[Row]] = {}
    for case, one, other in rows:
        groups.setdefault(f"{case.size} jobs" if case.size else case.group, []).append(
            (case, one, other)
        )
        if exceeds(one.bound, other.objective):
            FAULTS.append(f"{case.name}: the bound of `best` is above the objective of {name}.")
        if exceeds(other.bound, one.objective):
            FAULTS.append(f"{case.name}: the bound of {name} is above the objective of `best`.")
    text = (
        f"{sample} `best` has {allowance(options.seconds, cores)}, and {name} "
        f"{allowance(peer_seconds, peer_cores)}."
    )
    for note in sorted({one.note for one in theirs} - {""}):
        text += f" On {sum(one.note == note for one in theirs)}, {note}."
    titles = ["", "instances", "objective better / equal / worse", "as good in objective and gap"]
    titles += ["proved optimal", "mean gap", "mean seconds"]
    totals = markdown(titles, [summary(*group) for group in groups.items()])
    return {options.table: "\n\n".join([paragraph(text), totals, *losses(name, rows)])}
