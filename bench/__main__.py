"""Measures one table of the benchmarks, and writes it into its page of the manual.

Each measurement is kept in the results folder, so a repeated command measures only what is missing.
The exit status is 1 if a result fails its check or contradicts a known value.
"""

import argparse
import importlib
import sys
from pathlib import Path
from typing import Any

import pages
from harness import BUILD
from instances import SETS
from measuring import FAULTS
from shapes import GENERAL, SHAPES
from tables import teams


def numbers(text: str) -> list[int]:
    return [int(word) for word in text.split(",")]


def among(known: dict[str, Any]) -> Any:
    def names(text: str) -> list[str]:
        if unknown := set(text.split(",")) - set(known):
            raise argparse.ArgumentTypeError(f"{min(unknown)} is none of {', '.join(known)}")
        return text.split(",")

    return names


def existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"{text} does not exist")
    return Path(text).resolve()


OPTIONS = {
    "data": (existing, "the folder of the public sets"),
    "program": (existing, "the peer's binary, or its jar"),
    "shapes": (among(SHAPES | GENERAL), "shapes of the atlas"),
    "sizes": (numbers, "numbers of jobs"),
    "seeds": (numbers, "seeds of the instances"),
    "sets": (among(SETS), "public sets"),
    "every": (int, "draw one instance in so many from each set"),
    "most": (int, "draw at most so many instances from each set; 0 for no limit"),
    "seconds": (float, "the time limit of best; 0 for each set's own"),
    "cores": (int, "the cores of best"),
    "peer_seconds": (float, "the time limit of the peer"),
    "peer_cores": (int, "the cores of the peer"),
    "runs": (int, "the runs in the study"),
    "kills": (int, "how often the study is killed"),
}

WHOLE = [shape for shape in SHAPES if not shape.endswith("-pmtn")]
ONE_MACHINE = ["single", "single-skewed", "flow", "tardiness-releases"]
ATLAS = {"sizes": [20, 50, 300, 5000], "seeds": [21, 22, 23], "seconds": 5}
SAMPLE = {"data": None, "every": 1, "most": 0}
SMALL = {"sizes": [20, 50, 300], "seeds": [11]}
MODEL = {**SMALL, "seconds": 1, "cores": 1, "peer_seconds": 10, "peer_cores": 2}
WHOLE_ATLAS = {**MODEL, "shapes": WHOLE, "sizes": ATLAS["sizes"]}
BINARY = {"program": None, "seconds": 5}

# For each table: the function that makes it, what it shows, and its options with their defaults.
TABLES: dict[str, tuple[str, str, dict[str, Any]]] = {
    "atlas": ("tables.quality.atlas", "gaps over 21 shapes", {"shapes": [*SHAPES], **ATLAS}),
    "shops": ("tables.quality.atlas", "gaps over 14 shops", {"shapes": [*GENERAL], **ATLAS}),
    "time": (
        "tables.quality.more_time",
        "gaps after a short and a long run",
        {"shapes": [*SHAPES], "sizes": [50], "seeds": [21], "seconds": 40},
    ),
    "public": (
        "tables.quality.public",
        "the public sets",
        {"sets": [*SETS], **SAMPLE, "seconds": 0},
    ),
    "cp-sat": ("tables.rivals.table", "CP-SAT over the atlas", WHOLE_ATLAS),
    "cp-sat-shops": (
        "tables.rivals.table",
        "CP-SAT over the shops",
        {"shapes": [*GENERAL], **MODEL},
    ),
    "highs": ("tables.rivals.table", "HiGHS over the atlas", {**WHOLE_ATLAS, "peer_cores": 1}),
    "sips": (
        "tables.rivals.table",
        "SiPS on weighted tardiness",
        {"sets": ["orlib-wt", "tanaka-wt"], **SAMPLE, **BINARY},
    ),
    "sipsi": (
        "tables.rivals.table",
        "SiPSi on one machine with release dates",
        {"shapes": ONE_MACHINE, **SMALL, **BINARY},
    ),
    "rcmax": (
        "tables.rivals.table",
        "RCmax on unrelated machines",
        {"sets": ["fanjul-ruiz"], **SAMPLE, **BINARY},
    ),
    "upmsp": (
        "tables.rivals.table",
        "upmsp on unrelated machines with setups",
        {"sets": ["vallada-large"], **SAMPLE, **BINARY, "seconds": 10},
    ),
    "growth": ("tables.growth.table", "time and memory at two sizes", {}),
    "python": ("python_speed.table", "what the Python package adds", {}),
    "ranks": ("tables.batches.ranks", "how well a batch uses two ranks", {"seconds": 30}),
    "scale": ("tables.batches.scale", "the cost of a tiny run", {"runs": 1_000_000}),
    "master": ("tables.batches.master", "the master's cost for a message", {}),
    "faults": ("tables.faults.table", "kills and rank counts; needs root", {"kills": 200}),
    "teams": (
        "tables.teams.table",
        "one run on several cores",
        {"shapes": teams.SHAPES, "sizes": [300], "seeds": [11], "seconds": 1.8},
    ),
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def text_of(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(str, value))
    return f"{value:g}" if isinstance(value, float) else str(value)


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 bench", description=__doc__)
    tables = parser.add_subparsers(dest="table", required=True, metavar="TABLE")
    for table, (_, summary, defaults) in TABLES.items():
        own = tables.add_parser(table, help=summary, description=summary)
        for name, default in defaults.items():
            kind, meaning = OPTIONS[name]
            meaning += "" if default is None else f" (default: {text_of(default)})"
            own.add_argument(
                flag(name), type=kind, default=default, required=default is None, help=meaning
            )
        own.add_argument(
            "--results",
            type=Path,
            default=BUILD / "measurements",
            help="where measurements are kept",
        )
        own.add_argument(
            "--use", type=int, default=2, help="the cores that solves may fill side by side"
        )
        own.add_argument(
            "--fresh", action="store_true", help="measure schedbound again, but no peer"
        )
        own.add_argument("--print", action="store_true", help="leave the pages as they are")
        if "peer_seconds" in defaults or "program" in defaults:
            own.add_argument("--peer-only", action="store_true", help="only measure the peer")
    return parser.parse_args()


def command_of(options: argparse.Namespace) -> str:
    """What repeats the table, without the paths of this machine."""
    words = ["python3 bench", options.table]
    for name, default in TABLES[options.table][2].items():
        if (value := getattr(options, name)) != default:
            words += [flag(name), name.upper() if default is None else text_of(value)]
    return " ".join(words)


def main() -> None:
    options = parse()
    options.results = options.results.resolve()
    options.results.mkdir(parents=True, exist_ok=True)
    module, _, function = TABLES[options.table][0].rpartition(".")
    blocks: pages.Blocks = getattr(importlib.import_module(module), function)(options)
    if options.table in blocks:
        blocks[options.table] = pages.section(command_of(options), blocks[options.table], FAULTS)
    for name, text in blocks.items():
        print(text, end="\n\n")
        if not options.print:
            pages.write(name, text)
    sys.exit("\n".join(FAULTS) or 0)


if __name__ == "__main__":
    main()
