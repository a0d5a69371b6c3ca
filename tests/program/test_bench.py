"""The benchmark driver, on a public set of its own."""

import subprocess
import sys
from pathlib import Path

from harness import ROOT


def measure(reference):
    Path("reference/pcmax.csv").write_text(f"file,optimum\nfour.txt,{reference}\n")
    words = ["public", "--data=.", "--sets=pcmax", "--seconds=100", "--results=kept", "--print"]
    return subprocess.run(
        [sys.executable, "-B", ROOT / "bench", *words], capture_output=True, text=True
    )


def test_a_result_is_kept_and_a_bound_above_a_known_value_is_flagged():
    Path("reference").mkdir()
    Path("pcmax").mkdir()
    Path("pcmax/four.txt").write_text("p p_cmax 4 2\n5 4 3 2 0\n")
    done = measure(7)
    assert done.returncode == 0, done.stderr
    assert "| pcmax | 100 | 1 of 1 | 1 | 0 | 0 | 1 | 0 | 0 |" in done.stdout
    Path("pcmax/four.txt").unlink()
    done = measure(6)
    assert done.returncode == 1
    assert "**Flagged:** pcmax-four.txt: the bound 7 is above 6." in done.stdout
