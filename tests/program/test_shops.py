"""The problem `general`, from its input to its schedules, charts and stored results."""

import csv
import datetime
import json
import random
import xml.etree.ElementTree as ET
from pathlib import Path

import h5py
import openpyxl
import pytest
from harness import differences, generate, read_columns, schedbound
from shop_rules import OBJECTIVES, Shop, perturbed, random_shop
from studies import OUT, solve

QUICK = "--param=effort=0"
# Its one good order is a, b, c: b's setup and then c straddle a closed period each.
SHOP = {
    "objective": "tardiness",
    "machines": [{"id": "saw", "closed": [[7, 9], [15, 20]]}, "mill"],
    "jobs": [
        {"id": "a", "p": {"saw": 4}, "family": "oak", "setup": 2, "due": 6},
        {"id": "b", "p": {"saw": 3}, "family": "pine", "after": ["a"], "due": 12},
        {"id": "c", "p": {"saw": 4}, "family": "pine", "after": ["b"], "pause": True, "due": 30},
        {"id": "d", "p": {"mill": 1}, "after": ["a"]},
    ],
    "setups": [{"from": "oak", "to": "pine", "time": 2}],
}
PLAN = "job,machine,start,end\na,saw,2,6\nb,saw,10,13\nc,saw,13,22\nd,mill,6,7\n"


def written(*shops):
    Path("shops.jsonl").write_text("".join(json.dumps(shop) + "\n" for shop in shops))
    return "shops.jsonl"


def check(shop, plan, *words):
    Path("plan.txt").write_text(plan if isinstance(plan, str) else json.dumps(plan))
    words = [written(shop), "--schedule=plan.txt", "--json", QUICK, "--threads=1", *words]
    done = schedbound("check", *words, status=None)
    assert done.returncode in (0, 1), done.stderr
    return json.loads(done.stdout)


def test_schedules_keep_the_rules_and_show_each_setup_just_before_its_job():
    shops = [random_shop(seed) for seed in range(54)]
    for given, result in zip(shops, solve(written(*shops), QUICK), strict=True):
        shop, last = Shop(given), {}
        assert result["minimises"] == given["objective"]
        assert shop.judge(result["schedule"]) == pytest.approx(result["objective"])
        for piece in result["schedule"]:
            [machine] = (m for m in shop.machines if m.id == piece["machine"])
            before, last[machine.id] = last.get(machine.id), piece["job"]
            setup = 0 if before == piece["job"] else shop.setup(machine, before, piece["job"])
            assert piece.get("setup", 0) == setup
            for end in ("setup_end", "start") if setup else ():
                assert machine.open_time(piece["setup_start"], piece[end]) == pytest.approx(setup)


def test_check_refuses_just_what_the_rules_refuse():
    shops, draw, costs = [random_shop(seed) for seed in range(16)], random.Random(1), []
    for given, result in zip(shops, solve(written(*shops), QUICK), strict=True):
        for _ in range(2):
            plan = perturbed(Shop(given), result["schedule"], draw)
            costs.append(Shop(given).judge(plan))
            assert check(given, plan)["objective"] == pytest.approx(costs[-1]), plan
    assert 0 < costs.count(None) < len(costs)


