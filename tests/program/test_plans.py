"""The schedule as a planner gets it back: dates, units, lateness, and every digit that matters."""

import csv
import importlib.util
import json
import random
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from harness import schedbound
from studies import OUT, solve

SVG = "{http://www.w3.org/2000/svg}"
PLAN = """\
Job;Release Date;Processing Time (h);Due Date;Customer;Lateness
007;2025-03-14 08:00;2.5;2025-03-14 10:00;=1+1;none
=A1;2025-03-14 09:00;20;2025-03-16 12:00;Müller, AG;"a;b"
"""
TITLES = "job,machine,start,end,start_date,end_date,due,due_date,lateness,time_unit"
ROWS = [
    f"{TITLES},Customer,Lateness (input)",
    "007,1,0,2.5,2025-03-14 08:00:00,2025-03-14 10:30:00,2,2025-03-14 10:00:00,0.5,h,'=1+1,none",
    "'=A1,1,2.5,22.5,2025-03-14 10:30:00,2025-03-15 06:30:00,52,2025-03-16 12:00:00,-29.5,h,"
    '"Müller, AG","a;b"',
]


def plan(text=PLAN):
    Path("jobs.csv").write_text(text)
    return "jobs.csv"


def stamps():
    jobs = [{"p": 1000, "w": 1, "r": 17e12}, {"p": 10.5, "w": 1, "r": 17e12 + 1}]
    Path("stamps.json").write_text(json.dumps({"jobs": jobs}))
    return "stamps.json"


def texts(path, tag="text"):
    return [element.text for element in ET.parse(path).iter(SVG + tag)]


def table(text):
    return list(csv.DictReader(text.splitlines()))


@pytest.fixture
def sheets(needs):
    needs(importlib.util.find_spec("openpyxl"), "openpyxl")
    openpyxl = importlib.import_module("openpyxl")
    return lambda path: {sheet.title: list(sheet.rows) for sheet in openpyxl.load_workbook(path)}


def test_the_table_has_dates_lateness_and_the_other_columns():
    schedbound("solve", plan(), "--schedule", "plan.csv")
    assert Path("plan.csv").read_text().splitlines() == ROWS


def test_the_printed_schedule():
    text = schedbound("solve", plan()).stdout
    assert "times        hours from 2025-03-14 08:00\n" in text
    assert "ends         2025-03-15 06:30\nlate         1 job, by 0.5 h\n" in text
    assert re.split("  +", text.splitlines()[-2]) == [
        *["007", "1", "0", "2.5", "2025-03-14 08:00", "2025-03-14 10:30", "2025-03-14 10:00"],
        *["0.5 h", "=1+1", "none"],
    ]


def test_json_has_the_zone():
    [result] = solve(plan(PLAN.replace(":00;", ":00+01:00;")))
    assert (result["time_unit"], result["time_origin"]) == ("h", "2025-03-14T08:00:00+01:00")
    assert result["schedule"][0] == {
        "job": "007",
        "machine": "1",
        "start": 0,
        "end": 2.5,
        "start_date": "2025-03-14T08:00:00+01:00",
        "end_date": "2025-03-14T10:30:00+01:00",
        "due": 2,
        "due_date": "2025-03-14T10:00:00+01:00",
        "lateness": 0.5,
        "columns": {"Customer": "=1+1", "Lateness (input)": "none"},
    }


def test_each_piece_has_its_jobs_lateness():
    path = plan("job,r,p,w,due\na,0,0.4,1,0.2\nb,0.1,0.1,9,0.3\n")
    rows = solve(path, "--problem=single-pmtn")[0]["schedule"]
    assert [(row["job"], row["lateness"]) for row in rows] == [("a", 0.3), ("b", -0.1), ("a", 0.3)]


@pytest.mark.parametrize(("unit", "seconds"), [("s", 1), ("min", 60), ("h", 3600), ("d", 86400)])
def test_dates_agree_with_the_numbers_and_come_back_from_a_result_file(unit, seconds):
    draw = random.Random(seconds)
    origin = datetime(1968, 1, 1) + timedelta(seconds=draw.randrange(2 * 10**9))
    lines = [f"job,release date,p ({unit}),remark"]
    for job in range(30):
        release = origin + timedelta(seconds=job and draw.randrange(200 * seconds))
        lines.append(f"j{job},{release},{draw.randrange(1, 99) / 4},{'é' * draw.randrange(300)}x")
    words = [plan("\n".join(lines)), "--algorithm=online"]
    schedbound("solve", *words, "--schedule=plan.csv", "--gantt=plan.svg")
    rows = table(Path("plan.csv").read_text())
    assert len(rows) == 30
    for row in rows:
        exact = origin + timedelta(seconds=float(row["end"]) * seconds)
        assert abs(datetime.fromisoformat(row["end_date"]) - exact) <= timedelta(seconds=0.5)
        assert row["remark"] == lines[1 + int(row["job"][1:])].split(",")[-1]
    schedbound("run", *words, "-o", "first.h5")
    schedbound("merge", "first.h5", "-o", OUT)
    Path("jobs.csv").unlink()
    assert schedbound("export", OUT, "--schedule=0").stdout == Path("plan.csv").read_text()
    schedbound("export", OUT, "--schedule=0", "-o", "again.svg")
    assert Path("again.svg").read_text() == Path("plan.svg").read_text()
    [run] = table(schedbound("export", OUT).stdout)
    assert (run["time_unit"], run["time_origin"]) == (unit, str(origin))


