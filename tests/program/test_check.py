import json
import random
from pathlib import Path

import pytest
from harness import schedbound
from studies import solve

JOBS = "job,p_saw,p_mill,r,w\na,4,8,0,2\nb,2,,1,3\nc,3,3,0,1\nd d,1,2,5,1\n"
PLAN = "job,machine,start,end\nb,saw,1,3\na,saw,3,7\nc,mill,0,3\nd d,mill,5,7\n"
COST = 3 * 3 + 2 * 7 + 3 + 7
DATED = (
    "job,p (h),r,due\na,1.5,2025-03-14 08:00,2025-03-14 10:00\n"
    "b,2,2025-03-14 09:00,2025-03-14 11:00\n"
)


def check(jobs, plan, *words, status=0):
    for name, text in (("jobs.txt", jobs), ("plan.txt", plan)):
        Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    done = schedbound(
        "check", "jobs.txt", "--schedule", "plan.txt", "--json", *words, status=status
    )
    return done.stderr if status == 2 else json.loads(done.stdout)


def broken(jobs, plan, *words):
    verdict = check(jobs, plan, *words, status=1)
    assert (verdict["feasible"], verdict["objective"]) == (False, None)
    return [(v["rule"], v["jobs"], v["line"]) for v in verdict["violations"]]


def test_a_feasible_schedule_gets_its_objective_a_bound_and_the_best():
    verdict = check(JOBS, PLAN.replace("5,7", "6,8"))
    (best,) = solve("jobs.txt")
    assert (verdict["feasible"], verdict["optimal"], verdict["violations"]) == (True, False, [])
    assert verdict["objective"] == COST + 1
    assert verdict["best_objective"] == best["objective"] == COST
    assert verdict["lower_bound"] == best["lower_bound"]
    text = schedbound("check", "jobs.txt", "--schedule", "plan.txt", "--gantt", "plan.svg").stdout
    assert f"objective    {COST + 1}\n" in text
    assert f"best         {best['objective']}" in text
    assert "d d" in Path("plan.svg").read_text()