FORMS = {
    "a paused job in one row": PLAN,
    "its pieces": PLAN.replace("13,22", "13,15\nc,saw,20,22"),
    "starts": "job,start\na,2\nb,10\nc,13\nd,6\n",
    "starts of pieces": "job,start\na,2\nb,10\nc,20\nc,13\nd,6\n",
    "ends of pieces": "job,end\na,6\nb,13\nc,15\nc,22\nd,7\n",
    "durations": "job,start,duration\na,2,4\nb,10,3\nc,13,9\nd,6,1\n",
    "order": "mill: d\nsaw: a b c\n",
    "rows of setups": PLAN + "Setup,saw,0,2\nsetup oak to pine,saw,6,10\n",
    "kinds of rows": "job,type,start\na,setup,0\na,job,2\nb,job,10\nc,job,13\nd,job,6\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_plan_is_completed_under_all_rules(form):
    verdict = check(SHOP, FORMS[form], "--gantt=plan.svg")
    assert (verdict["violations"], verdict["objective"]) == ([], 1)
    assert "c on saw: 20 to 22" in Path("plan.svg").read_text()


@pytest.mark.parametrize(
    ("old", "new", "rule", "jobs", "line", "words"),
    [
        ("2,6", "1,5", "setup", ["a"], 2, "as the first job it needs a setup of 2"),
        (
            "10,13",
            "9,12",
            "setup",
            ["b", "a"],
            3,
            "(line 2) it needs a setup of 2, which lasts until 10",
        ),
        ("6,7", "5,6", "precedence", ["d", "a"], 5, "its predecessor 'a' ends at 6 (line 2)"),
        ("13,22", "13,17", "closed", ["c"], 4, "machine 'saw' is closed from 15 to 20"),
        ("13,22", "13,23", "length", ["c"], 4, "runs for 5 without its pauses, but takes 4"),
        (
            "13,22",
            "13,15\nc,saw,21,23",
            "pause",
            ["c"],
            5,
            "stops at 15 (line 4) and goes on at 21",
        ),
        (PLAN, "saw: a c b\nmill: d", "precedence", ["c", "b"], 1, "the order on the machines"),
    ],
)
def test_a_broken_rule_is_named_with_its_jobs_and_line(old, new, rule, jobs, line, words):
    [found] = check(SHOP, PLAN.replace(old, new))["violations"]
    assert (found["rule"], found["jobs"], found["line"]) == (rule, jobs, line)
    assert words in found["message"]


def test_tables_and_charts_show_setups_and_pauses_and_read_back():
    words = ["solve", written(SHOP), QUICK]
    text = schedbound(*words, "--schedule=plan.csv", "--gantt=plan.svg").stdout
    assert "general (tardiness)" in text and "setups       2, taking 4\n" in text
    assert Path("plan.csv").read_text().splitlines()[:5] == [
        "job,machine,start,end,piece,due,lateness,family,setup,setup_start,setup_end",
        "a,saw,2,6,,6,0,oak,2,0,2",
        "b,saw,10,13,,12,1,pine,2,6,10",
        "c,saw,13,15,1,30,-8,pine,0,,",
        "c,saw,20,22,2,30,-8,pine,0,,",
    ]
    titles = [title.text for title in ET.parse("plan.svg").findall(".//{*}title")]
    assert titles.count("setup of 2 for b: 6 to 10") == 2
    assert {"closed: 7 to 9", "closed: 15 to 20"} < set(titles)
    schedbound(*words, "--start=plan.csv", "--schedule=plan.xlsx")
    assert solve(*words[1:], "--start=plan.xlsx")[0]["objective"] == 1


def test_lateness_is_that_of_the_orders():
    orders = [{"id": "x", "jobs": ["a", "c"], "due": 20}, {"id": "y", "jobs": ["a", "d"], "due": 9}]
    [result] = solve(written(SHOP | {"orders": orders}), QUICK, "--schedule=plan.xlsx")
    shown = {piece["job"]: (piece["order"], piece["lateness"]) for piece in result["schedule"]}
    assert shown == {"a": ("x", 2), "b": ("", None), "c": ("x", 2), "d": ("y", -2)}
    rows = [("x", 22, 20, 2), ("y", 7, 9, -2)]
    assert [tuple(order.values()) for order in result["orders"]] == rows
    book = openpyxl.load_workbook("plan.xlsx")
    assert list(book["Orders"].values)[1:] == rows
    assert dict(book["Summary"].values)["late orders"] == 1


def described(given):
    """What the rules make of an instance, however its JSON says it."""
    shop = Shop(given)
    closes = any(m.closed for m in shop.machines)
    pairs = [(job, m) for job in shop.jobs for m in shop.machines if shop.time(job, m)]
    return (
        shop.objective,
        [(m.id, m.closed) for m in shop.machines],
        [(job, m.id, round(shop.time(job, m), 9), shop.release(job, m)) for job, m in pairs],
        [
            shop.setup(m, before, job)
            for job, m in pairs
            for before in (None, *shop.jobs)
            if before != job
        ],
        [
            (
                sorted(job.get("after", [])),
                job.get("deadline"),
                closes and job.get("pause", shop.pause),
            )
            for job in shop.jobs.values()
        ],
        [(order["jobs"], order.get("w", 1), order.get("due")) for order in shop.orders],
    )


def test_a_study_of_shops_is_stored_whole_by_ranks_and_by_shards():
    shops = [random_shop(seed) for seed in range(0, 18, 2)]
    generate(Path("plain.jsonl"), "single", 2, n=4)
    words = ["run", "plain.jsonl", written(*shops), QUICK]
    schedbound(*words, "-o", OUT, ranks=3)
    for shard in range(2):
        schedbound(*words, f"--shard={shard}/2", "-o", f"{shard}.h5")
    schedbound("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert differences(OUT, Path("merged.h5")) == []
    assert "11 runs verified, 0 failed" in schedbound("verify", OUT).stdout
    assert list(read_columns(OUT)["jobs/family"][:8]) == [-1] * 8
    runs = list(csv.DictReader(schedbound("export", OUT).stdout.splitlines()))
    assert [run["minimises"] for run in runs] == ["completion"] * 2 + [
        s["objective"] for s in shops
    ]
    for row, shop in enumerate(shops, 2):
        exported = json.loads(schedbound("export", OUT, f"--instance={row}").stdout)
        assert described(exported) == described(shop)
    assert "<h2>general" in schedbound("report", OUT).stdout


def test_improving_starts_from_the_stored_schedules():
    words = ["run", generate(Path("shops.jsonl"), "general", 2, n=40), QUICK, "-o", OUT]
    schedbound(*words)
    before = read_columns(OUT)
    schedbound(*words, "--improve", "--time-limit=0.05")
    after = read_columns(OUT)
    assert (after["runs/objective"] <= before["runs/objective"]).all()
    assert (after["runs/lower_bound"] >= before["runs/lower_bound"]).all()
    assert "2 runs verified, 0 failed" in schedbound("verify", OUT).stdout


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("predecessors/after", 2, "form a cycle"),
        ("setups/to", 9, "a family that does not exist"),
        ("closed/machine", 5, "/closed/machine is out of range"),
        ("instances/objective", "x", "unknown objective"),
        ("setups/time", 3, "before its setup is done"),
    ],
)
def test_verify_reads_the_stored_shop(column, value, words):
    schedbound("run", written(SHOP), QUICK, "-o", OUT)
    with h5py.File(OUT, "r+") as file:
        file[column][0] = value
    done = schedbound("verify", OUT, status=1)
    assert words in done.stdout + done.stderr


