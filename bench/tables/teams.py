"""The speed-up of one run of `best` on two cores, and an estimate of that on many ranks.

Measured: one run at one effort on one core, with two threads, and on two ranks. The three files
must be the same.

Estimated: a run of ten core-minutes. count_tasks lists its rounds of tasks, and exchange_cost times
an exchange between two ranks. A round then takes the time outside tasks, the counted work of its
busiest rank, and an exchange of log2(ranks) steps. The part of the run that count_tasks has not
reached when it is stopped is taken to be like the rest.
"""

import math
import subprocess
from argparse import Namespace
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from harness import BUILD, Word, command, differences, read_columns, schedbound
from instances import Case, atlas_cases
from measuring import kept
from pages import Blocks, markdown

SHAPES = ["single", "makespan-unrelated", "orders", "tardiness-identical", "setups-tardiness"]
RANKS = (16, 64, 256)


@dataclass
class Exchange:
    prompt: float
    late: float
    a_byte: float

    def seconds(self, ranks: int, longest_message: float) -> float:
        """A round has four gathers. The first waits for sleepers, and the last has the messages."""
        steps = math.log2(ranks)
        return steps * (self.late + 3 * self.prompt) + ranks * longest_message * self.a_byte


def measure_exchange() -> Exchange:
    words = [*command(ranks=2)[:-1], str(BUILD / "bench/exchange_cost")]
    return Exchange(*map(float, subprocess.check_output(words, text=True).split()))


def seconds_of(output: Path, *words: Word, ranks: int = 0) -> float:
    output.unlink(missing_ok=True)
    schedbound("run", *words, "-o", output, ranks=ranks)
    return float(read_columns(output)["runs/seconds"][0])


def measure(path: Path, options: list[str], seconds: float) -> list[float]:
    """The speed-ups of two threads and two ranks; empty if the run is too short."""
    alone, together = path.with_name("alone.h5"), path.with_name("together.h5")
    trial = 0.2
    pace = trial / seconds_of(alone, path, *options, f"--param=effort={trial}")
    effort = float(f"{min(pace, 3) * seconds:.2g}")
    words: list[Word] = [path, *options, f"--param=effort={effort}"]
    one = seconds_of(alone, *words)
    if one < seconds / 4:
        return []
    ratios = []
    for extra, ranks in [(["--threads=2"], 0), ([], 2)]:
        ratios.append(one / seconds_of(together, *words, *extra, ranks=ranks))
        if wrong := differences(alone, together):
            raise AssertionError(f"two cores give other results in {wrong}")
    return ratios


def round_seconds(line: str, ranks: int, exchange: Exchange) -> float:
    outside, *tasks = map(float, line.split())
    seconds, sizes = tasks[::2], tasks[1::2]
    members = range(min(ranks, len(seconds)))
    work = max((sum(seconds[member::ranks]) for member in members), default=0)
    longest = max((sum(sizes[member::ranks]) for member in members), default=0)
    return outside + work + (exchange.seconds(ranks, longest) if ranks > 1 else 0)


def estimate(path: Path, options: list[str], seconds: float, exchange: Exchange) -> list[float]:
    """The speed-ups; empty if the run is proved optimal early."""
    words = [str(BUILD / "bench/count_tasks"), str(path), str(seconds), *options]
    words += [] if "--problem" in options else ["--problem", "general"]
    *rounds, last = subprocess.check_output(words, text=True).splitlines()
    after, status = last.split()

    def total(ranks: int) -> float:
        return float(after) + sum(round_seconds(line, ranks, exchange) for line in rounds)

    if status == "optimal":
        return []
    return [total(1) / total(ranks) for ranks in RANKS]


def figures(case: Case, seconds: float, folder: Path) -> list[str]:
    path = case.write(folder)
    two = measure(path, case.options, seconds)
    many = estimate(path, case.options, 1.5 * seconds, measure_exchange()) if two else []
    return [*(f"{ratio:.2f}" for ratio in two), *(f"{ratio:.0f}" for ratio in many)]


def table(options: Namespace) -> Blocks:
    rows = []
    for case in atlas_cases(options):
        measure_it = partial(figures, case, options.seconds)
        if cells := kept(options, f"team-{case.name}-{options.seconds:g}s", measure_it):
            rows.append([case.group, str(case.size), *cells])
    titles = ["shape", "jobs", "speed-up, 2 threads", "2 ranks", "estimate, 16 ranks", "64", "256"]
    note = (
        f"Each figure is one measurement of a run of about {options.seconds:g} s. "
        "A run that is soon proved optimal is left out."
    )
    return {"teams": f"{note}\n\n{markdown(titles, rows)}"}
