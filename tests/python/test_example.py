import re
import shlex
import subprocess
import sys
from pathlib import Path

import harness
import pandas as pd


def test_the_example_compares_its_heuristic_under_mpirun():
    script = harness.ROOT / "examples" / "compare_heuristic.py"
    program = shlex.join(harness.command(ranks=2))
    subprocess.run([sys.executable, script, "out", "--program", program], check=True, timeout=600)
    gaps = pd.read_csv("out/gaps.csv")
    assert len(gaps) == 12 and (gaps.best >= 0).all() and (gaps.best <= gaps.heuristic).all()
    assert gaps.heuristic.mean() > gaps.best.mean()
    assert Path("out/gaps.png").read_bytes().startswith(b"\x89PNG")


def test_the_manual_runs(capsys):
    Path("results.h5").symlink_to(harness.ROOT / "tests" / "data" / "results" / "format-2.h5")
    manual = (harness.ROOT / "docs" / "python.md").read_text()
    names = {}
    for code in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(code, names)
    assert capsys.readouterr().out.startswith("optimal 1.0 1.0 0.0\n")
    assert names["verdict"].objective > names["result"].objective
