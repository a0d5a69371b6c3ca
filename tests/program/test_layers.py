"""The shape of src/ that docs/architecture.md describes."""

import graphlib
import re
import subprocess
from collections import defaultdict

from harness import BUILD, ROOT

SOURCE = ROOT / "src"
TRUSTED = {"include", "model", "presolve", "check", "verify", "run", "toolkit"}
FAMILIES = {"single", "makespan", "orders", "mincost", "general"}


def includes():
    for path in SOURCE.rglob("*.[ch]"):
        for header in re.findall(r'#include "(\S+/\S+)"', path.read_text()):
            yield str(path.relative_to(SOURCE)), header


def test_includes_run_one_way():
    for file, header in includes():
        user, used = file.split("/")[0], header.split("/")[0]
        assert user not in {"model", "presolve", "check", "verify"} or used in TRUSTED, file
        assert user != "exact" or used not in FAMILIES, file


def test_no_files_depend_on_each_other_in_a_circle():
    """Neither by header nor by symbol. A header and the source of its name count as one file."""
    needs = defaultdict(set)
    for file, header in includes():
        needs[file[:-2]].add(header[:-2])
    home, wanted = {}, defaultdict(set)
    objects = (BUILD / "src" / "CMakeFiles").rglob("*.c.o")
    for line in subprocess.check_output(["nm", "-gPA", *objects], text=True).splitlines():
        built, symbol, kind = line.rsplit(".c.o: ", 1)[0], *line.rsplit(": ", 1)[1].split()[:2]
        name = built.split(".dir/")[1].removeprefix("./")
        if kind == "U" and (SOURCE / f"{name}.c").exists():
            wanted[name].add(symbol)
        elif (SOURCE / f"{name}.c").exists():
            home[symbol] = name
    assert "sb_solve" in home
    for graph in (
        needs,
        {name: {home.get(s) for s in symbols} for name, symbols in wanted.items()},
    ):
        graphlib.TopologicalSorter({name: used - {name} for name, used in graph.items()}).prepare()
