"""Edits true results, column by column, for every kind of certificate. Whatever verify then lets
pass must still be true, or be named as unchecked."""

import json
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import ROOT, generate, read_columns, schedbound
from studies import OUT

RELEASED = ROOT / "tests" / "data" / "results" / "format-1-kinds.h5"
FIGURES = ["relaxation", "guarantee", "expected_objective"]
STUDY = [
    ("single", ["single", "single-pmtn"], {"n": "6,150"}),
    ("unrelated", ["makespan", "makespan-pmtn"], {"n": "6,40"}),
    ("orders", ["orders", "orders-pmtn"], {"n": "6,30", "orders": "0,4", "m": 3}),
    ("mincost", ["mincost"], {"n": "6,30", "m": "1,3"}),
]


@pytest.fixture(scope="module", params=["released", "current"])
def honest(request, tmp_path_factory):
    if request.param == "released":
        return RELEASED
    folder = tmp_path_factory.mktemp("honest")
    blocks = []
    for family, problems, sizes in STUDY:
        generate(folder / f"{family}.jsonl", family, 1, **sizes)
        blocks += [{"inputs": f"{family}.jsonl", "problem": problem} for problem in problems]
    study = {"algorithms": "all", "params": {"effort": 0.005}, "blocks": blocks}
    (folder / "study.json").write_text(json.dumps(study))
    schedbound("run", "--study", folder / "study.json", "-o", folder / "all.h5")
    return folder / "all.h5"


def verify_edited(source, edit):
    """The true columns, the edited ones, the rows that pass, and verify's report."""
    shutil.copy(source, OUT)
    with h5py.File(OUT, "r+") as file:
        edit(file)
    done = schedbound("verify", OUT, status=None)
    failed = {int(row) for row in re.findall(r"^FAILED run (\d+)", done.stdout, re.M)}
    assert done.returncode == (1 if failed else 0), done.stderr
    true = read_columns(source)
    return true, read_columns(OUT), set(range(len(true["runs/status"]))) - failed, done.stdout


def scaled(column, seed):
    def edit(file):
        random = np.random.default_rng(seed)
        values = file[column][:]
        factors = random.choice([0.5, 0.999, 1.001, 2, -1, np.inf], len(values))
        file[column][:] = np.where(np.isnan(values) | (values == 0), 7, values * factors)

    return edit


def test_every_released_kind_still_verifies():
    assert len(set(read_columns(RELEASED)["certificates/kind"]) - {""}) == 24
    text = schedbound("verify", RELEASED).stdout
    assert ", 0 failed" in text
    online = len(read_columns(RELEASED)["runs/status"]) - 1
    assert f"note: run {online} is proved optimal only within" in text
    assert int(re.search(r"(\d+) bounds recomputed.*replayed", text)[1]) >= 6


@pytest.mark.parametrize("column", ["runs/objective", "runs/covered"])
def test_no_other_objective_or_coverage_passes(honest, column):
    assert verify_edited(honest, scaled(column, 1))[2] == set()


@pytest.mark.parametrize("seed", [1, 2])
def test_no_higher_bound_passes(honest, seed):
    true, false, passed, _ = verify_edited(honest, scaled("runs/lower_bound", seed))
    for row in passed:
        if true["runs/status"][row] == "infeasible":
            continue  # every bound is true
        assert false["runs/lower_bound"][row] <= true["runs/lower_bound"][row], row


@pytest.mark.parametrize("figure", FIGURES)
@pytest.mark.parametrize("seed", [1, 2])
def test_a_false_figure_is_refused_or_named(honest, figure, seed):
    true, _, passed, text = verify_edited(honest, scaled(f"runs/{figure}", seed))
    for row in passed:
        algorithm = f"{true['runs/problem'][row]} {true['runs/algorithm'][row]}"
        assert f"unchecked: {figure} of {algorithm}," in text, row
        assert algorithm not in {"single primal-dual", "single-pmtn random-alpha"}


@pytest.mark.parametrize("status", ["optimal", "infeasible", "timeout", "pending", "error"])
def test_no_false_status_passes(honest, status):
    def edit(file):
        count = len(file["runs/status"])
        del file["runs/status"]
        file["runs/status"] = np.full(count, status.encode())

    true, _, passed, text = verify_edited(honest, edit)
    for row in passed:
        was = true["runs/status"][row]
        withdraws_a_claim = was == "infeasible" and status != "optimal"
        # Release 0.1 summed decimal timestamps with an error, and so missed an optimum.
        gap = true["runs/objective"][row] - true["runs/lower_bound"][row]
        is_optimal = status == "optimal" and (gap < 1e-6 or f"note: run {row} " in text)
        assert was == status or withdraws_a_claim or is_optimal, row


