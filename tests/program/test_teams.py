"""Threads and spare ranks share a run of `best`, and at a fixed effort change no result."""

import json
import signal
from pathlib import Path

import pytest
from harness import differences, generate, read_columns, schedbound, wait_until
from studies import JOURNAL, OUT, hard_makespan, small_set, standing

FAMILIES = [
    ("single", "single", {"n": 150}),
    ("single", "single-pmtn", {"n": 150}),
    ("unrelated", "makespan", {"n": 80, "m": 12}),
    ("orders", "orders", {"n": 40, "m": 3}),
    ("orders", "orders-pmtn", {"n": 40, "m": 3}),
    ("mincost", "mincost", {"n": 60, "m": 2}),
    ("general", "general", {"n": 30, "m": 2}),
]


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """A study with one run of each problem, and its file from one thread."""
    folder = tmp_path_factory.mktemp("teams")
    blocks = []
    for family, problem, sizes in FAMILIES:
        generate(folder / f"{problem}.jsonl", family, 1, **sizes)
        blocks.append({"inputs": f"{problem}.jsonl", "problem": problem})
    study = folder / "study.json"
    study.write_text(json.dumps({"params": {"effort": 0.01}, "blocks": blocks}))
    schedbound("run", "--study", study, "-o", folder / "alone.h5")
    assert ", 0 failed" in schedbound("verify", folder / "alone.h5").stdout
    return study, folder / "alone.h5"


@pytest.mark.parametrize(
    ("ranks", "threads"), [(0, 3), pytest.param(14, 2, marks=pytest.mark.each_mpi), (64, 1)]
)
def test_any_number_of_ranks_and_threads_gives_the_same_file(alone, ranks, threads):
    study, reference = alone
    done = schedbound("run", "--study", study, f"--threads={threads}", "-o", OUT, ranks=ranks)
    assert (" split over " in done.stderr) == (ranks > 0)
    assert differences(reference, OUT) == []


def test_best_gets_the_teams_when_ranks_are_too_few_for_all():
    one = generate(Path("one.jsonl"), "unrelated", 1, n=20)
    blocks = [
        {"inputs": str(one), "problem": "makespan"},
        {"inputs": str(small_set(count=1)), "algorithm": "best-alpha"},
    ]
    Path("study.json").write_text(json.dumps(blocks))
    words = ["run", "--study=study.json", "-o"]
    assert "1 run is split over 2 ranks" in schedbound(*words, OUT, ranks=2).stderr
    schedbound(*words, "alone.h5")
    assert differences(Path("alone.h5"), OUT) == []


@pytest.mark.each_mpi
def test_a_rank_that_falls_idle_joins_a_time_limited_run(background):
    easy = generate(Path("easy.jsonl"), "unrelated", 1, n=3)
    words = ["run", easy, *hard_makespan(), "--time-limit=10h", "-o", OUT]
    process = background(*words, ranks=2)
    wait_until(lambda: JOURNAL.exists() and standing().get("saved"), pause=0.05)
    assert any("1 run is split over 2 ranks" in line for line in process.stderr)
    process.send_signal(signal.SIGUSR1)
    assert "stopped with 1 runs pending" in process.communicate(timeout=120)[1]
    assert read_columns(OUT)["runs/status"] == ["optimal", "pending"]
    assert "2 runs verified, 0 failed" in schedbound("verify", OUT).stdout


@pytest.mark.parametrize("where", ["command", "study"])
def test_a_gap_ends_a_search(where):
    block = {"inputs": hard_makespan()[0], "problem": "makespan", "time-limit": "10h", "threads": 2}
    Path("study.json").write_text(json.dumps(block | {"gap": "5%" if where == "study" else 0}))
    options = ["--gap=0.05"] if where == "command" else []
    schedbound("run", "--study=study.json", *options, "-o", OUT, timeout=120)
    file = read_columns(OUT)
    assert file["runs/status"] == ["feasible"]
    assert file["runs/lower_bound"][0] >= 0.95 * file["runs/objective"][0]


@pytest.mark.parametrize(
    "word", ["--gap=2", "--gap=-1%", "--gap=x", "--threads=0", "--threads=1.5"]
)
def test_a_bad_gap_or_number_of_threads_is_refused(word):
    done = schedbound("run", small_set(), word, "-o", OUT, status=2)
    assert f"{word.partition('=')[0]} takes" in done.stderr