@pytest.mark.parametrize(
    ("length", "ticks"),
    [
        ("20", ["08:00", "Fri 2025-03-14", "00:00", "Sat 2025-03-15"]),
        ("1200", ["Mon 17 Mar", "2025", "Mon 28 Apr"]),
        ("8000", ["Apr", "2025", "Jan", "2026"]),
        ("900000", ["2030", "2120"]),
    ],
)
def test_the_gantt_axis_has_round_dates(length, ticks):
    schedbound("solve", plan(PLAN.replace(";20;", f";{length};")), "--gantt=g.svg")
    assert set(ticks) <= set(texts("g.svg"))
    assert (
        "007 on 1: 2025-03-14 08:00 to 2025-03-14 10:30; due 2025-03-14 10:00, late by 0.5 h"
        in texts("g.svg", "title")
    )


def test_the_workbook_has_date_cells_and_keeps_text(sheets):
    schedbound("solve", plan(), "--schedule", "plan.xlsx")
    schedbound("run", "jobs.csv", "-o", OUT)
    schedbound("export", OUT, "--schedule=0", "-o", "again.XLSX")
    for path in ["plan.xlsx", "again.XLSX"]:
        book = sheets(path)
        titles, first, second = book["Schedule"]
        assert ",".join(cell.value for cell in titles) == ROWS[0]
        assert [cell.value for cell in first] == [
            *["007", "1", 0, 2.5, datetime(2025, 3, 14, 8), datetime(2025, 3, 14, 10, 30)],
            *[2, datetime(2025, 3, 14, 10), 0.5, "h", "=1+1", "none"],
        ]
        assert "".join(cell.data_type for cell in second) == "ssnnddndnsss"
        summary = {name.value: value.value for name, value in book["Summary"]}
        assert (summary["status"], summary["late jobs"]) == ("optimal", 1)
    assert "only --schedule" in schedbound("export", OUT, "-o", "runs.xlsx", status=2).stderr


def test_the_workbook_lists_the_jobs_left_out(sheets):
    path = plan("job,p,due,customer\na,1,1,Ann\nb,9,1,Bo\n")
    schedbound("solve", path, "--param=phi=0.5", "--schedule=plan.xlsx")
    rows = [[cell.value for cell in row] for row in sheets("plan.xlsx")["Left out"]]
    assert rows == [["job", "customer"], ["b", "Bo"]]


def test_a_spreadsheet_program_shows_the_ids_as_they_are(needs, tmp_path):
    needs(shutil.which("soffice"), "LibreOffice")
    ids = ["=1+1", "007", "1e5", "<r><t>x</t></r>", "_x0041_", " a&b ", "a\x01b", "作\U0001f600"]
    jobs = [{"id": name, "p": k + 1, "r": 17e12} for k, name in enumerate(ids)]
    Path("ids.json").write_text(json.dumps({"jobs": jobs}))
    schedbound("solve", "ids.json", "--schedule=plan.xlsx")
    convert = ["--headless", "--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76"]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, *convert, "plan.xlsx"], check=True, capture_output=True)
    rows = table(Path("plan.csv").read_text())
    assert [row["job"] for row in rows] == ids
    assert rows[0]["end"] == "17000000000001"


def test_timestamps_keep_their_digits():
    words = [stamps(), "--algorithm=online"]
    text = schedbound("solve", *words, "--gantt=g.svg").stdout
    schedbound("run", *words, "-o", OUT)
    shown = [text, Path("g.svg").read_text(), schedbound("report", OUT).stdout]
    assert all("34000000002010.5" in output for output in shown)
    assert all(re.search(r"within 0\.0+[1-9]\d*% of optimal; in flow time", s) for s in shown)
    shown += [schedbound("export", OUT, "--schedule=0").stdout, json.dumps(solve(*words))]
    assert all("17000000001010.5" in output and "e+" not in output for output in shown)
    assert {"17000000000200", "17000000000400"} <= set(texts("g.svg"))


def test_the_gap_in_flow_time_stands_beside_a_flattered_one():
    words = [stamps(), "--algorithm=online"]
    [result] = solve(*words)
    assert result["flow_time"] == 1000 + 1009.5
    assert result["flow_gap"] == pytest.approx(1 - result["flow_lower_bound"] / 2009.5)
    assert result["gap"] < 1e-10 and result["flow_gap"] > 0.4
    percent = f"{result['flow_gap']:.3%}"
    assert f"gap {percent}" in schedbound("solve", *words).stdout
    schedbound("run", *words, "-o", OUT)
    assert float(table(schedbound("export", OUT).stdout)[0]["flow_gap"]) == result["flow_gap"]
    assert f"<td>&lt;0.001%<td>{percent}" in schedbound("report", OUT).stdout
