import json
import os
import resource
import shlex
import signal
import subprocess
import time
from pathlib import Path

import pytest
from harness import command, differences, generate, read_columns, schedbound
from studies import (
    JOURNAL,
    OUT,
    can_unshare,
    endless_study,
    lasting_study,
    small_set,
    standing,
    wait_for_runs,
)


@pytest.mark.parametrize("output", ["nowhere/out.h5", "/proc/out.h5", "set.jsonl/out.h5", "."])
def test_an_unwritable_output_is_found_before_solving(output):
    small_set()
    done = schedbound(*endless_study(), "-o", output, status=2, timeout=60)
    assert output in done.stderr
    assert "to do" not in done.stderr


def test_a_second_run_on_one_output_is_refused(background):
    first = background(*endless_study(), "-o", OUT)
    wait_for_runs(3)
    done = schedbound("run", "quick.jsonl", "-o", OUT, status=2)
    assert f"in use by another run (process {first.pid}" in done.stderr
    first.send_signal(signal.SIGUSR1)
    assert first.wait() == 75
    assert standing()["done"] == 3


def test_a_lock_from_another_node_counts_only_while_its_heart_beats(background):
    JOURNAL.mkdir()
    lock = JOURNAL / "lock-1-77-5-othernode"
    lock.touch()
    assert standing()["state"] == "running"
    process = background("run", small_set(), "--algorithm=online", "-o", OUT)
    while process.poll() is None:
        lock.touch()
        time.sleep(0.1)
    assert "process 77 on othernode" in process.communicate()[1]
    os.utime(lock, (time.time() - 100,) * 2)
    schedbound("run", "set.jsonl", "--algorithm=online", "-o", OUT)
    assert not JOURNAL.exists()


@pytest.mark.parametrize("skew", [-40, 7200])
def test_status_sees_a_heartbeat_whatever_the_clocks_say(background, skew):
    JOURNAL.mkdir()
    lock = JOURNAL / "lock-1-77-5-othernode"
    lock.touch()
    os.utime(lock, (time.time() + skew,) * 2)
    process = background("status", OUT)
    while process.poll() is None:
        os.utime(lock, (time.time() + skew,) * 2)
        time.sleep(0.1)
    assert "running (process 77 on othernode)" in process.communicate()[0]


def test_status_does_not_take_a_beat_in_the_future_for_life():
    JOURNAL.mkdir()
    lock = JOURNAL / "lock-1-77-5-othernode"
    lock.touch()
    os.utime(lock, (time.time() + 7200,) * 2)
    assert standing()["state"] == "interrupted"
    assert lock.exists()


@pytest.mark.parametrize("fate", ["changed", "vanished"])
def test_an_input_that_changes_or_vanishes_during_the_run(background, fate):
    words = lasting_study()
    words.insert(2, small_set(count=2))
    process = background(*words, "-o", OUT)
    wait_for_runs(1)
    process.send_signal(signal.SIGSTOP)
    text = Path("set.jsonl").read_text()
    if fate == "changed":
        Path("set.jsonl").write_text("\n" + text)
    else:
        Path("set.jsonl").unlink()
    process.send_signal(signal.SIGCONT)
    assert f"set.jsonl: the file {fate}" in process.communicate()[1]
    assert process.returncode == 1
    assert read_columns(OUT)["runs/status"].count("error") == 16
    Path("set.jsonl").write_text(text)
    assert "16 runs to do" in schedbound(*words, "-o", OUT).stderr


def test_a_file_that_appears_during_the_run_is_left_alone(background):
    process = background(*endless_study(), "-o", OUT)
    wait_for_runs(3)
    OUT.write_text("a thesis")
    process.send_signal(signal.SIGUSR1)
    assert "something else wrote" in process.communicate()[1]
    assert OUT.read_text() == "a thesis"


def test_a_file_size_limit_loses_nothing():
    words = ["run", small_set(count=400), "--algorithm=online,alpha", "-o"]
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50000, 50000))  # noqa: E731
    assert "File too large" in schedbound(*words, OUT, status=1, preexec_fn=limit).stderr
    assert "resuming" in schedbound(*words, OUT).stderr
    schedbound(*words, "fresh.h5")
    assert differences(Path("fresh.h5"), OUT) == []


@pytest.mark.parametrize(("room", "victim"), [("1500k", "journal"), ("4500k", "draft")])
@pytest.mark.parametrize("ranks", [0, 2])
def test_a_full_disk_loses_nothing(needs, room, victim, ranks):
    needs(can_unshare("--mount"), "the right to mount a small file system")
    generate(Path("set.jsonl"), "single", 200, n=100)
    Path("disk").mkdir()
    words = ["run", "set.jsonl", "--algorithm=online,alpha,primal-dual", "-o", "disk/out.h5"]
    script = f"""
        mount -t tmpfs -o size={room} tmpfs disk
        {shlex.join(command("run", small_set("first.jsonl"), "-o", "disk/out.h5"))}
        cp disk/out.h5 before.h5
        {shlex.join(command(*words, ranks=ranks))} 2>full.log || echo $? >status
        cmp disk/out.h5 before.h5
        mount -o remount,size=50m disk
        {shlex.join(command(*words))} 2>again.log
        cp disk/out.h5 out.h5
    """
    subprocess.run(["unshare", "--mount", "bash", "-ec", script], check=True, timeout=120)
    assert Path("status").read_text() == "1\n"
    assert any(
        victim + "-" in line and "No space left" in line
        for line in Path("full.log").read_text().splitlines()
    )
    assert "resuming" in Path("again.log").read_text()
    assert standing() == {"state": "complete", "done": 620, "total": 620, "failed": 0}
    schedbound("verify", OUT)


@pytest.mark.parametrize("room", ["16k", "32k"])
@pytest.mark.each_mpi
def test_a_disk_without_room_for_the_metadata_is_no_crash(needs, room):
    needs(can_unshare("--mount"), "the right to mount a small file system")
    Path("disk").mkdir()
    words = ["run", small_set(count=2), "--algorithm=online", "-o", "disk/out.h5"]
    script = f"""
        mount -t tmpfs -o size={room} tmpfs disk
        {shlex.join(command(*words, ranks=2))} 2>full.log || echo $? >status
        mount -o remount,size=50m disk
        {shlex.join(command(*words))} 2>again.log
    """
    subprocess.run(["unshare", "--mount", "bash", "-ec", script], check=True, timeout=120)
    assert Path("status").read_text() == "1\n"
    assert "No space left" in Path("full.log").read_text()
    assert "resuming: 2 of 2" in Path("again.log").read_text()


def test_a_pipe_is_refused_as_a_batch_input():
    done = schedbound(
        "run", "/dev/stdin", "-o", OUT, input=json.dumps({"jobs": [{"p": 1}]}), status=2
    )
    assert "save it to a file" in done.stderr
