"""Time-limited runs go on after a stop or a kill, and --improve goes on from finished ones."""

import json
import shutil
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import ROOT, differences, generate, kill_all, read_columns, schedbound, wait_until
from studies import JOURNAL, OUT, hard_instance, hard_makespan, small_set, standing, wait_for_search

SAVED, TO_IMPROVE, IMPROVED = 1, 2, 3


def runs(path=OUT):
    columns = read_columns(path)
    return {name[5:]: column for name, column in columns.items() if name.startswith("runs/")}


def assert_verifies(count):
    assert f"{count} runs verified, 0 failed" in schedbound("verify", OUT).stdout


def assert_no_worse(before, after):
    assert all(after["objective"] <= before["objective"])
    assert all(after["lower_bound"] >= before["lower_bound"])


def stop_while_searching(process, done=0):
    wait_for_search(done)
    process.send_signal(signal.SIGUSR1)
    messages = process.communicate(timeout=120)[1]
    assert "stopped with" in messages
    return messages


def rewrite(column, row, value):
    """As if more time had passed."""
    with h5py.File(OUT, "r+") as file:
        file[column][row] = value


@pytest.mark.parametrize("ranks", [0, pytest.param(2, marks=pytest.mark.each_mpi)])
def test_a_stopped_run_is_saved_and_gets_the_rest_of_its_time(background, ranks):
    words = ["run", hard_instance(), "--time-limit=10h", "--trace", "-o", OUT]
    parts = []
    for _ in range(2):
        messages = stop_while_searching(background(*words, ranks=ranks))
        assert ("1 run goes on from" in messages) == bool(parts)
        parts.append(runs())
        assert parts[-1]["status"] == ["pending"] and list(parts[-1]["stage"]) == [SAVED]
        assert parts[-1]["stage_seconds"] == parts[-1]["seconds"]
        assert_verifies(1)
    assert_no_worse(*parts)
    used = parts[1]["seconds"][0]
    assert used > parts[0]["seconds"][0] > 0
    assert standing() == pytest.approx(
        {"state": "stopped", "done": 0, "total": 1, "failed": 0, "saved": 1, "saved_seconds": used},
        abs=0.002,
    )
    assert len(schedbound("export", OUT, "--schedule=0").stdout.splitlines()) == 1 + 2000

    rewrite("runs/stage_seconds", 0, 10 * 3600 - 0.2)
    schedbound(*words, ranks=ranks, timeout=120)
    last = runs()
    assert last["status"] == ["feasible"] and list(last["stage"]) == [0]
    assert last["seconds"][0] > used
    assert_no_worse(parts[1], last)
    assert_verifies(1)
    at, value = (read_columns(OUT)[f"traces/{name}"] for name in ("at", "value"))
    assert at[0] < parts[0]["seconds"][0] < used < at[-1] and all(np.diff(at) >= 0)
    assert list(value[-2:]) == [last["objective"][0], last["lower_bound"][0]]


def test_a_saved_run_survives_other_commands_and_ends_when_its_time_is_used(background):
    words = ["run", hard_instance(), "-o", OUT]
    stop_while_searching(background(*words, "--time-limit=10h"))
    saved = runs()
    schedbound("run", small_set(count=1), "-o", OUT)
    schedbound("merge", OUT, "-o", "merged.h5", status=75)
    Path("merged.h5").rename(OUT)
    schedbound(*words, "--time-limit=0.01")
    last = runs()
    assert last["status"] == ["feasible", "optimal"]
    for name in ("objective", "lower_bound", "seconds"):
        assert last[name][0] == saved[name][0]
    assert_verifies(2)


def test_a_false_claim_of_a_saved_run_is_found(background):
    stop_while_searching(background("run", hard_instance(), "--time-limit=10h", "-o", OUT))
    shutil.copy(OUT, "true.h5")
    for column, factor in [("lower_bound", 1.5), ("objective", 0.99), ("flow_time", 0.99)]:
        shutil.copy("true.h5", OUT)
        rewrite(f"runs/{column}", 0, factor * runs()[column][0])
        assert "FAILED run 0" in schedbound("verify", OUT, status=1).stdout


def test_a_killed_run_goes_on_from_its_last_snapshot_and_is_not_blamed(background):
    words = ["run", *hard_makespan(), "-o", OUT]
    saved = 0
    for _ in range(2):
        process = background(*words, "--time-limit=8")
        wait_until(lambda known=saved: standing().get("saved_seconds", 0) > known, 20, 0.05)
        kill_all(process)
        saved = standing()["saved_seconds"]
    assert schedbound("status", OUT, "--blame").stdout == "0\n"
    schedbound(*words, "--time-limit=1")
    assert runs()["status"] == ["feasible"]
    assert runs()["seconds"][0] == pytest.approx(saved, abs=0.002)
    assert_verifies(1)


def test_a_run_that_keeps_dying_keeps_its_saved_schedule(background):
    words = ["run", hard_instance(), "--time-limit=10h", "-o", OUT]
    stop_while_searching(background(*words))
    saved = runs()
    for attempt in (1, 2):
        process = background(*words)
        journal = JOURNAL / f"journal-{attempt:06}-000000"
        wait_until(lambda path=journal: path.exists() and path.stat().st_size > 32)
        kill_all(process)
    assert "keeps its stored schedule" in schedbound(*words, timeout=120).stderr
    assert runs()["status"] == ["feasible"] and runs()["objective"] == saved["objective"]
    assert "killed twice" in runs()["message"][0]
    assert_verifies(1)


