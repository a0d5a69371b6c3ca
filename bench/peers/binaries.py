"""The specialist solvers, as programs. Their files go into the current folder."""

import csv
import re
import subprocess
from pathlib import Path

from peers.problem import Answer, Problem

OVERRAN = Answer(None, 0, "it was ended without an answer at three times its limit")


def run(words: list[str], seconds: float) -> str | None:
    """The output, or None after an overrun. SiPS has no exit status for success."""
    try:
        limit = 3 * max(seconds, 1)
        return subprocess.run(words, capture_output=True, text=True, timeout=limit).stdout
    except subprocess.TimeoutExpired:
        return None


def lines(rows: list[list[int]], separator: str = " ") -> str:
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def sips(program: str, problem: Problem, seconds: float, has_releases: bool = False) -> Answer:
    rows = [
        [job.times[0], *[job.release] * has_releases, order.due, order.weight]
        for job, order in zip(problem.jobs, problem.orders, strict=True)
    ]
    Path("input").write_text(lines([[len(rows)], *rows]))
    if (output := run([program, "-tl", str(seconds), "input"], seconds)) is None:
        return OVERRAN
    if not (found := re.search(r"^f=\d+\n(.*)", output, re.M)):
        return Answer(None, 0, "it ended without a schedule")
    sequence = re.findall(r"\((\d+)," if has_releases else r"\d+", found[1])
    first = min(map(int, sequence))
    schedule = problem.in_turn([(int(job) - first, 0) for job in sequence])
    if "Optimal solution" in output:
        return Answer(schedule, problem.cost(schedule))
    # Its last stage tries upper bounds that may be too low, so what it prints there is no bound.
    bounds = re.findall(r"(?:LB=|Lower bound: ) *([\d.]+)", output.split("Stage 3")[0])
    return Answer(schedule, min(max(map(float, bounds), default=0), problem.cost(schedule)))


def sipsi(program: str, problem: Problem, seconds: float) -> Answer:
    return sips(program, problem, seconds, has_releases=True)


def rcmax(program: str, problem: Problem, seconds: float) -> Answer:
    machines = range(len(problem.machines))
    Path("input").write_text(lines([[job.times[m] for job in problem.jobs] for m in machines], ","))
    if run([program, "input", str(seconds), "-o", "output"], seconds) is None:
        return OVERRAN
    _, row = csv.reader(Path("output").read_text().splitlines())
    is_solved, root_gap, makespan = row[5] == "1", float(row[7]), int(row[8])
    schedule = problem.in_turn([(job, int(m) - 1) for job, m in enumerate(filter(None, row[9:]))])
    return Answer(schedule, makespan if is_solved else makespan * (1 - root_gap))


def upmsp(program: str, problem: Problem, seconds: float) -> Answer:
    jobs, machines = range(len(problem.jobs)), range(len(problem.machines))
    times = [[cell for pair in job.times.items() for cell in pair] for job in problem.jobs]
    text = lines([[len(jobs), len(machines), 1], [len(machines)], *times]) + "SSD\n"
    for m in machines:
        text += f"M{m}\n" + lines([[problem.setup(m, a, b) for b in jobs] for a in jobs])
    Path("input").write_text(text)
    words = ["java", "-XX:+UseSerialGC", "-jar", program, "input", "output", "-time", str(seconds)]
    if run([*words, "-maxiters", str(10**15)], seconds + 2) is None:
        return OVERRAN
    rows = Path("output").read_text().splitlines()[1:]
    return Answer(problem.in_turn([(int(j), m) for m in machines for j in rows[m].split()[1:]]), 0)
