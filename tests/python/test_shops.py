from pathlib import Path

import harness
import pandas as pd
import pytest

import schedbound

QUICK = {"params": {"effort": 0}}
SHOP = {
    "objective": "max-tardiness",
    "machines": [{"id": "saw", "closed": [[7, 9]]}],
    "jobs": [
        {"id": "a", "p": 4, "setup": 2, "family": "oak"},
        {"id": "b", "p": 3, "pause": True, "family": "pine", "after": ["a"]},
    ],
    "orders": [{"id": "x", "w": 1, "due": 10, "jobs": ["a", "b"]}],
    "setups": [{"from": "oak", "to": "pine", "time": 0.5, "machine": "saw"}],
}


def test_a_dict_is_solved_checked_stored_and_read_back():
    result = schedbound.solve(SHOP, **QUICK)
    assert (result.problem, result.minimises, result.objective) == ("general", "max-tardiness", 1.5)
    assert result.schedule[["start", "setup"]].to_numpy().tolist() == [[2, 2], [6.5, 0.5], [9, 0]]
    for plan in (result, result.schedule, ["a", "b"]):
        assert schedbound.check(SHOP, plan, **QUICK).objective == 1.5
    [broken] = schedbound.check(SHOP, ["b", "a"]).violations
    assert (broken.rule, list(broken.jobs)) == ("precedence", ["b", "a"])

    pd.Series(SHOP).to_json("shop.json")
    harness.schedbound("run", "shop.json", "-o", "out.h5")
    with schedbound.open("out.h5") as study:
        assert study.instance(0) == SHOP | {"name": "shop.json"}
        assert list(study.runs["minimises"]) == ["max-tardiness"]
        pd.testing.assert_frame_equal(study.schedule(0), result.schedule)
        last = study.jobs(0).iloc[-1]
        assert list(last[["family", "after", "pause", "order_due"]]) == ["pine", "a", True, 10]


@pytest.mark.parametrize("families", [["oak", "pine"], [0, 1]])
def test_setups_and_machines_may_be_frames(families):
    jobs = pd.DataFrame({"job": ["a", "b"], "p": [4, 6], "family": families, "after": [[], ["a"]]})
    setups = pd.DataFrame([[0, 1.125], [9, 0]], index=families, columns=families)
    machines = pd.DataFrame({"machine": ["saw"], "speed": [2]})
    words = {"objective": "makespan", "machine_table": machines, **QUICK}
    assert schedbound.solve(jobs, setups=setups, **words).objective == 2 + 1.125 + 3
    rows = pd.DataFrame({"from": families, "to": families[::-1], "time": [1, -1]}, ["up", "down"])
    with pytest.raises(schedbound.InputError, match=r"^setups, row 'down': "):
        schedbound.solve(jobs, setups=rows, **words)
    setups.to_csv("setups.csv")
    with pytest.raises(schedbound.InputError, match="input"):
        schedbound.solve(jobs, setups=Path("setups.csv"), schedule="setups.csv", **words)


@pytest.mark.parametrize(("pause", "end"), [(None, "03-15 09:00"), (False, "03-15 11:00")])
def test_shifts_pause_a_job_unless_told_otherwise(pause, end):
    release = pd.to_datetime(["2025-03-14 10:00"])
    jobs = pd.DataFrame({"job": ["a"], "release": release, "p": pd.to_timedelta([3], "h")})
    result = schedbound.solve(jobs, shifts=["Mon-Fri 08:00-12:00", "Sat 08:00-11:00"], pause=pause)
    assert result.schedule["end_date"].max() == pd.Timestamp(f"2025-{end}")
