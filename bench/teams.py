"""Measures the speed-up of `best` on two cores, and estimates that on many ranks.

Measured: one run at one effort on one core, with two threads, and on two ranks. The three files
must be the same. A run that is proved optimal within moments is left out.

Estimated: a run of ten core-minutes. count_tasks lists its rounds of tasks, and exchange_cost times
an exchange between two ranks. A round then takes the time outside tasks, the counted work of its
busiest rank, and an exchange of log2(ranks) steps. `seen` is the share of the ten minutes that was
listed before count_tasks was stopped; the rest is taken to be like it. The estimate knows nothing
of a network, nor of ranks that compete for memory.

Needs two idle cores, and takes under two minutes.
python3 bench/teams.py [--shapes A,B] [--sizes 50,300] [--seconds 1.8] [--seed 1]
"""

import argparse
import json
import math
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from harness import BUILD, Word, command, differences, read_columns, report, schedbound
from shapes import make

SHAPES = "single,makespan-unrelated,completion-skewed,orders,tardiness-identical,earliness"
RANKS = (16, 64, 256)
RUN_SECONDS = 600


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
    """The effort, its seconds on one core, and the two speed-ups; empty if the run is too short."""
    alone, together = path.with_name("alone.h5"), path.with_name("together.h5")
    trial = 0.2
    pace = trial / seconds_of(alone, path, *options, f"--param=effort={trial}")
    effort = float(f"{min(pace, 3) * seconds:.2g}")
    words: list[Word] = [path, *options, f"--param=effort={effort}"]
    one = seconds_of(alone, *words)
    if one < seconds / 4:
        return []
    figures = [effort, one]
    for extra, ranks in [(["--threads=2"], 0), ([], 2)]:
        figures.append(one / seconds_of(together, *words, *extra, ranks=ranks))
        if wrong := differences(alone, together):
            raise AssertionError(f"two cores give other results in {wrong}")
    return figures


def round_seconds(line: str, ranks: int, exchange: Exchange) -> float:
    outside, *tasks = map(float, line.split())
    seconds, sizes = tasks[::2], tasks[1::2]
    members = range(min(ranks, len(seconds)))
    work = max((sum(seconds[member::ranks]) for member in members), default=0)
    longest = max((sum(sizes[member::ranks]) for member in members), default=0)
    return outside + work + (exchange.seconds(ranks, longest) if ranks > 1 else 0)


def estimate(path: Path, options: list[str], seconds: float, exchange: Exchange) -> list[float]:
    """The share that was seen and the speed-ups; empty if the run is proved optimal early."""
    words = [str(BUILD / "bench/count_tasks"), str(path), str(seconds), *options]
    *rounds, last = subprocess.check_output(words, text=True).splitlines()
    after, status = last.split()

    def total(ranks: int) -> float:
        return float(after) + sum(round_seconds(line, ranks, exchange) for line in rounds)

    if status == "optimal":
        return []
    return [min(total(1) / RUN_SECONDS, 1), *(total(1) / total(ranks) for ranks in RANKS)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shapes", default=SHAPES)
    parser.add_argument("--sizes", default="50,300")
    parser.add_argument("--seconds", type=float, default=1.8, help="of a run on one core")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    exchange = measure_exchange()
    report("microseconds for a gather of two ranks", 1e6 * exchange.prompt)
    report("the same when one has long been waiting", 1e6 * exchange.late)
    report("nanoseconds a byte", 1e9 * exchange.a_byte)
    print(f"\n{'':26}{'measured':^34}|{'ESTIMATE for ten core-minutes':^32}")
    print(f"{'shape':21}{'jobs':>5}{'effort':>8}{'1 core':>8}{'threads':>9}{'ranks':>8} |", end="")
    print(f"{'seen':>7}" + "".join(f"{ranks:>8}" for ranks in RANKS))
    measured, estimated = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.json")
        for shape in arguments.shapes.split(","):
            for size in map(int, arguments.sizes.split(",")):
                options, instance = make(shape, size, arguments.seed)
                path.write_text(json.dumps(instance))
                two = measure(path, options, arguments.seconds)
                many = estimate(path, options, 1.5 * arguments.seconds, exchange) if two else []
                left = "{:8g}{:7.2f}s{:9.2f}{:8.2f}".format(*two) if two else "ends early"
                right = "{:7.0%}{:8.1f}{:8.1f}{:8.1f}".format(*many) if many else "ends early"
                print(f"{shape:21}{size:5}{left:>33} |{right:>31}", flush=True)
                measured += [two] if two else []
                estimated += [many] if many else []
    print()
    for column, what in enumerate(["threads", "ranks"] if measured else [], 2):
        median = statistics.median(row[column] for row in measured)
        report(f"median speed-up with two {what}", median, at_least=1.7)
    for column, ranks in enumerate(RANKS if estimated else (), 1):
        median = statistics.median(row[column] for row in estimated)
        report(f"ESTIMATED median speed-up on {ranks} ranks", median, at_least={64: 32}.get(ranks))


if __name__ == "__main__":
    main()
