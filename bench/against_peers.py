"""`best` on one core for a second, against CP-SAT and HiGHS on two cores for ten.

python3 bench/against_peers.py DATA_FOLDER RESULT_FOLDER [--classes makespan ...]

The peers are installed into RESULT_FOLDER/venv. Each measurement is kept in that folder, so an
interrupted benchmark goes on where it was; empty the folder to measure afresh.
"""

import argparse
import gzip
import json
import os
import statistics
import subprocess
import sys
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import BUILD, ROOT, Word, command, generate, read_columns, schedbound

PEERS = {"cp_sat": "CP-SAT", "highs": "HiGHS"}
PACKAGES = ["ortools==9.15.6755", "highspy==1.16.1", "h5py"]
PEER_SECONDS = 10
# For building a model in Python, and for a peer that overruns its limit. Then it is ended.
GRACE_SECONDS = 15
SEED = 8

Measurement = dict[str, Any]


@dataclass
class Case:
    """A generated instance, or a path in the data folder."""

    source: str
    parameters: dict[str, Word] | None = None
    format: str | None = None
    index: int | None = None

    def name(self) -> str:
        if self.parameters:
            return " ".join(
                ["generated", *(f"{k}={v}" for k, v in self.parameters.items() if k != "n")]
            )
        return self.source + ("" if self.index is None else f" #{self.index + 1}")


def generated(family: str, *settings: str) -> list[Case]:
    pairs = [[pair.split("=") for pair in text.split()] for text in settings]
    return [Case(family, {name: value for name, value in own}) for own in pairs]


CLASSES = {
    "single": [
        *generated("single", "n=20 spread=0.4", "n=20 spread=1"),
        *generated(
            "single", *(f"n={n} spread={s}" for n in (100, 1000) for s in (0.2, 0.6, 1, 1.5))
        ),
        *generated("single", "n=300 spread=0.8", "n=10000 spread=0.4", "n=10000 spread=1"),
        Case("swf/hpc2n.swf"),
        Case("swf/NASA-iPSC-1993-3.1-cln.swf.gz"),
    ],
    "makespan": [
        *generated("unrelated", "n=20 m=4", "n=20 m=8", "n=3000 m=30", "n=10000 m=10"),
        *(Case(f"fanjul-ruiz/{k}.txt") for k in (1, 121, 241, 591, 821, 1051, 1171, 1291)),
        Case("braun/u_i_hilo.0"),
        Case("pcmax/NU_1_0500_10_0.txt"),
        Case("pcmax/NU_2_1000_10_0.txt"),
    ],
    "orders": [
        *generated("orders", "n=20 m=3 orders=5", "n=100 m=5 orders=20", "n=200 m=10 orders=40"),
        *generated("orders", "n=1000 m=10 orders=200", "n=10000 m=5 orders=1000"),
        *(
            Case(f"yu-li/{size}_TWCT_1.csv")
            for size in ("4_40", "8_100", "12_100", "16_200", "20_200")
        ),
        *(
            Case(f"framinan/{name}", format="open-shop")
            for name in ("t1_0121", "t1_0301", "t1_0391", "t2_0211", "t2_0391")
        ),
    ],
    "tardiness": [
        *generated(
            "mincost", "n=20", "n=20 tardiness=0.4", "n=500", "n=3000 tardiness=0.4", "n=10000"
        ),
        *(Case("orlib-wt/wt100.txt", format="orlib-wt", index=k) for k in (5, 35, 65, 90, 120)),
        *(Case(f"tanaka-wt/wt200_{k:03}.dat", format="sips") for k in (11, 41, 71)),
        *(Case(f"wt1000/wt_1000_{k}.txt", format="p,w,due") for k in (1, 2)),
    ],
}
PROBLEMS = {"tardiness": "mincost"}


def run_measured(words: list[str], seconds: float) -> tuple[str, float]:
    """Returns the output and the peak resident megabytes."""
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        guard = threading.Timer(seconds, process.kill)
        guard.start()
        assert process.stdout and process.stderr
        output, complaints = process.stdout.read(), process.stderr.read()
        guard.cancel()
        _, status, usage = os.wait4(process.pid, 0)
    if os.WIFEXITED(status) and os.WEXITSTATUS(status) != 0:
        raise AssertionError(f"{' '.join(words)}\n{complaints}")
    return output, usage.ru_maxrss * 1024 / 1e6


def prepare(case: Case, data: Path, stem: Path) -> list[Word]:
    """Returns the words that read exactly this instance."""
    own = stem.with_suffix(".jsonl")
    own.unlink(missing_ok=True)
    path = data / case.source
    if case.parameters:
        return [generate(own, case.source, 1, seed=SEED, **case.parameters)]
    if path.suffix == ".gz":  # the log's first 10,000 jobs
        jobs = [
            line for line in gzip.decompress(path.read_bytes()).splitlines(True) if line[:1] != b";"
        ]
        stem.with_suffix(".swf").write_bytes(b"".join(jobs[:10000]))
        return [stem.with_suffix(".swf")]
    option = "--columns" if "," in (case.format or "") else "--format"
    words: list[Word] = [path, *([f"{option}={case.format}"] if case.format else [])]
    if case.index is None:
        return words
    whole = stem.with_suffix(".all.h5")
    schedbound("run", *words, "--param=effort=0", "-o", whole)
    own.write_text(schedbound("export", whole, "--instance", case.index).stdout)
    return [own]


