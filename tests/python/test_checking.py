import json
import math
from pathlib import Path

import harness
import numpy as np
import pandas as pd
import pytest

import schedbound

JOBS = pd.DataFrame({"job": ["a", "b", "c"], "p": [3, 1, 2.125], "r": [0, 0, 1]})
GOOD = pd.DataFrame({"job": ["a", "b", "c"], "start": [0, 3, 4], "end": [3, 4, 6.125]})
BAD = pd.DataFrame({"job": ["c", "a", "x"], "start": [0, 1, 9]}, index=[10, 20, 30])


@pytest.mark.parametrize("plan", [GOOD, BAD], ids=["feasible", "broken"])
def test_the_verdict_is_that_of_the_command(plan):
    JOBS.to_csv("jobs.csv", index=False)
    plan.to_csv("plan.csv", index=False)
    words = ["check", "jobs.csv", "--schedule", "plan.csv"]
    printed = json.loads(harness.schedbound(*words, "--json", status=None).stdout)
    verdict = schedbound.check("jobs.csv", "plan.csv")
    assert str(verdict) + "\n" == harness.schedbound(*words, status=None).stdout
    assert [v.row for v in verdict.violations] == [v["line"] for v in printed["violations"]]
    for found in (verdict, schedbound.check(JOBS, plan)):
        assert bool(found) == found.feasible == printed["feasible"] == (plan is GOOD)
        assert [v.message for v in found.violations] == [
            v["message"] for v in printed["violations"]
        ]
        for name in ("objective", "lower_bound", "gap", "best_objective"):
            np.testing.assert_equal(getattr(found, name), printed[name] or math.nan)


def test_violations_name_rows_by_label():
    verdict = schedbound.check(JOBS, BAD)
    assert [(v.jobs, v.row, v.other_row) for v in verdict.violations] == [
        (("c",), 10, None),
        (("a", "c"), 20, 10),
        (("x",), 30, None),
        (("b",), None, None),
    ]
    assert "schedule, row 20: " in str(verdict) and verdict.result is None


@pytest.mark.parametrize(
    "plan",
    [
        GOOD,
        GOOD.set_index("job"),
        GOOD[["job"]],
        GOOD.to_dict("records"),
        ["a", "b", "c"],
        GOOD.job,
        {1: ["a", "b", "c"]},
        [["a", "b", "c"]],
    ],
)
def test_each_form_of_a_schedule(plan):
    verdict = schedbound.check(JOBS, plan)
    assert (verdict.objective, verdict.lower_bound, verdict.optimal) == (13.125, 10.25, False)
    assert verdict.best.objective == verdict.best_objective == 10.25
    assert verdict.result.schedule.end.tolist() == [3, 4, 6.125]


def test_the_options_of_check():
    plan = pd.DataFrame({"x": ["b", "c", "a"], "y": [5, 50, 500]})
    columns = {"job": "x", "start": "y"}
    assert schedbound.check(
        JOBS, plan, schedule_columns=columns, retime=True, gantt="c.svg"
    ).optimal
    assert Path("c.svg").read_text().startswith("<svg")
    with pytest.raises(schedbound.InputError, match="one algorithm"):
        schedbound.check(JOBS, GOOD, params={"seed": [1, 2]})
    with pytest.raises(FileNotFoundError):
        schedbound.check(JOBS, "absent.csv")
    with pytest.raises(ZeroDivisionError):
        schedbound.check(JOBS, GOOD, progress=lambda _: 1 / 0)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
@pytest.mark.parametrize("problem", ["orders", "orders-pmtn"])
def test_a_result_passes_with_its_numbers_or_its_dates(zone, problem):
    release = pd.to_datetime(["2025-03-30 01:00", "2025-03-30 01:10", "2025-03-30 01:20"])
    jobs = JOBS.assign(r=release.tz_localize(zone), p=pd.to_timedelta([300, 100, 5], "min"))
    options = {"machines": 2, "problem": problem, "time_unit": "min"}
    result = schedbound.solve(jobs, **options)
    dates = result.schedule[["job", "machine", "start_date", "end_date"]]
    for plan in (
        result,
        result.schedule,
        dates,
        dates.set_axis(["job", "machine", "start", "end"], axis=1),
    ):
        assert schedbound.check(jobs, plan, **options).objective == result.objective


def test_a_start_is_never_made_worse():
    chance = np.random.default_rng(3)
    jobs = pd.DataFrame(chance.integers(1, 99, (30, 3)) * [1, 1, 9], columns=["p", "w", "r"])
    good, quick = (schedbound.solve(jobs, params={"effort": effort}) for effort in (0.1, 0))
    assert good.objective < quick.objective
    for start in (good, good.schedule, good.schedule.job.tolist()):
        assert schedbound.solve(jobs, start=start, params={"effort": 0}).objective <= good.objective
    with pytest.raises(schedbound.InputError, match=r"^start, row 10: "):
        schedbound.solve(JOBS, start=BAD)
    with pytest.raises(schedbound.InputError, match="for the algorithm best"):
        schedbound.solve(JOBS, start=GOOD, algorithm="primal-dual")