FORMS = {
    "semicolons": "Week 12;;;\n\nTask;Maschine;Start time;Finish\n"
    "b;saw;1,0;3\na;saw;3;7\nc;mill;0;3\nd d;mill;5;7\n",
    "utf-16": PLAN.replace(",", "\t").encode("utf-16"),
    "aligned": "Schedule by job and machine\njob  machine  start  end\nb    saw          1    3\n"
    "a    saw          3    7\nc    mill         0    3\nd d  mill         5    7\n",
    "markdown": "| job | machine | start |\n|---|---|---|\n| b | saw | 1 |\n"
    "| a | saw | 3 |\n| c | mill | 0 |\n| d d | mill | 5 |\n",
    "transposed": "job,b,a,c,d d\nmachine,saw,saw,mill,mill\nstart,1,3,0,5\n",
    "unknown titles": "Auftrag,Anlage,Von,Bis\n" + PLAN.split("\n", 1)[1],
    "no header": PLAN.split("\n", 1)[1],
    "index": ",job,machine,start\n0,b,saw,1\n1,a,saw,3\n2,c,mill,0\n3,d d,mill,5\n",
    "ends": "job,machine,C\nb,saw,3\na,saw,7\nc,mill,3\nd d,mill,7\n",
    "durations": "job,machine,start,duration\nb,saw,1,2\na,saw,3,4\nc,mill,0,3\nd d,mill,5,2\n",
    "other case": "job,machine,start\nB,Saw,1\nA,Saw,3\nC,Mill,0\nD D,Mill,5\n",
    "order of rows": "job,machine\nb,saw\nc,mill\na,saw\nd d,mill\n",
    "machine first": "machine,job\nsaw,b\nmill,c\nsaw,a\nmill,d d\n",
    "positions": "job,machine,position\na,saw,2\nb,saw,1\nd d,mill,2\nc,mill,1\n",
    "lines": "saw: b a\nmill: c, d d\n",
    "arrows": "My plan\nmill: c -> d d\nsaw: b -> a\n",
    "cells": "mill,c,d d\nsaw,b,a\n",
    "lists in cells": 'machine,sequence\nsaw,"b, a"\nmill,c d d\n',
    "lines in turn": "b a\nc d d\n",
    "columns": "mill;saw\nc;b\nd d;a\n",
    "json by machine": '{"saw": ["b", "a"], "mill": ["c", "d d"]}',
    "json lists": '[["b", "a"], ["c", "d d"]]',
    "json pieces": '[{"job": "b", "machine": "saw", "start": 1},'
    '{"id": "a", "machine": "saw", "end": 7},'
    '{"job": "c", "machine": "mill", "start": 0}, {"job": "d d", "machine": "mill", "start": 5}]',
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_the_same_schedule(form):
    assert check(JOBS, FORMS[form], "--param", "effort=0")["objective"] == COST


@pytest.mark.parametrize(
    "plan",
    [
        "3 1 2",
        "3\n1\n2\n",
        "job\nJ3\nJ1\nJ2\n",
        "[3, 1, 2]",
        "1: 3,1,2",
        "3,1,0,4\n1,1,4,5\n2,1,5,7\n",
    ],
)
def test_numbers_are_the_ids_of_jobs_without_any(plan):
    assert check("p\n1\n2\n4\n", plan)["objective"] == 4 + 5 + 7


def test_identical_machines_may_have_any_names_but_count_from_one():
    jobs = "p\n1\n2\n4\n"
    assert check(jobs, "job,machine\n1,left\n2,right\n3,left\n", "--machines", 2)["objective"] == 8
    assert check(jobs, "M2: 1 3\nM1: 2\n", "--machines", 2)["objective"] == 8
    verdict = check(jobs, "job,machine\n1,0\n2,1\n3,1\n", "--machines", 2, status=1)
    assert [v["rule"] for v in verdict["violations"]] == ["unknown-machine"]
    assert "from 1" in verdict["hint"]


def test_every_broken_rule_is_named_with_its_jobs_and_line():
    jobs = "job,p_1,p_2,r,deadline\n" + "".join(
        f"{job},2,{'' if job == 'f' else 2},1,50\n" for job in "abcdefghijk"
    )
    plan = (
        "job,machine,start,end\na,1,0,2\nb,1,1,3\nc,1,49,51\nd,1,10,11\n\ne,1,20,21\ne,1,22,23\n"
        "f,2,1,3\ng,3,1,3\nx,1,30,32\nh,1,42,40\ni,2,-1,1\n"
    )
    assert broken(jobs, plan) == [
        ("release", ["a"], 2),
        ("overlap", ["b", "a"], 3),
        ("deadline", ["c"], 4),
        ("length", ["d"], 5),
        ("preemption", ["e"], 8),
        ("forbidden-machine", ["f"], 9),
        ("unknown-machine", ["g"], 10),
        ("unknown-job", ["x"], 11),
        ("interval", ["h"], 12),
        ("release", ["i"], 13),
        ("missing-job", ["j"], None),
        ("missing-job", ["k"], None),
    ]
    text = schedbound("check", "jobs.txt", "--schedule", "plan.txt", status=1).stdout
    assert "12 broken rules" in text
    assert (
        "plan.txt:3: overlap: job 'b' starts on machine '1' at 1, while "
        "job 'a' runs there until 2 (line 2)" in text
    )
    assert "plan.txt:5: length: job 'd' runs for 1, but takes 2" in text


def test_an_order_can_break_rules_too():
    assert broken(JOBS, "saw: a c x\nmill: b c\n") == [
        ("unknown-job", ["x"], 1),
        ("forbidden-machine", ["b"], 2),
        ("preemption", ["c"], 2),
        ("missing-job", ["d d"], None),
    ]


def test_a_preempted_job_runs_on_one_machine_at_a_time():
    words = ("--problem", "makespan-pmtn", "--machines", 2)
    plan = "job,machine,start,end\n1,1,0,2\n2,1,2,3\n2,2,0,1\n3,2,1,3\n"
    assert check("p\n2\n2\n2\n", plan, *words)["optimal"]
    plan = "job,machine,start,end\n1,1,0,2\n2,1,2,3\n2,2,2,3\n3,2,0,2\n"
    assert broken("p\n2\n2\n2\n", plan, *words) == [("job-overlap", ["2"], 4)]


def test_coverage_and_budget():
    jobs, plan = "job,p,w,due\na,4,3,1\nb,1,1,9\n", "job,start\na,0\nb,\n"
    assert broken(jobs, plan) == [("missing-job", ["b"], None)]
    assert broken(jobs, plan, "--param", "phi=0.8") == [("coverage", [], None)]
    assert broken(jobs, plan, "--param", "budget=8") == [("budget", [], None)]
    for demand in ("phi=0.75", "budget=9"):
        verdict = check(jobs, plan, "--param", demand)
        assert (verdict["objective"], verdict["lower_bound"], verdict["covered"]) == (9, 9, 0.75)


def test_entries():
    jobs = "job,start,end,cost\na,0,2,5\na,3,5,1\nb,0,3,1\n"
    assert check(jobs, "job,start\na,3\nb,0\n")["objective"] == 2
    assert broken(jobs, "job,start\na,4\nb,0\n") == [("entry", ["a"], 2)]
    assert "an order is not enough" in check(jobs, "b a", status=2)


@pytest.mark.parametrize(
    "plan",
    [
        "job,start,end\na,2025-03-14 08:00,2025-03-14 09:30\nb,2025-03-14 09:40,2025-03-14 11:40\n",
        "job;start\na;14.03.2025 08:00\nb;14.03.2025 09:40\n",
        "job,start (min)\na,0\nb,100\n",
        "job,start,time_unit\na,0,min\nb,100,min\n",
        "job,start\na,08:00\nb,09:40\n",
        "job,date,start,end\na,2025-03-14,8:00,9:30\nb,2025-03-14,9:40,11:40\n",
        '[{"job": "a", "start": "2025-03-14T08:00"}, {"job": "b", "start": "2025-03-14T09:40"}]',
    ],
)
def test_dates_and_units_are_relative_to_the_instance(plan):
    assert check(DATED, plan)["objective"] == pytest.approx(2 / 3)


def test_a_breach_is_told_in_dates():
    verdict = check(DATED, "job,start\na,2025-03-14 07:00\nb,2025-03-14 09:00\n", status=1)
    message = "job 'a' starts at 2025-03-14 07:00, before its release date, 2025-03-14 08:00"
    assert [v["message"] for v in verdict["violations"]] == [message]


def test_rounded_times_get_a_hint_and_can_be_retimed():
    jobs, plan = "job,p\na,0.333\nb,0.667\n", "job,start,end\na,0,0.33\nb,0.33,1\n"
    assert "--retime" in check(jobs, plan, status=1)["hint"]
    assert check(jobs, plan, "--retime")["objective"] == 1.333
    assert check("job,p\na,2\n", "job,start,end\na,0,1\n", status=1)["hint"] is None


def test_starts_alone_add_no_rounding_error():
    assert check("p\n0.1\n0.2\n0.4\n", "job,start\n1,0\n2,0.1\n3,0.3\n")["optimal"]
    jobs = "p\n" + "0:10:00\n" * 30
    plan = "job,start (min)\n" + "".join(f"{k + 1},{10 * k}\n" for k in range(30))
    assert check(jobs, plan, "--time-unit", "h")["objective"] == pytest.approx(465 / 6)


@pytest.mark.parametrize(
    ("jobs", "plan", "cause"),
    [
        (JOBS, "", "the file is empty"),
        (JOBS, "job,start\na,0\n", "plan.txt:2: the job 'a' may use several machines"),
        (JOBS, "job,machine,Zeitpunkt\na,saw,0\n", "--schedule-columns 'start=Zeitpunkt'"),
        (JOBS, "job,machine,planned start,actual start\na,saw,0,1\n", "could both be the start"),
        (JOBS, "job,machine,start\na,saw,soon\n", "plan.txt:2: 'soon'"),
        (JOBS, "job,machine,start\na,saw,2025-03-14\n", "--time-unit"),
        (JOBS, "job,machine,time\na,saw,0\n", "--schedule-columns 'start=time'"),
        (DATED, "job,start\na,45730.4\nb,45730.5\n", "a spreadsheet's dates"),
        (JOBS, '{"schedule": null}', "must be a list"),
        (JOBS, '[{"job": "a", "machine": "saw", "t0": 3}]', "no 'start'"),
        (DATED, "job,start,start_date\na,0,2025-03-14 09:00\n", "not the same time"),
    ],
)
def test_a_doubtful_schedule_is_refused(jobs, plan, cause):
    assert cause in check(jobs, plan, status=2)


def test_columns_can_be_picked():
    plan = "x,y,z\n" + "".join(line.rsplit(",", 1)[0] + "\n" for line in PLAN.splitlines()[1:])
    assert check(JOBS, plan, "--schedule-columns", "job=x,machine=2,start=z")["objective"] == COST


AWKWARD = (
    "job;p (h);r;start;note\n=1+1;1,125;2025-03-14T08:00+01:00;7;x\n"
    "007;0,5;2025-03-14T08:20+01:00;8;y\n"
    "7;2;2025-03-14T09:00+01:00;9;z\n-ä;0;2025-03-14T09:00+01:00;1;\n"
    '"#1, b";1;2025-03-14T09:00+01:00;2;\n'
)


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
@pytest.mark.parametrize("problem", ["single", "orders-pmtn"])
def test_what_solve_writes_reads_back(name, problem):
    Path("jobs.csv").write_bytes(AWKWARD.encode("cp1250"))
    words = ["jobs.csv", "--problem", problem, "--decimal", "comma", "--encoding", "cp1250"]
    words += ["--machines", 1 if problem == "single" else 2, "--param", "effort=0.01", "--json"]
    printed = schedbound("solve", *words, "--schedule", name).stdout
    if name == "plan.json":
        Path(name).write_text(printed)
    verdict = json.loads(schedbound("check", *words, "--schedule", name).stdout)
    assert verdict["objective"] == pytest.approx(json.loads(printed)["objective"], rel=1e-14)


def test_a_workbook_names_its_sheet_and_row():
    Path("jobs.csv").write_text("job,p\na,1\nb,2\n")
    Path("later.csv").write_text("job,p,r\na,1,0\nb,2,5\n")
    schedbound("solve", "jobs.csv", "--schedule", "plan.xlsx")
    text = schedbound("check", "later.csv", "--schedule", "plan.xlsx", status=1).stdout
    assert "plan.xlsx: sheet 'Schedule', row 3: release: job 'b'" in text


def test_random_schedules_break_what_the_definitions_say():
    chance = random.Random(1)
    for _ in range(25):
        jobs = [
            (chance.randint(1, 4), chance.randint(0, 3), chance.randint(8, 20)) for _ in range(5)
        ]
        rows = [
            (chance.randint(1, 2), chance.randint(0, 14), p + (chance.random() < 0.1))
            for p, _, _ in jobs
        ]
        expected = set()
        for j, ((p, r, deadline), (machine, start, length)) in enumerate(
            zip(jobs, rows, strict=True)
        ):
            overlaps = any(
                k != j and m == machine and s < start + length and start < s + t
                for k, (m, s, t) in enumerate(rows)
            )
            faults = {
                "release": start < r,
                "deadline": start + length > deadline,
                "length": length != p,
                "overlap": overlaps,
            }
            expected |= {(rule, str(j + 1)) for rule, is_broken in faults.items() if is_broken}
        verdict = check(
            "p,r,deadline\n" + "".join(f"{p},{r},{d}\n" for p, r, d in jobs),
            "job,machine,start,end\n"
            + "".join(f"{j + 1},{m},{s},{s + t}\n" for j, (m, s, t) in enumerate(rows)),
            "--machines",
            2,
            status=1 if expected else 0,
        )
        assert {(v["rule"], job) for v in verdict["violations"] for job in v["jobs"]} == expected
