"""When study.sbatch requeues. The program is real; the launcher around it, and scontrol, are shell
scripts, so that each test can have the exit status that it needs. test_slurm.py has real ones."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from harness import PROGRAM, ROOT, descendants, read_columns, schedbound
from studies import OUT, endless_study, small_set, standing, wait_for_search


def start_job(*words, srun='exec "$@"', **variables):
    Path("bin").mkdir(exist_ok=True)
    Path("requeued").unlink(missing_ok=True)
    scripts = {"srun": f'echo "$@" >launched; shift 4; {srun}', "scontrol": 'echo "$@" >requeued'}
    for name, text in scripts.items():
        Path("bin", name).write_text(f"#!/bin/bash\n{text}\n")
        Path("bin", name).chmod(0o755)
    environment = {name: value for name, value in os.environ.items() if "SLURM" not in name} | {
        "PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}",
        "SCHEDBOUND": str(PROGRAM),
        "SCHEDBOUND_LAUNCHER": "srun",
        "SLURM_JOB_ID": "7",
    }
    return subprocess.Popen(
        ["bash", ROOT / "slurm/study.sbatch", *words, "-o", OUT],
        env=environment | variables,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )


def outcome(job):
    """The job's exit status, and whether it requeued itself."""
    print(job.communicate(timeout=120)[1])
    assert list(Path().glob("*.exit-*")) == []
    return job.returncode, Path("requeued").exists()


@pytest.mark.parametrize("launcher_status", [0, 1, 137])
@pytest.mark.parametrize(("extra", "status"), [([], 0), (["bad.csv"], 1), (["--algorithm=no"], 2)])
def test_the_launchers_status_does_not_count(launcher_status, extra, status):
    Path("bad.csv").write_text("job,p\na,x\n")
    words = [small_set(), "--algorithm=online", *extra]
    for _ in range(2):
        job = start_job(*words, srun=f'"$@"; exit {launcher_status}')
        assert outcome(job) == (status, False)


@pytest.mark.parametrize("launcher_status", [0, 137])
def test_a_launcher_that_starts_nothing_fails_the_job(launcher_status):
    schedbound("run", small_set(), "--algorithm=online", "-o", OUT)
    job = start_job("set.jsonl", "--algorithm=alpha", srun=f"exit {launcher_status}")
    assert outcome(job) == (launcher_status or 1, False)


def test_a_run_that_exhausts_memory_is_requeued_until_it_is_an_error():
    words = endless_study()[1:]
    for _ in range(2):
        job = start_job(*words, srun='"$@" || exit 1')  # as srun reports such a kill
        wait_for_search(3)
        os.kill(descendants(job.pid)[0], signal.SIGKILL)
        assert outcome(job) == (1, True)
    assert outcome(start_job(*words)) == (1, False)
    assert read_columns(OUT)["runs/status"] == ["optimal"] * 3 + ["error"]


def test_a_run_longer_than_the_job_is_not_tried_for_ever():
    words = endless_study()[1:]
    for is_requeued in (True, False):
        job = start_job(*words)
        wait_for_search(3)
        job.send_signal(signal.SIGUSR1)
        assert outcome(job) == (75, is_requeued)
    assert standing() == {"state": "stopped", "done": 3, "total": 4, "failed": 0}


@pytest.mark.parametrize(
    ("variables", "tasks"),
    [
        ({"SLURM_TASKS_PER_NODE": "64(x3),32"}, 224),
        ({"SLURM_TASKS_PER_NODE": "64", "SLURM_NTASKS": "5"}, 5),
        ({}, 1),
    ],
)
def test_the_number_of_ranks(variables, tasks):
    assert outcome(start_job(small_set(), "--algorithm=online", **variables)) == (0, False)
    assert f" -n {tasks} " in Path("launched").read_text()