@pytest.mark.parametrize("column", ["job", "machine", "start", "end", "piece_count"])
def test_no_broken_schedule_passes(honest, column):
    def edit(file):
        random = np.random.default_rng(3)
        firsts, counts = file["runs/first_piece"][:], file["runs/piece_count"][:]
        if column == "piece_count":
            file["runs/piece_count"][:] = np.maximum(counts - 1, 0)
            return
        values = file[f"pieces/{column}"][:]
        for first, count in zip(firsts[counts > 0], counts[counts > 0], strict=True):
            values[first + random.integers(count)] += {"machine": 100, "job": 1000}.get(column, 1)
        file[f"pieces/{column}"][:] = values

    true, _, passed, _ = verify_edited(honest, edit)
    assert all(true["runs/piece_count"][row] == 0 for row in passed)


@pytest.mark.parametrize("column", ["kind", "first_value", "value_count", "values"])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_no_other_certificate_proves_a_false_optimum(honest, column, seed):
    """Each run claims that its schedule is optimal, where another run's is known to be better."""

    def edit(file):
        random = np.random.default_rng(seed)
        values = file[f"certificates/{column}"][:]
        if column == "values":
            odd = random.choice([0, 1e-320, 1e300, -1e300, np.inf, np.nan, 0.5], len(values))
            values = np.where(random.random(len(values)) < 0.1**seed * 3, odd, values)
        else:
            values = random.permutation(values)
        file[f"certificates/{column}"][:] = values
        file["runs/lower_bound"][:] = file["runs/objective"][:]

    true, _, passed, _ = verify_edited(honest, edit)
    cost = true["runs/objective"]
    requests = list(
        zip(true["runs/instance"], true["runs/problem"], true["runs/covered"], strict=True)
    )
    for row in passed:
        rivals = [cost[other] for other, request in enumerate(requests) if request == requests[row]]
        assert not any(rival < cost[row] * (1 - 1e-14) for rival in rivals), row


@pytest.mark.parametrize("column", ["pairs/p", "jobs/w", "runs/instance"])
def test_a_result_does_not_pass_for_other_data(honest, column):
    def edit(file):
        values = file[column][:]
        count = len(file["instances/name"])
        file[column][:] = (values + count // 2) % count if column == "runs/instance" else 2 * values

    true, _, passed, _ = verify_edited(honest, edit)
    for row in passed:
        has_orders = true["instances/order_count"][true["runs/instance"][row]] > 0
        ignores_weights = has_orders or true["runs/problem"][row].startswith("makespan")
        assert not true["runs/objective"][row] > 0 or (column == "jobs/w" and ignores_weights), row


def solved(instance, *options):
    Path("in.json").write_text(json.dumps(instance))
    schedbound("run", "in.json", "-o", "true.h5", *options)
    schedbound("verify", "true.h5")


def replace(file, **columns):
    for name, values in columns.items():
        path = name.replace("__", "/")
        del file[path]
        file[path] = np.array(values)


def assert_refused(cause, **columns):
    _, _, passed, text = verify_edited("true.h5", lambda file: replace(file, **columns))
    assert not passed
    assert cause in text


NO_SCHEDULE = {
    "runs__status": [b"infeasible"],
    "runs__piece_count": [0],
    "runs__objective": [np.nan],
}


def test_a_tiny_slope_proves_no_infinite_bound():
    solved({"jobs": [{"p": 0.3333333333333333, "due": 0}]})
    assert_refused(
        "prove",
        **NO_SCHEDULE,
        runs__covered=[np.nan],
        certificates__kind=[b"mincost-sloped-prices"],
        certificates__values=[0, 0, 0, 0, 1e-320, 0],
        certificates__value_count=[6],
    )


@pytest.mark.parametrize("raises_bound", [False, True])
def test_an_offset_hides_no_gap(raises_bound):
    jobs = [{"p": 1000, "w": 25, "r": 1700000000000}, {"p": 10, "w": 25, "r": 1700000000001}]
    solved({"jobs": jobs}, "--algorithm", "online")
    objective = read_columns("true.h5")["runs/objective"]
    bound = {"runs__lower_bound": objective} if raises_bound else {}
    assert_refused("proved" if raises_bound else "gap", runs__status=[b"optimal"], **bound)


def test_only_a_run_of_the_first_release_gets_its_tolerance():
    jobs = [{"p": 1000, "r": 1700000000000}, {"p": 1, "w": 1.5, "r": 1700000000001}]
    solved({"jobs": jobs}, "--algorithm", "online")
    assert_refused("gap", runs__status=[b"optimal"])


@pytest.mark.parametrize("covered", [2, np.nan])
def test_no_budget_is_infeasible(covered):
    solved({"jobs": [{"p": 1, "due": 0}]}, "--param", "budget=5")
    assert_refused("any budget", **NO_SCHEDULE, runs__covered=[float(covered)])


def test_a_job_without_weight_is_not_dropped():
    solved({"jobs": [{"p": 5, "w": 0, "deadline": 5, "due": 5}, {"p": 1, "due": 1}]})
    assert read_columns("true.h5")["runs/objective"] == [5]
    assert_refused(
        "leaves a job out",
        runs__objective=[0.0],
        runs__lower_bound=[0.0],
        runs__piece_count=[1],
        pieces__job=[1, 0],
        pieces__start=[0.0, 0],
        pieces__end=[1.0, 0],
    )
