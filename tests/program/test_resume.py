import os
import shutil
import signal
from pathlib import Path

import pytest
from harness import (
    descendants,
    differences,
    kill_all,
    mpi_family,
    read_columns,
    schedbound,
)
from kills import run_trials
from studies import (
    CASES,
    JOURNAL,
    OUT,
    endless_study,
    lasting_study,
    small_set,
    standing,
    wait_for_runs,
    wait_for_search,
)

ALPHAS = ["--algorithm=alpha", "-o", OUT]


def assert_as_if_undisturbed(words):
    schedbound(*words, "-o", "fresh.h5")
    assert differences(Path("fresh.h5"), OUT) == []


@pytest.mark.each_mpi
def test_only_new_instances_and_grid_points_are_solved():
    schedbound("run", small_set(), *ALPHAS, "--param=alpha=0.3,0.5")
    seconds = read_columns(OUT)["runs/seconds"]
    old = Path("set.jsonl").read_text()
    Path("set.jsonl").write_text(small_set("new.jsonl", count=2, seed=2).read_text() + old)
    words = ["run", "set.jsonl", "--algorithm=alpha", "--param=alpha=0.1:0.5:0.2"]
    assert "26 runs to do" in schedbound(*words, "-o", OUT, ranks=2).stderr
    assert list(read_columns(OUT)["runs/seconds"].reshape(22, 3)[2:, 1:].flat) == list(seconds)
    assert_as_if_undisturbed(words)


def identity(path=OUT):
    status = path.stat()
    return status.st_ino, status.st_mtime_ns, status.st_size


@pytest.mark.parametrize(
    ("inputs", "status"),
    [
        (["set.jsonl"], 0),
        (["set.jsonl", "copy.jsonl"], 0),
        (["set.jsonl", "bad.csv", "missing.csv"], 1),
        (["set.jsonl", "--shard=1/3"], 0),
    ],
)
def test_a_rerun_with_nothing_to_do_leaves_the_file_untouched(inputs, status):
    shutil.copy(small_set(), "copy.jsonl")
    Path("bad.csv").write_text("job,p\na,x\n")
    words = ["--algorithm=online,alpha", "-o", OUT]
    first = schedbound("run", *inputs, *words, status=status)
    before = identity()
    for spelling, ranks in [("set.jsonl", 0), (Path("set.jsonl").resolve(), 2)]:
        again = schedbound("run", spelling, *inputs[1:], *words, status=status, ranks=ranks)
        assert identity() == before
        assert again.stdout == first.stdout
        assert not JOURNAL.exists()


@pytest.mark.parametrize(
    "change",
    [
        ["b.jsonl", "a.jsonl", "bad.csv", "--algorithm=online,alpha"],
        ["a.jsonl", "b.jsonl", "bad.csv", "--algorithm=alpha,online"],
        ["a.jsonl", "b.jsonl", "--algorithm=online,alpha"],
        ["a.jsonl", "b.jsonl", "copy.jsonl", "--algorithm=online,alpha"],
        ["a.jsonl", "b.jsonl", "bad.csv", "--algorithm=online,alpha"],
    ],
)
def test_other_rows_are_written_although_nothing_is_solved(change):
    shutil.copy(small_set("a.jsonl", 2), "copy.jsonl")
    small_set("b.jsonl", 2, seed=2)
    Path("bad.csv").write_text("job,p\na,x\n")
    schedbound(
        "run", "a.jsonl", "b.jsonl", "bad.csv", "--algorithm=online,alpha", "-o", OUT, status=1
    )
    Path("bad.csv").write_text("job,p\na,y\n")
    for output in [OUT, "fresh.h5"]:
        schedbound("run", *change, "-o", output, status=int("bad.csv" in change))
    assert differences(Path("fresh.h5"), OUT) == []


def test_a_renamed_file_is_not_solved_again():
    shutil.copy(CASES / "four-jobs.csv", "old.csv")
    schedbound("run", "old.csv", *ALPHAS)
    Path("old.csv").rename("new.csv")
    assert "0 runs to do" in schedbound("run", "new.csv", *ALPHAS).stderr
    assert read_columns(OUT)["instances/name"] == ["new.csv"]


def test_a_changed_file_is_solved_afresh_and_the_old_results_set_aside():
    Path("jobs.csv").write_text("job,p\na,1\n")
    schedbound("run", "jobs.csv", *ALPHAS)
    Path("jobs.csv").write_text("job,p\na,2\n")
    assert "out.replaced-1.h5" in schedbound("run", "./jobs.csv", *ALPHAS).stderr
    assert list(read_columns(OUT)["runs/objective"]) == [2]
    assert list(read_columns(Path("out.replaced-1.h5"))["runs/objective"]) == [1]


def test_a_narrower_command_keeps_the_rest():
    wide = ["run", small_set(count=3), small_set("more.jsonl", 2, 2), "--algorithm=online,alpha"]
    schedbound(*wide, "-o", OUT)
    before = OUT.read_bytes()
    assert "7 stored runs are not part" in schedbound("run", "set.jsonl", *ALPHAS).stderr
    assert OUT.read_bytes() == before
    schedbound("run", "set.jsonl", "--algorithm=primal-dual", "-o", OUT, ranks=2)
    file = read_columns(OUT)
    assert file["runs/algorithm"] == 3 * ["primal-dual", "online", "alpha"] + 2 * [
        "online",
        "alpha",
    ]
    assert list(file["runs/instance"]) == [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4]
    schedbound("verify", OUT)
    assert "0 runs to do" in schedbound(*wide, "-o", OUT).stderr


