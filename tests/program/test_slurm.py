import os
import shutil
from pathlib import Path

import h5py
import pytest
from harness import PROGRAM, ROOT, differences, mpi_family, read_columns, schedbound, wait_until
from private_slurm import Slurm
from studies import (
    OUT,
    can_unshare,
    endless_study,
    hard_instance,
    small_set,
    standing,
    wait_for_runs,
    wait_for_search,
)

STUDY = ROOT / "slurm/study.sbatch"
ARRAY = ROOT / "slurm/array.sbatch"
# One run takes its whole time limit, so a signal is sure to find the study unfinished.
LIMIT = "--time-limit=4"


@pytest.fixture(scope="module")
def slurm(needs, tmp_path_factory):
    needs(os.geteuid() == 0 and can_unshare("--net"), "root, to start Slurm in a network namespace")
    needs(all(map(shutil.which, ["slurmctld", "slurmd", "sbatch", "ip"])), "Slurm's daemons")
    cluster = Slurm(tmp_path_factory.mktemp("slurm"))
    try:
        cluster.wait_until_idle()
        yield cluster
    finally:
        cluster.stop()


@pytest.mark.parametrize("launcher", ["mpirun", "srun"])
@pytest.mark.each_mpi
def test_a_job_is_signalled_requeued_and_finished(slurm, launcher):
    words = [*endless_study()[1:], LIMIT, "-o", OUT]
    job = slurm.submit("-n2", "--output=log", STUDY, *words, SCHEDBOUND_LAUNCHER=launcher)
    wait_for_runs(3)
    slurm.run("scancel", "--batch", "--signal=USR1", job)
    assert slurm.wait_for_end(job) == ["COMPLETED"]
    assert slurm.field(job, "RestartCnt") == ["1"]
    log = Path("log").read_text()
    assert "stopped with 1 runs pending" in log and "resuming: 3 of 4" in log
    assert standing() == {"state": "complete", "done": 4, "total": 4, "failed": 0}
    with h5py.File(OUT) as file:
        assert file.attrs["ranks"] == 2


def test_a_run_longer_than_an_allocation_is_finished_over_several(slurm):
    job = slurm.submit("-n2", "--output=log", STUDY, hard_instance(), "--time-limit=10h", "-o", OUT)
    saved = [0]
    for _ in range(2):
        slurm.restart_requeued(job)
        # Slurm's time limits are whole minutes, so its signal is sent by hand.
        wait_for_search()
        slurm.run("scancel", "--batch", "--signal=USR1", job)
        wait_until(lambda: slurm.field(job, "Reason") == ["BeginTime"], pause=0.2)
        saved.append(standing()["saved_seconds"])
    assert saved[0] < saved[1] < saved[2]
    with h5py.File(OUT, "r+") as file:
        file["runs/stage_seconds"][0] = 10 * 3600 - 0.3
    assert slurm.wait_for_end(job) == ["COMPLETED"]
    assert slurm.field(job, "RestartCnt") == ["2"]
    assert Path("log").read_text().count("1 run goes on from what is stored") == 2
    assert read_columns(OUT)["runs/status"] == ["feasible"]
    assert "1 runs verified, 0 failed" in schedbound("verify", OUT).stdout


def test_bad_usage_fails_the_job_without_a_requeue(slurm):
    job = slurm.submit("-n2", "--output=log", STUDY, "missing.csv", "-o", OUT)
    assert slurm.wait_for_end(job) == ["FAILED"]
    assert slurm.field(job, "RestartCnt") == ["0"]
    assert "missing.csv" in Path("log").read_text()


def test_an_array_of_shards_merges_into_the_whole_study(slurm):
    words = [small_set("a set.jsonl"), "--algorithm=online,alpha"]
    job = slurm.submit("--array=1-3", ARRAY, "the shards", *words)
    assert slurm.wait_for_end(job) == 3 * ["COMPLETED"]
    schedbound("merge", *Path("the shards").glob("*.h5"), "-o", OUT)
    schedbound("run", *words, "-o", "whole.h5")
    assert differences(Path("whole.h5"), OUT) == []


def test_one_task_of_an_array_requeues_alone(slurm):
    job = slurm.submit("--array=0-1", ARRAY, "shards", *endless_study()[1:], LIMIT)
    wait_for_runs(1, Path("shards/shard-1.h5"))
    slurm.run("scancel", "--batch", "--signal=USR1", f"{job}_1")
    assert slurm.wait_for_end(job) == 2 * ["COMPLETED"]
    assert sorted(slurm.field(job, "RestartCnt")) == ["0", "1"]
    schedbound("merge", *Path("shards").glob("*.h5"), "-o", OUT)
    assert len(read_columns(OUT)["runs/status"]) == 4


@pytest.mark.parametrize("launcher", ["mpirun", "srun"])
def test_a_whole_node_gets_a_rank_on_each_core_and_a_bad_input_no_requeue(slurm, launcher):
    Path("bad.csv").write_text("job,p\na,x\n")
    words = [small_set(), "bad.csv", "--algorithm=online", "-o", OUT]
    options = ["-N1", "--exclusive", "--output=log"]
    job = slurm.submit(*options, STUDY, *words, SCHEDBOUND_LAUNCHER=launcher)
    assert slurm.wait_for_end(job) == ["FAILED"]
    assert slurm.field(job, "RestartCnt") == ["0"]
    assert standing() == {"state": "complete", "done": 21, "total": 21, "failed": 1}
    with h5py.File(OUT) as file:
        assert file.attrs["ranks"] == 2


@pytest.mark.parametrize("plugin", ["none", "pmi2", "pmix"])
@pytest.mark.each_mpi
def test_srun_is_refused_unless_it_connects_the_ranks(slurm, plugin):
    right = "pmi2" if mpi_family() == "mpich" else "pmix"
    words = ["run", small_set(), "--algorithm=online", "-o", OUT]
    done = slurm.run("srun", "-n2", f"--mpi={plugin}", PROGRAM, *words)
    if plugin == right:
        assert done.returncode == 0 and "on 2 ranks" in done.stderr
    else:
        assert done.returncode == 2 and f"srun --mpi={right}" in done.stderr
        assert not OUT.exists()
