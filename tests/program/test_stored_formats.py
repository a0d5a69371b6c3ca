"""What format version 1 stored must open, whole, in every later release. Never renew the data."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import ROOT, read_columns, schedbound
from studies import JOURNAL, OUT, standing

STORED = ROOT / "tests/data/results"
FILE = STORED / "format-1.h5"
RUNS = 33


def test_the_file_verifies_exports_and_reports():
    assert standing(FILE) == {"state": "complete", "done": RUNS, "total": RUNS, "failed": 0}
    assert f"{RUNS} runs verified, 0 failed" in schedbound("verify", FILE).stdout
    rows = csv.DictReader(schedbound("export", FILE).stdout.splitlines())
    assert [float(row["objective"]) for row in rows] == list(read_columns(FILE)["runs/objective"])
    assert "rush repair" in schedbound("export", FILE, "--instance", 1).stdout
    assert "Worst runs" in schedbound("report", FILE).stdout


@pytest.mark.parametrize("stored", ["file", "journal"])
def test_a_study_resumes_from_it_without_solving_or_losing_anything(stored):
    shutil.copytree(STORED, ".", dirs_exist_ok=True)
    if stored == "file":
        shutil.copy(FILE, OUT)
    else:
        JOURNAL.mkdir()
        Path("format-1.journal").rename(JOURNAL / "journal-000001-000000")
    assert ": 0 runs to do" in schedbound("run", "--study", "study.json", "-o", OUT).stderr
    resumed = read_columns(OUT)
    for name, column in read_columns(FILE).items():
        np.testing.assert_array_equal(resumed[name], column, err_msg=name)