def measure_ours(words: list[Word], output: Path) -> Measurement:
    output.unlink(missing_ok=True)
    # GNU time, because a child of this large process would start with its peak memory.
    peak = output.with_suffix(".peak")
    timed = [
        "/usr/bin/time",
        "-f%M",
        "-o",
        str(peak),
        *command("run", *words, "--time-limit=1", "-o", output),
    ]
    subprocess.run(timed, check=True, capture_output=True)
    schedbound("verify", output)
    file = read_columns(output)
    return {
        "jobs": int(file["instances/job_count"][0]),
        "objective": float(file["runs/objective"][0]),
        "bound": float(file["runs/lower_bound"][0]),
        "seconds": float(file["runs/seconds"][0]),
        "megabytes": int(peak.read_text()) * 1024 / 1e6,
    }


def measure_peer(peer: str, python: Path, ours: Path) -> Measurement:
    words = [
        python,
        "-B",
        ROOT / "bench/peers/solve.py",
        peer,
        ours,
        BUILD / "bench/check_schedule",
        PEER_SECONDS,
        2,
    ]
    output, megabytes = run_measured(list(map(str, words)), PEER_SECONDS + GRACE_SECONDS)
    answer = json.loads([line for line in output.splitlines() if line.startswith("{")][-1])
    return {"seconds": PEER_SECONDS + GRACE_SECONDS, "megabytes": megabytes, **answer}


def measure(name: str, number: int, data: Path, folder: Path) -> dict[str, Measurement]:
    stem = folder / f"{name}-{number}"
    results: dict[str, Measurement] = {}
    for solver in ["ours", *PEERS]:
        kept = stem.with_suffix(f".{solver}.json")
        if not kept.exists() and solver == "ours":
            words = [
                *prepare(CLASSES[name][number], data, stem),
                f"--problem={PROBLEMS.get(name, name)}",
            ]
            kept.write_text(json.dumps(measure_ours(words, stem.with_suffix(".h5"))))
        elif not kept.exists():
            kept.write_text(
                json.dumps(
                    measure_peer(solver, folder / "venv/bin/python", stem.with_suffix(".h5"))
                )
            )
        results[solver] = json.loads(kept.read_text())
    if results["ours"]["bound"] > min(r["objective"] for r in results.values()) * (1 + 1e-9):
        raise AssertionError(f"{stem.name}: our bound is above a peer's schedule")
    return results


def gap(result: Measurement) -> float:
    return float(max(1 - result["bound"] / result["objective"], 0)) if result["objective"] else 0


def verdicts(results: dict[str, Measurement]) -> tuple[bool, bool]:
    """Whether our objective is as good, and our gap as small, as the better peer's."""
    peers = [results[peer] for peer in PEERS]
    return (
        results["ours"]["objective"] <= min(p["objective"] for p in peers) * (1 + 1e-9),
        gap(results["ours"]) <= min(map(gap, peers)) + 1e-9,
    )


def print_class(name: str, rows: list[dict[str, Measurement]]) -> None:
    print(f"\n### {name}\n")
    print("| instance | jobs | `best` | gap | CP-SAT | gap | HiGHS | gap | its model |")
    print("|---" * 9 + "|")
    for case, results in zip(CLASSES[name], rows, strict=True):
        cells = [case.name(), str(results["ours"]["jobs"])]
        for result in results.values():
            cells += [f"{result['objective']:.12g}", f"{100 * gap(result):.3f}%"]
        for place, is_won in zip((2, 3), verdicts(results), strict=True):
            cells[place] += "" if is_won else " **lost**"
        print(f"| {' | '.join([*cells, results['highs']['model']])} |")


def print_totals(classes: dict[str, list[dict[str, Measurement]]]) -> None:
    print("| class | objective as good (target 90%) | gap as small (target 80%) ", end="")
    print("| mean seconds | largest peak, MB |")
    print("|---" * 5 + "|")
    for name, rows in classes.items():
        judged = [verdicts(results) for results in rows if results["ours"]["jobs"] >= 100]
        cells = [name]
        for wins, target in zip(map(sum, zip(*judged, strict=True)), (0.9, 0.8), strict=True):
            cells.append(
                f"{wins} of {len(judged)}{'' if wins >= target * len(judged) else ', **missed**'}"
            )
        cells.append(
            " / ".join(f"{statistics.mean(r[s]['seconds'] for r in rows):.1f}" for s in rows[0])
        )
        cells.append(" / ".join(f"{max(r[s]['megabytes'] for r in rows):.0f}" for s in rows[0]))
        print(f"| {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("results", type=Path)
    parser.add_argument("--classes", nargs="+", choices=CLASSES, default=list(CLASSES))
    options = parser.parse_args()
    environment = options.results / "venv"
    if not environment.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
    subprocess.run(
        [environment / "bin/pip", "install", "-q", "--disable-pip-version-check", *PACKAGES],
        check=True,
    )
    classes = {
        name: [measure(name, k, options.data, options.results) for k in range(len(CLASSES[name]))]
        for name in options.classes
    }
    print_totals(classes)
    for name, rows in classes.items():
        print_class(name, rows)


if __name__ == "__main__":
    main()
