"""The example shop, from side files and from one workbook."""

import csv
import shutil
from datetime import datetime
from pathlib import Path

import openpyxl
from harness import ROOT, schedbound
from studies import OUT, solve

SHOP = ROOT / "examples" / "shop"
SHIFTS = ("--shifts", "Mon-Fri 08:00-12:00,13:00-17:00")
SIDES = ("--setups", SHOP / "setups.csv", "--machine-table", SHOP / "machines.csv")


def typed(cell):
    for kind in (float, datetime.fromisoformat):
        try:
            return kind(cell)
        except ValueError:
            continue
    return cell or None


def test_a_workbook_gives_a_dated_plan_and_its_chart_in_one_command():
    book = openpyxl.Workbook()
    for name in ("Machines", "Jobs", "Setups"):
        sheet = book.create_sheet(name)
        for row in csv.reader((SHOP / f"{name.lower()}.csv").read_text().splitlines()):
            sheet.append([typed(cell) for cell in row])
    book.save("shop.xlsx")
    done = schedbound("solve", "shop.xlsx", *SHIFTS, "--schedule=plan.csv", "--gantt=plan.svg")
    assert "warning" not in done.stderr
    assert "Table legs" in Path("plan.svg").read_text()
    for row in csv.DictReader(Path("plan.csv").read_text().splitlines()):
        start, end = (datetime.fromisoformat(row[key]) for key in ("start_date", "end_date"))
        assert start.weekday() < 5
        assert start.hour in (8, 9, 10, 11, 13, 14, 15, 16)
        assert end <= start.replace(hour=12 if start.hour < 12 else 17, minute=0, second=0)
    schedbound("check", SHOP / "jobs.csv", *SIDES, *SHIFTS, "--schedule=plan.csv")
    (from_book,) = solve("shop.xlsx", *SHIFTS)
    (from_files,) = solve(SHOP / "jobs.csv", *SIDES, *SHIFTS)
    assert from_book["schedule"] == from_files["schedule"]


def test_a_changed_side_file_is_solved_afresh():
    shutil.copy(ROOT / "tests/data/cases/tables/late.csv", "jobs.csv")
    for time, expected in ((1, 21), (2, 22)):
        Path("setups.csv").write_text(
            "from,to,time\n" + "".join(f"start,{job},{time}\n" for job in "ABCDE")
        )
        schedbound("run", "jobs.csv", "--setups=setups.csv", "--objective=makespan", "-o", OUT)
        rows = csv.DictReader(schedbound("export", OUT).stdout.splitlines())
        assert ("general", str(expected)) in [(row["problem"], row["objective"]) for row in rows]
