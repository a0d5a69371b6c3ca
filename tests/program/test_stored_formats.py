"""What a format version stored must open, whole, in every later release. Never renew the data."""

import csv
import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import ROOT, read_columns, schedbound
from studies import JOURNAL, OUT, standing

STORED = ROOT / "tests/data/results"
FIRST = STORED / "format-1.h5"
STUDIES = {1: "study.json"}
RUNS = {1: 33}


def assert_has_the_columns_of(stored):
    columns = read_columns(OUT)
    for name, column in read_columns(stored).items():
        np.testing.assert_array_equal(columns[name], column, err_msg=name)


@pytest.mark.parametrize("version", STUDIES)
def test_the_file_verifies_exports_and_reports(version):
    file, runs = STORED / f"format-{version}.h5", RUNS[version]
    assert standing(file) == {"state": "complete", "done": runs, "total": runs, "failed": 0}
    assert f"{runs} runs verified, 0 failed" in schedbound("verify", file).stdout
    rows = csv.DictReader(schedbound("export", file).stdout.splitlines())
    assert [float(row["objective"]) for row in rows] == list(read_columns(file)["runs/objective"])
    assert "rush repair" in schedbound("export", file, "--instance", 1).stdout
    assert "Worst runs" in schedbound("report", file).stdout


@pytest.mark.parametrize("version", STUDIES)
@pytest.mark.parametrize("stored", ["file", "journal"])
def test_a_study_resumes_from_it_without_solving_or_losing_anything(stored, version):
    shutil.copytree(STORED, ".", dirs_exist_ok=True)
    if stored == "file":
        shutil.copy(f"format-{version}.h5", OUT)
    else:
        JOURNAL.mkdir()
        Path(f"format-{version}.journal").rename(JOURNAL / "journal-000001-000000")
    assert ": 0 runs to do" in schedbound("run", "--study", STUDIES[version], "-o", OUT).stderr
    assert_has_the_columns_of(f"format-{version}.h5")
    assert f"{RUNS[version]} runs verified, 0 failed" in schedbound("verify", OUT).stdout


def test_merging_keeps_the_columns_types_and_rules_of_version_1():
    schedbound("merge", FIRST, "-o", OUT)
    assert_has_the_columns_of(FIRST)
    with h5py.File(FIRST) as old, h5py.File(OUT) as new:
        assert all(old[name].dtype == new[name].dtype for name in read_columns(FIRST))
        assert set(old.attrs) <= set(new.attrs) and new.attrs["format_version"] == 2
        assert list(new["runs/rules"]) == [0] * RUNS[1]


def test_old_runs_keep_their_rules_beside_new_ones():
    shutil.copytree(STORED, ".", dirs_exist_ok=True)
    shutil.copy(FIRST, OUT)
    schedbound("run", "jobs.csv", "--problem=single", "--param=seed=7", "-o", OUT)
    assert sorted(read_columns(OUT)["runs/rules"]) == [0] * RUNS[1] + [1]


def test_what_a_later_release_wrote_is_refused():
    schedbound("merge", FIRST, "-o", OUT)
    with h5py.File(OUT, "r+") as file:
        file["instances/fields"][0] += np.uint64(1 << 63)
    assert "a later version" in schedbound("export", OUT, "--instance=0", status=2).stderr
    with h5py.File(OUT, "r+") as file:
        file.attrs["format_version"] = 3
    assert "a later version" in schedbound("export", OUT, status=2).stderr
