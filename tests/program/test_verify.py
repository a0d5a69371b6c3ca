import json
import shutil
from pathlib import Path

import h5py
import pytest
from harness import generate, read_columns, schedbound
from studies import OUT

PROBLEMS = {
    "single": "single",
    "single-pmtn": "single",
    "makespan": "unrelated",
    "makespan-pmtn": "unrelated",
    "orders": "orders",
    "orders-pmtn": "orders",
    "mincost": "mincost",
}


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    """Every algorithm of every problem. The inputs are gone, since verify needs only the file."""
    folder = tmp_path_factory.mktemp("everything")
    for family in set(PROBLEMS.values()):
        generate(folder / f"{family}.jsonl", family, 1, n="6,40")
    blocks = [
        {"inputs": f"{family}.jsonl", "problem": problem} for problem, family in PROBLEMS.items()
    ]
    study = {"algorithms": "all", "params": {"effort": 0.02}, "blocks": blocks}
    (folder / "study.json").write_text(json.dumps(study))
    schedbound("run", "--study", folder / "study.json", "-o", folder / "all.h5")
    for path in folder.glob("*.json*"):
        path.unlink()
    return folder / "all.h5"


def row_of(file, problem, algorithm):
    """On the larger instance."""
    rows = zip(file["runs/problem"], file["runs/algorithm"], strict=True)
    return max(k for k, row in enumerate(rows) if row == (problem, algorithm))


def assert_caught(row, cause, ranks=0):
    [line] = [
        x
        for x in schedbound("verify", OUT, status=1, ranks=ranks).stdout.splitlines()
        if "FAILED" in x
    ]
    assert line.startswith(f"FAILED run {row}")
    assert cause in line


@pytest.mark.parametrize("ranks", [0, 3])
def test_honest_results_pass(everything, ranks):
    text = schedbound("verify", everything, ranks=ranks).stdout
    assert f"{len(read_columns(everything)['runs/status'])} runs verified, 0 failed" in text
    assert "recomputed" in text


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("change", ["piece", "objective", "bound"])
def test_a_changed_result_is_caught(everything, problem, change):
    shutil.copy(everything, OUT)
    row = row_of(read_columns(OUT), problem, "best")
    with h5py.File(OUT, "r+") as file:
        if change == "piece":
            file["pieces/end"][file["runs/first_piece"][row]] += 0.5
        elif change == "objective":
            file["runs/objective"][row] += 1
        else:
            file["runs/lower_bound"][row] += 1 + 0.01 * file["runs/objective"][row]
    assert_caught(row, {"piece": "job", "objective": "objective", "bound": "lower bound"}[change])


@pytest.mark.parametrize(
    ("problem", "algorithm"),
    [
        ("single", "primal-dual"),
        ("makespan", "round"),
        ("orders", "greedy-lp"),
        ("orders-pmtn", "greedy-lp"),
    ],
)
def test_a_changed_multiplier_is_caught(everything, problem, algorithm):
    shutil.copy(everything, OUT)
    row = row_of(read_columns(OUT), problem, algorithm)
    with h5py.File(OUT, "r+") as file:
        first, count = file["certificates/first_value"][row], file["certificates/value_count"][row]
        values = file["certificates/values"][first : first + count]
        values[count // 2 :] = 0
        file["certificates/values"][first : first + count] = values
    assert_caught(row, "prove", ranks=2 if problem == "single" else 0)


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("runs/status", b"optimal", "leaves a gap"),
        ("runs/first_piece", 10**12, "outside its table"),
        ("runs/piece_count", -1, "outside its table"),
        ("runs/instance", 10**6, "cannot read"),
        ("runs/algorithm", b"magic", "no algorithm"),
        ("runs/guarantee", 1.0, "guarantee"),
        ("certificates/kind", b"trust", "unknown"),
    ],
)
def test_a_damaged_row_is_named(everything, column, value, cause):
    shutil.copy(everything, OUT)
    row = row_of(read_columns(OUT), "single", "online")
    with h5py.File(OUT, "r+") as file:
        file[column][row] = value
    assert_caught(row, cause)


@pytest.mark.parametrize("command", ["verify", "export", "report", "status"])
def test_a_file_that_is_cut_or_incomplete_is_refused(everything, command):
    Path("cut.h5").write_bytes(everything.read_bytes()[:9000])
    assert "cut short" in schedbound(command, "cut.h5", status=2).stderr
    shutil.copy(everything, OUT)
    with h5py.File(OUT, "r+") as file:
        del file["pieces/end"]
    assert "/pieces/end is missing" in schedbound(command, OUT, status=2).stderr