def test_other_options_copies_and_vanished_files_lose_nothing():
    for name in ["a.csv", "b.csv", "c.csv"]:
        Path(name).write_text("job,p\nx,1\ny,2\n" if name != "c.csv" else "job,p\nz,5\n")
    schedbound("run", "a.csv", "b.csv", "c.csv", "-o", OUT)
    schedbound("run", "b.csv", "--machines=2", "-o", OUT)
    Path("c.csv").unlink()
    schedbound("run", "b.csv", "c.csv", "-o", OUT, status=1)
    file = read_columns(OUT)
    rows = zip(file["instances/name"], file["runs/objective"], strict=True)
    assert sorted(row for row in rows if row[1] > 0) == [
        ("a.csv", 4),
        ("b.csv", 3),
        ("b.csv", 4),
        ("c.csv", 5),
    ]


def test_a_repaired_input_replaces_its_error_row():
    Path("jobs.csv").write_text("job,p\na,x\n")
    schedbound("run", "jobs.csv", *ALPHAS, status=1)
    Path("jobs.csv").write_text("job,p\na,2\n")
    schedbound("run", "jobs.csv", *ALPHAS)
    assert read_columns(OUT)["runs/status"] == ["optimal"]


@pytest.mark.parametrize(
    ("number", "ranks"),
    [(signal.SIGUSR1, 0), (signal.SIGTERM, 0), (signal.SIGINT, 0), (signal.SIGUSR1, 2)],
)
@pytest.mark.each_mpi
def test_a_signal_stops_a_run_in_flight_and_leaves_a_valid_file(background, number, ranks):
    process = background(*endless_study(), "-o", OUT, "--exit-file=status", ranks=ranks)
    wait_for_runs(3)
    process.send_signal(number)
    assert "1 runs pending" in process.communicate()[1]
    assert Path("status").read_text() == "75\n"
    # MPICH's mpirun forgets the ranks' status once it has passed a signal on.
    assert process.returncode == 75 or (ranks > 0 and mpi_family() == "mpich")
    assert read_columns(OUT)["runs/status"] == ["optimal"] * 3 + ["pending"]
    assert standing() == {"state": "stopped", "done": 3, "total": 4, "failed": 0}
    schedbound("verify", OUT)


@pytest.mark.parametrize("victim", [0, 1])
@pytest.mark.each_mpi
def test_a_signal_to_one_rank_stops_all(background, victim):
    process = background(*endless_study(), "-o", OUT, ranks=2)
    wait_for_runs(3)
    os.kill(descendants(process.pid)[victim], signal.SIGTERM)
    assert process.wait(timeout=60) == 75


def test_walltime_stops_and_the_same_command_goes_on():
    words = lasting_study()
    attempts = 1
    while schedbound(*words, "-o", OUT, "--walltime=0.5", status=None).returncode == 75:
        attempts += 1
        assert attempts < 200
    assert_as_if_undisturbed(words)
    schedbound(*endless_study(), "-o", "endless.h5", "--walltime=2", ranks=2, status=75)
    assert read_columns(Path("endless.h5"))["runs/status"][-1] == "pending"


def test_a_kill_loses_only_the_run_in_flight(background):
    process = background(*endless_study(), "-o", OUT)
    wait_for_runs(3)
    kill_all(process)
    assert standing() == {"state": "interrupted", "done": 3, "total": 4, "failed": 0}
    assert "3/4 runs done" in schedbound("status", OUT).stdout
    assert (
        "0 runs to do" in schedbound("run", "quick.jsonl", "--param=effort=1e6", "-o", OUT).stderr
    )


@pytest.mark.parametrize("damage", ["cut", "garbage", "flipped", "headless"])
def test_a_torn_journal_is_skipped(background, damage):
    words = lasting_study()
    process = background(*words, "-o", OUT)
    wait_for_runs(10)
    kill_all(process)
    [journal] = JOURNAL.glob("journal-*")
    data = bytearray(journal.read_bytes())
    data[len(data) // 2] ^= damage == "flipped"
    journal.write_bytes(
        {"cut": data[:-999], "garbage": data + b"\xff" * 99, "headless": data[:9]}.get(damage, data)
    )
    assert ("resuming" in schedbound(*words, "-o", OUT).stderr) == (damage != "headless")
    assert_as_if_undisturbed(words)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSEGV])
def test_a_run_that_kills_its_rank_twice_becomes_an_error(background, number):
    words = [*endless_study(), "-o", OUT]
    for _ in range(2):
        process = background(*words)
        wait_for_search(3)
        process.send_signal(number)
        assert process.wait() == -number
    schedbound(*words, status=1, timeout=60)
    file = read_columns(OUT)
    assert file["runs/status"] == ["optimal"] * 3 + ["error"]
    assert "killed twice" in file["runs/message"][3]
    assert file["instances/job_count"][3] == 3000
    schedbound(*words, "--retry-failed", "--time-limit=0.05")


def test_a_run_is_not_blamed_for_the_death_of_the_whole_job(background):
    words = [*endless_study(), "-o", OUT]
    for _ in range(2):
        process = background(*words, ranks=2)
        wait_for_search(3)
        kill_all(process)
    schedbound(*words, "--time-limit=0.05")


def test_seeded_kills_resume_to_identical_results(tmp_path):
    assert run_trials(tmp_path, kills=8, seed=3).total() >= 8