def test_a_run_at_a_fixed_effort_keeps_no_part(background):
    stop_while_searching(background("run", hard_instance(), "--param=effort=1e6", "-o", OUT))
    assert runs()["status"] == ["pending"] and np.isnan(runs()["objective"][0])


def mixed_study():
    generate(Path("set.jsonl"), "single", 2, n=200)
    generate(Path("set.jsonl"), "orders", 2, n=60)
    generate(Path("set.jsonl"), "mincost", 2, n=60, m=2)
    return ["run", small_set(count=1), "--param=effort=0.00001", "-o"]


def test_improving_makes_nothing_worse_and_leaves_optimal_runs_alone():
    words = [*mixed_study(), OUT]
    schedbound(*words, "--algorithm=best,online")
    before = runs()
    is_open = (np.array(before["status"]) == "feasible") & (np.array(before["algorithm"]) == "best")
    assert 2 <= sum(is_open) < len(is_open)
    done = schedbound(*words, "--algorithm=best,online", "--improve", "--time-limit=0.1", ranks=2)
    assert f"{sum(is_open)} runs go on" in done.stderr
    after = runs()
    assert_no_worse(before, after)
    assert any(after["objective"] < before["objective"])
    assert list(after["seconds"] > before["seconds"]) == list(is_open)
    assert not any(after["stage"])
    assert_verifies(len(is_open))

    # Too short to find again what is stored, whose bounds therefore keep their certificates.
    schedbound(*words, "--algorithm=best,online", "--improve", "--time-limit=1e-6")
    assert_no_worse(after, runs())
    assert_verifies(len(is_open))
    assert ": 0 runs to do" in schedbound(*words, "--improve", "--gap=100%").stderr


def test_improving_at_another_effort_adds_runs_that_start_from_the_stored_ones():
    words = mixed_study()
    schedbound(*words[:2], "--param=effort=0.01", "-o", OUT)
    shutil.copy(OUT, "ranks.h5")
    schedbound(*words, OUT, "--improve")
    schedbound(*words, "ranks.h5", "--improve", ranks=3)
    assert differences(OUT, Path("ranks.h5")) == []
    both = runs()
    assert list(both["params/effort"][:2]) == [0.00001, 0.01]
    assert_no_worse(*({name: both[name][first::2] for name in both} for first in (1, 0)))
    assert_verifies(len(both["status"]))


def test_a_stopped_improvement_goes_on_where_it_was(background):
    generate(Path("quick.jsonl"), "single", 1, n=1000)
    blocks = [{"inputs": "quick.jsonl", "time-limit": 0.05}, {"inputs": str(hard_instance())}]

    def study(limit):
        blocks[1]["time-limit"] = limit
        Path("study.json").write_text(json.dumps(blocks))
        return ["run", "--study=study.json", "-o", OUT]

    schedbound(*study(0.05))
    before = runs()
    stop_while_searching(background(*study("10h"), "--improve"), done=1)
    stopped = runs()
    assert stopped["status"] == ["feasible"] * 2
    assert list(stopped["stage"]) == [IMPROVED, TO_IMPROVE]
    assert (standing()["state"], standing()["done"], standing()["saved"]) == ("stopped", 1, 1)
    assert_no_worse(before, stopped)
    assert_verifies(2)
    shutil.copy(OUT, "stopped.h5")

    rewrite("runs/stage_seconds", 1, 10 * 3600 - 0.1)
    assert ": 1 run to do" in schedbound(*study("10h"), "--improve", timeout=120).stderr
    assert runs()["seconds"][0] == stopped["seconds"][0] and not any(runs()["stage"])
    assert ": 2 runs to do" in schedbound(*study(0.05), "--improve").stderr

    # A command without --improve calls the improvement off, and keeps what it has brought.
    shutil.copy("stopped.h5", OUT)
    assert ": 0 runs to do" in schedbound(*study("10h")).stderr
    assert standing()["state"] == "complete"
    assert list(runs()["objective"]) == list(stopped["objective"])


def test_copies_of_an_instance_improve_from_their_own_results():
    blocks = [{"inputs": str(hard_instance()), "time-limit": limit} for limit in (0.3, 0.01)]
    Path("study.json").write_text(json.dumps(blocks))
    schedbound("run", "--study=study.json", "-o", OUT)
    before = runs()
    schedbound("run", "--study=study.json", "-o", OUT, "--improve", "--time-limit=1e-6")
    assert_no_worse(before, runs())
    assert all(runs()["seconds"] > before["seconds"])


def test_merging_an_older_copy_loses_no_improvement():
    words = ["run", hard_instance(), "--param=effort=0.00001", "-o", OUT]
    schedbound(*words)
    shutil.copy(OUT, "older.h5")
    schedbound(*words, "--improve", "--time-limit=0.3")
    improved = runs()
    assert improved["objective"] < runs("older.h5")["objective"]
    schedbound("merge", "older.h5", "-o", OUT)
    assert runs()["objective"] == improved["objective"]


def test_the_runs_of_release_0_1_can_be_improved():
    shutil.copytree(ROOT / "tests/data/results", ".", dirs_exist_ok=True)
    shutil.copy("format-1.h5", OUT)
    before = runs()
    done = schedbound("run", "--study=study.json", "-o", OUT, "--improve")
    assert "on from what is stored" in done.stderr and "keeps its" not in done.stderr
    assert_no_worse(before, runs())
    assert_verifies(len(before["status"]))
