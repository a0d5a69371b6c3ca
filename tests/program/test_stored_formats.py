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
STUDIES = {1: "study.json", 2: "study-2.json", "2-shops": "study-2-shops.json"}
RUNS = {1: 33, 2: 35, "2-shops": 3}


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


def test_version_2_has_dates_other_columns_and_both_forms_of_identical_machines():
    file = STORED / "format-2.h5"
    assert schedbound("export", file, "--schedule=33").stdout.splitlines()[1] == (
        "007,1,0,2.5,2025-03-14 08:00:00+01:00,2025-03-14 10:30:00+01:00,"
        "2,2025-03-14 10:00:00+01:00,0.5,h,Müller AG,'=rush"
    )
    assert list(read_columns(file)["instances/pair_count"][-2:]) == [3 * 2, 101]
    farm = json.loads(schedbound("export", file, "--instance=10").stdout)
    assert (farm["machines"], farm["jobs"][6]) == (1000, {"p": 7})


def test_version_2_has_shops():
    file = STORED / "format-2-shops.h5"
    joinery, orders, dated = (
        json.loads(schedbound("export", file, f"--instance={row}").stdout) for row in range(3)
    )
    assert joinery["machines"] == [{"id": "saw", "closed": [[30, 45], [70, 80]]}, "mill"]
    assert joinery["setups"][1] == {"from": None, "to": "pine", "time": 5, "machine": "mill"}
    assert joinery["jobs"][1] == {
        "id": "b",
        "p": [None, 25],
        "due": 70,
        "pause": True,
        "family": "pine",
        "after": ["a"],
    }
    assert (orders["objective"], orders["orders"][0]["due"]) == ("late-jobs", 3)
    assert dated["machines"][0]["closed"][0] == [9, 72]
    assert "2025-03-17 08:30:00" in schedbound("export", file, "--schedule=2").stdout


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


def test_an_instance_without_its_legend_gets_it_with_a_new_run():
    words = [STORED / "plan.csv", "-o", OUT]
    schedbound("run", *words)
    with h5py.File(OUT, "r+") as file:
        file.attrs["format_version"] = 1
        for name in set(read_columns(STORED / "format-2.h5")) - set(read_columns(FIRST)):
            del file[name]
    assert "start_date" not in schedbound("export", OUT, "--schedule=0").stdout
    assert ": 1 run to do" in schedbound("run", *words, "--param=seed=1,2").stderr
    assert "start_date" in schedbound("export", OUT, "--schedule=0").stdout


def test_what_a_later_release_wrote_is_refused():
    schedbound("merge", FIRST, "-o", OUT)
    with h5py.File(OUT, "r+") as file:
        file["instances/fields"][0] += np.uint64(1 << 63)
    assert "a later version" in schedbound("export", OUT, "--instance=0", status=2).stderr
    with h5py.File(OUT, "r+") as file:
        file.attrs["format_version"] = 3
    assert "a later version" in schedbound("export", OUT, status=2).stderr


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("instances/time_unit", "x"),
        ("instances/time_origin", "2025-02-30T08:00:00"),
        ("instances/other_columns", 3),
        ("other_columns/text", 255),
    ],
)
def test_a_damaged_legend_is_named(column, value):
    Path("jobs.csv").write_text("job,release date,p (h),customer\na,2025-03-14 08:00,1,Ann\n")
    schedbound("run", "jobs.csv", "-o", OUT)
    with h5py.File(OUT, "r+") as file:
        assert file["other_columns/text"][:].tobytes() == b"customer\0Ann\0"
        file[column][0] = value
    assert "instance 0 has a damaged" in schedbound("export", OUT, "--schedule=0", status=2).stderr


@pytest.mark.parametrize(("jobs", "rows"), [(100, 100_000), (101, 101), (20_000, 20_000)])
def test_identical_machines_are_listed_up_to_a_limit(jobs, rows):
    times = [1 + k % 7 for k in range(jobs)]
    instance = {"name": "i.csv", "machines": 1000, "jobs": [{"p": p} for p in times]}
    Path("i.csv").write_text("\n".join(map(str, ["p", *times])))
    words = ["--machines=1000", "--problem=makespan", "--param=effort=0"]
    schedbound("run", "i.csv", *words, "-o", "first.h5")
    schedbound("merge", "first.h5", "-o", OUT)
    file = read_columns(OUT)
    assert list(file["instances/identical_machines"]) == [1]
    assert list(file["pairs/machine"]) == ([-1] if rows == jobs else list(range(1000))) * jobs
    assert list(file["pairs/p"]) == list(1 + file["pairs/job"] % 7)
    assert OUT.stat().st_size < 200_000 + 100 * rows
    assert json.loads(schedbound("export", OUT, "--instance=0").stdout) == instance
    assert "1 runs verified, 0 failed" in schedbound("verify", OUT).stdout