def test_the_generator_has_a_parameter_for_each_feature():
    def made(**parameters):
        Path("made.jsonl").unlink(missing_ok=True)
        lines = generate(Path("made.jsonl"), "general", 1, **parameters).read_text().splitlines()
        return [json.loads(line) for line in lines]

    shops = made(n=12, objective="0:5:1", after=2, closed=0.5, pause=1)
    assert [shop["objective"] for shop in shops] == OBJECTIVES
    for shop, result in zip(shops, solve("made.jsonl", QUICK), strict=True):
        assert len(shop["setups"]) == 25 and all(job["pause"] for job in shop["jobs"])
        assert all(b - a == 480 for m in shop["machines"] for a, b in m["closed"])
        assert any("after" in job for job in shop["jobs"])
        assert Shop(shop).judge(result["schedule"]) == result["objective"]
    [plain] = made(families=0, after=0, closed=0, pause=0, spread=0)
    assert plain["machines"] == 3 and "setups" not in plain
    assert {key for job in plain["jobs"] for key in job} == {"p", "w", "due"}


def test_a_workbook_with_dates_shifts_setups_and_predecessors_gives_a_dated_plan_and_its_chart():
    def at(day, hour, minute=0):
        return datetime.datetime(2025, 3, day, hour, minute)

    sheets = {
        "Jobs": [
            ["Job", "Duration (h)", "Release", "Due", "Family", "Predecessors", "Customer"],
            ["door", 6, at(14, 8), at(17, 9), "pine", "frame", "Cole"],
            ["frame", 3, at(14, 8), at(14, 12), "oak", None, "Acme"],
        ],
        "Setups": [["from", "to", "time (min)"], ["start", "oak", 10], ["oak", "pine", 70]],
    }
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("shop.xlsx")
    words = ["shop.xlsx", "--shifts=Mon-Fri 08:00-12:00,12:50-17:00", QUICK]
    text = schedbound("solve", *words, "--schedule=plan.xlsx", "--gantt=plan.svg").stdout
    assert "ends         2025-03-17 10:10\nlate         1 job" in text
    titles, *rows = openpyxl.load_workbook("plan.xlsx")["Schedule"].values
    names = ["job", "setup_start_date", "start_date", "end_date", "Customer"]
    plan = [[row[titles.index(name)] for name in names] for row in rows]
    assert plan == [
        ["frame", at(14, 8), at(14, 8, 10), at(14, 11, 10), "Acme"],
        ["door", at(14, 11, 10), at(14, 13, 10), at(14, 17), "Cole"],
        ["door", None, at(17, 8), at(17, 10, 10), "Cole"],
    ]
    chart = Path("plan.svg").read_text()
    assert "closed: 2025-03-14 17:00 to 2025-03-17 08:00" in chart
    assert "for door: 2025-03-14 11:10 to 2025-03-14 13:10" in chart
    schedbound("check", *words, "--schedule=plan.xlsx")
    frame, door = f"{at(14, 8, 10)},{at(14, 11, 10)}", f"{at(14, 13, 10)},{at(17, 10, 10)}"
    Path("own.csv").write_text(f"job,start,end\nframe,{frame}\ndoor,{door}\n")
    schedbound("check", *words, "--schedule=own.csv")


def test_side_tables_move_with_a_study_and_are_neither_instances_nor_overwritten():
    Path("data").mkdir()
    Path("data/jobs.csv").write_text("job,p,family\na,1,oak\nb,2,pine\n")
    Path("data/setups.csv").write_text("from,to,time\noak,pine,5\npine,oak,7\n")
    study = {"inputs": "../data", "setups": "../data/setups.csv", "objective": "makespan"}
    Path("study").mkdir()
    Path("study/study.json").write_text(json.dumps(study))
    words = ["run", "--study=study/study.json", "-o", OUT]
    schedbound(*words)
    assert ": 0 runs to do" in schedbound(*words).stderr
    Path("data/setups.csv").write_text("from,to,time\noak,pine,9\npine,oak,7\n")
    schedbound(*words)
    assert sorted(read_columns(OUT)["runs/objective"]) == [8, 10]
    words = ["data/jobs.csv", "--setups=data/setups.csv", "--schedule=data/setups.csv"]
    assert "input" in schedbound("solve", *words, status=2).stderr
