"""One binary gives the same results on the old and the new nodes of a cluster."""

import platform
import random
import shutil
import subprocess
from pathlib import Path

import pytest
from harness import command, differences, generate, read_columns, schedbound

WITHOUT_AVX_OR_FMA = ["qemu-x86_64", "-cpu", "Nehalem"]


def open_shop():
    draw = random.Random(1)
    rows = [" ".join(str(draw.randint(1, 100)) for _ in range(5)) for _ in range(40)]
    Path("shop.txt").write_text("\n".join(["5 40", *rows, ""]))
    return ["shop.txt", "--format=open-shop"]


def generated(family, problem, **parameters):
    return lambda: [generate(Path("set.jsonl"), family, 1, **parameters), f"--problem={problem}"]


CASES = {
    "single": generated("single", "single", n=100),
    "single-pmtn": generated("single", "single-pmtn", n=100),
    "makespan": generated("unrelated", "makespan", n=100, m=7),
    "orders": generated("orders", "orders", n=40, m=3, orders=9),
    "orders-pmtn": generated("orders", "orders-pmtn", n=40, m=3, orders=9),
    "no orders or releases": generated("orders", "orders", n=60, m=4, orders=0, spread=0),
    "open shop": open_shop,
    "mincost": generated("mincost", "mincost", n=40),
    "general": generated("general", "general", n=30),
    "general makespan": generated("general", "general", n=30, after=0, objective=5),
}


@pytest.mark.parametrize("case", CASES)
def test_an_old_processor_gives_the_same_file(case, needs):
    if platform.machine() != "x86_64":
        pytest.skip("only x86-64 has code that is chosen at run time")
    needs(shutil.which(WITHOUT_AVX_OR_FMA[0]), "qemu-user")
    algorithms = "best" if case.startswith("general") else "all"  # sidney takes few shops
    study = ["run", *CASES[case](), f"--algorithm={algorithms}", "--param=effort=0.02"]
    schedbound(*study, "-o", "new.h5")
    subprocess.run([*WITHOUT_AVX_OR_FMA, *command(*study, "-o", "old.h5")], check=True)
    assert "error" not in read_columns(Path("new.h5"))["runs/status"]
    assert differences(Path("new.h5"), Path("old.h5")) == []
