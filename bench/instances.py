"""The instances that a table asks for: shapes of the atlas, or samples of the public sets."""

import csv
import json
import math
import random
from argparse import Namespace
from collections import Counter
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from shapes import make

# Each set's options, and its time limit.
SETS = {
    "fanjul-ruiz": ("--format matrix", 5),
    "pcmax": ("--format pcmax", 5),
    "braun": ("--format matrix", 5),
    "yu-li": ("--problem orders", 5),
    "framinan": ("--format open-shop", 5),
    "orlib-wt": ("--format orlib-wt", 5),
    "tanaka-wt": ("--format sips", 5),
    "wt1000": ("--columns p,w,due", 5),
    "orlib-sch": ("--format orlib-sch", 5),
    "pessoa": ("--problem mincost", 10),
    "tanaka-araki": ("--problem mincost", 10),
    "wtsds": ("--format wtsds", 10),
    "vallada-small": ("--format vallada", 10),
    "vallada-large": ("--format vallada", 10),
    "stg": ("--format stg", 10),
    "precedence": ("--objective completion", 10),
}


@dataclass
class Case:
    name: str
    group: str  # its shape or set
    options: list[str]
    source: Path | str  # a file, or the instance as JSON
    size: int = 0
    seed: int = 0
    index: int = 0  # among the `count` instances of its file
    count: int = 1
    best_known: float | None = None
    is_known_optimal: bool = False

    def write(self, folder: Path) -> Path:
        """Returns a file that holds the instance."""
        if isinstance(self.source, Path):
            return self.source
        path = folder / "instance.json"
        path.write_text(self.source)
        return path

    def run_words(self, folder: Path) -> list[str]:
        shard = [f"--shard={self.index}/{self.count}"] if self.count > 1 else []
        return ["run", str(self.write(folder)), *self.options, *shard]


def atlas_cases(options: Namespace) -> list[Case]:
    cases = []
    for seed, size, shape in product(options.seeds, options.sizes, options.shapes):
        words, instance = make(shape, size, seed)
        cases.append(Case(f"{shape}-{size}-{seed}", shape, words, json.dumps(instance), size, seed))
    return cases


def whole_set(data: Path, name: str) -> list[Case]:
    """The reference has a row for each instance: by name, or else in the order of its file."""
    with (data / "reference" / f"{name}.csv").open() as file:
        rows = list(csv.DictReader(file))
    lines = [
        line for path in (data / name).glob("*.jsonl") for line in path.read_text().splitlines()
    ]
    named = {json.loads(line)["name"]: line for line in lines}
    places = [(row.get("name") or row["file"], row.get("machines")) for row in rows]
    counts, seen = Counter(places), Counter[tuple[str, str | None]]()
    cases = []
    for row, place in zip(rows, places, strict=True):
        label, machines = place
        source = named[label] if named else data / name / label
        case = Case(f"{name}-{label}", name, SETS[name][0].split(), source)
        case.index, case.count = seen[place], counts[place]
        seen[place] += 1
        if case.count > 1:
            case.name += f"-{case.index + 1}"
        if machines:
            case.name += f"-m{machines}"
            case.options += ["--machines", machines]
        if value := row.get("optimum") or row.get("best_known"):
            case.best_known, case.is_known_optimal = float(value), bool(row.get("optimum"))
        cases.append(case)
    return cases


def public_cases(options: Namespace) -> tuple[list[Case], dict[str, int]]:
    """The sample, and each set's size. A larger sample holds every smaller one.

    It is drawn at random, since a stride would meet the same class of instance again and again.
    """
    cases, sizes = [], {}
    for name in options.sets:
        whole = whole_set(options.data, name)
        sizes[name] = len(whole)
        random.Random(name).shuffle(whole)
        cases += whole[: math.ceil(len(whole) / options.every)][: options.most or None]
    return cases, sizes
