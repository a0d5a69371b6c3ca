import io
import json
import shutil
from pathlib import Path

import h5py
import harness
import numpy as np
import pandas as pd
import pytest

import schedbound

RESULTS = harness.ROOT / "tests" / "data" / "results"
STORED = sorted(RESULTS.glob("*.h5"))
SHAPE = ["machines", "entries", "orders", "cost", "identical_machines"]


def exported(path, *words, **options):
    text = harness.schedbound("export", path, *words).stdout
    return pd.read_csv(io.StringIO(text), **options)


def assert_same_column(ours, theirs):
    if ours.dtype.kind == "M":
        assert ours.tolist() == pd.to_datetime(theirs).tolist()
    elif ours.dtype.kind in "if":
        np.testing.assert_array_equal(ours, theirs.replace("", "nan").astype(float), ours.name)
    else:
        # CSV has an apostrophe before what a spreadsheet would take for a formula.
        assert ours.tolist() == theirs.str.replace("^'=", "=", regex=True).tolist()


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_every_format_reads_as_the_program_exports_it(path):
    texts = {"dtype": str, "keep_default_na": False}
    with schedbound.open(path) as study:
        runs, theirs = study.runs.reset_index(), exported(path, **texts)
        assert len(study) == len(theirs) > 0
        assert not any(name.startswith("first_") for name in [*runs, *study.instances])
        # Release 0.1 stored no flow times, so only a result has them.
        flow = ["flow_time", "flow_lower_bound", "flow_gap"]
        for name in set(theirs) - {"time_origin", *(flow if 0 in set(runs.rules) else [])}:
            assert_same_column(runs[name], theirs[name])
        solved = runs[runs.status.isin(["optimal", "feasible"])]
        for run in solved.drop_duplicates(["problem", "time_unit", "machines"]).run:
            result, table = study.result(run), exported(path, "--schedule", run, **texts)
            schedule = result.schedule
            assert list(schedule) == list(table)
            for name in table:
                assert_same_column(schedule[name], table[name])
            for name in ("objective", *flow):
                np.testing.assert_equal(getattr(result, name), float(theirs[name][run] or "nan"))
            assert "</svg>" in result.gantt()
        for row in study.instances.query("state == 'stored'").drop_duplicates(SHAPE).index:
            printed = harness.schedbound("export", path, "--instance", row).stdout
            assert study.instance(row) == json.loads(printed)
            assert study.jobs(row).job.nunique() == study.instances.jobs[row]
        assert study.attrs["format_version"] == int(path.stem.split("-")[1])


@pytest.mark.parametrize("jobs", [3, 400])
def test_identical_machines_in_both_layouts(jobs):
    pd.DataFrame({"p": range(1, jobs + 1)}).to_csv("jobs.csv", index=False)
    options = ["--machines", 300, "--problem", "makespan", "--trace"]
    harness.schedbound("run", "jobs.csv", "-o", "r.h5", *options)
    with schedbound.open("r.h5") as study:
        assert study.file["pairs/p"].size == (900 if jobs == 3 else 400)
        assert study.instance(0)["jobs"] == [{"p": p} for p in range(1, jobs + 1)]
        assert list(study.jobs(0)) == ["job", "p", "r", "w"]
        assert len(study.schedule(-1)) == jobs
        assert study.trace(0).value.iloc[-1] == jobs
        assert schedbound.solve(study.instance(0), problem="makespan").objective == jobs


def test_runs_and_instances_without_data():
    Path("bad.jsonl").write_text('{"jobs": [{"p": -1}]}\n{"jobs": [{"p": 2, "deadline": 1}]}\n')
    harness.schedbound("run", "bad.jsonl", "-o", "r.h5", status=1)
    with schedbound.open("r.h5") as study:
        assert study.runs.status.tolist() == ["error", "infeasible"]
        assert study.result(1).schedule.empty
        with pytest.raises(schedbound.InputError, match=r"run 0 has no schedule: .*negative"):
            study.schedule(0)
        with pytest.raises(schedbound.InputError, match="unreadable"):
            study.instance(0)
        with pytest.raises(IndexError, match="has 2 runs"):
            study.schedule(2)
    with pytest.raises(ValueError, match="closed"):
        study.schedule(1)


def test_what_is_no_result_file():
    with pytest.raises(FileNotFoundError):
        schedbound.open("absent.h5")
    with pytest.raises(schedbound.InputError, match="cannot be opened"):
        schedbound.open(RESULTS / "jobs.csv")
    with h5py.File("other.h5", "w") as file:
        file["x"] = 1
    with pytest.raises(schedbound.InputError, match="no result file"):
        schedbound.open("other.h5")
    with h5py.File("other.h5", "w") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(schedbound.InputError, match="version 99"):
        schedbound.open("other.h5")


def test_added_columns_come_too():
    with h5py.File(shutil.copy(RESULTS / "format-2.h5", "r.h5"), "r+") as file:
        count = len(file["runs/status"])
        file["runs/remark"] = ["é"] * count
        file["runs/matrix"] = np.zeros((count, 2))
    with schedbound.open("r.h5") as study:
        assert set(study.runs.remark) == {"é"}


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("pieces/job", 10**6),
        ("pieces/machine", -1),
        ("pieces/end", np.nan),
        ("pairs/job", -5),
        ("pairs/machine", 10**6),
        ("pairs/p", -1),
        ("runs/instance", 10**6),
        ("runs/first_piece", 10**12),
        ("runs/piece_count", -1),
        ("runs/algorithm", b"x"),
        ("instances/job_count", 0),
        ("instances/job_count", 2**31 - 1),
        ("instances/fields", 2**63),
        ("instances/cost", b"x"),
        ("instances/time_unit", b"x"),
        ("instances/time_origin", b"2"),
        ("instances/other_columns", 10**6),
    ],
)
def test_a_damaged_file_is_refused(column, value):
    with h5py.File(shutil.copy(RESULTS / "format-2.h5", "r.h5"), "r+") as file:
        file[column][:] = value
    with schedbound.open("r.h5") as study, pytest.raises(schedbound.InputError, match=r"r\.h5"):
        for run in range(len(study)):
            study.result(run)
