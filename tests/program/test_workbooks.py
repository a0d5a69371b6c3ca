"""Workbooks as openpyxl and LibreOffice write them must mean what the same CSV does."""

import csv
import random
import shutil
import subprocess
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
from harness import command, read_columns, schedbound
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from studies import OUT, solve

MONDAY = datetime(2025, 3, 10, 8)
HEADER = ["Job", "Release", "Duration", "Due date", "Weight"]
JOBS = [
    ["Frame, oak", MONDAY, timedelta(minutes=90), MONDAY + timedelta(hours=2), 1.234],
    ['Sign "A"', MONDAY + timedelta(minutes=20), timedelta(hours=25), MONDAY + timedelta(1), 2],
    ["Tür & <Tor>", MONDAY, timedelta(seconds=2701), MONDAY + timedelta(minutes=50), 3],
]


def clock(cell):
    if not isinstance(cell, timedelta):
        return cell
    minutes, seconds = divmod(int(cell.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def save_csv(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([[clock(cell) for cell in row] for row in rows])
    return Path(path)


def book_of(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def planners_book():
    """A caption, a margin, formulas, a row of totals, and the weights on a sheet of their own."""
    book = book_of(
        {
            "Notes": [["Ask before moving a job"]],
            "Jobs": [["Week 11"], [], *([None, *row[:4]] for row in [HEADER, *JOBS])],
            "Weights": [["Job", "Weight"], *([job[0], f"={job[4]}*2/2"] for job in JOBS[::-1])],
        }
    )
    book["Jobs"].merge_cells("A1:E1")
    book["Jobs"]["D7"] = "=SUM(D4:D6)"
    return book


def outcome(path, *options):
    (result,) = solve(path, *options)
    return result["status"], result["objective"], result["schedule"]


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    found = outcome(save_csv(tmp_path_factory.mktemp("csv") / "jobs.csv", [HEADER, *JOBS]))
    assert found[:2] == ("optimal", pytest.approx(1.234 * 901 + 2 * (8101 + 90000 - 86400)))
    return found


@pytest.fixture(scope="module")
def converted(tmp_path_factory, needs):
    """LibreOffice starts slowly, so it converts all files at once."""
    needs(shutil.which("soffice"), "LibreOffice")
    folder = tmp_path_factory.mktemp("office")
    planners_book().save(folder / "planner.xlsx")
    book = book_of({"Jobs": [HEADER, *JOBS]})
    book.epoch = CALENDAR_MAC_1904
    book.save(folder / "1904.xlsx")
    book_of({"Jobs": [["p"], [1], ["=1/0"]]}).save(folder / "error.xlsx")
    office = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    words = [*office, "--convert-to", "xlsx", "--outdir", folder / "out", *folder.glob("*.xlsx")]
    subprocess.run(words, check=True, capture_output=True)
    return folder / "out"


@pytest.mark.parametrize("style", ["1900", "1904", "iso"])
def test_openpyxl_dates_and_durations(style, expected):
    book = book_of({"Jobs": [HEADER, *JOBS]})
    book.iso_dates = style == "iso"
    if style == "1904":
        book.epoch = CALENDAR_MAC_1904
    book.save("jobs.xlsx")
    assert outcome("jobs.xlsx") == expected


def test_formulas_need_a_stored_value():
    planners_book().save("jobs.xlsx")
    said = schedbound("solve", "jobs.xlsx", status=2).stderr
    assert "sheet 'Weights', cell B4: the cell's formula has no stored value" in said


@pytest.mark.parametrize("name", ["planner", "1904"])
def test_libreoffice_gives_the_same(name, converted, expected):
    assert outcome(converted / f"{name}.xlsx") == expected


def test_libreoffice_errors_are_refused(converted):
    said = schedbound("solve", converted / "error.xlsx", status=2).stderr
    assert "sheet 'Jobs', cell A3: the cell shows the error #DIV/0!" in said


def test_a_workbook_comes_through_a_pipe(expected):
    book_of({"Jobs": [HEADER, *JOBS]}).save("jobs.xlsx")
    piped = subprocess.run(
        command("solve", "-"), input=Path("jobs.xlsx").read_bytes(), capture_output=True, check=True
    )
    assert b"3 jobs on 1 machine" in piped.stdout


def spread_over_sheets(rows, draw):
    """The table as a person may keep it: split, reordered, turned, with captions and margins."""
    weights = [[row[0], row[1]] for row in rows]
    weights[1:] = draw.sample(weights[1:], len(rows) - 1)
    times = [[row[0], *row[2:]] for row in rows]
    times[0] = ["Job\\Machine", *(title[2:] for title in rows[0][2:])]
    if draw.random() < 0.5:
        times = [list(column) for column in zip(*times, strict=True)]
        times[0][0] = "Machine\\Job"
    if draw.random() < 0.5:
        weights = [list(column) for column in zip(*weights, strict=True)]
    sheets = [(draw.choice(["Weights", "Sheet1"]), weights), (draw.choice(["Times", "T"]), times)]
    draw.shuffle(sheets)
    return {
        name: draw.choice([[], [["Our plan"], []]]) + [[None] * margin + row for row in table]
        for (name, table), margin in zip(sheets, draw.choices(range(3), k=2), strict=True)
    }


def test_random_workbooks_equal_their_tables_under_mpi():
    draw = random.Random(1)
    Path("inputs").mkdir()
    count = 25
    for number in range(count):
        machines = draw.sample(["Saw", "Mill 2", "7", "M1"], draw.randint(2, 4))
        rows = [["Job", "Weight", *(f"p_{machine}" for machine in machines)]]
        for job in draw.sample(range(1, 50), draw.randint(2, 5)):
            times = [draw.randint(1, 9999) / draw.choice([1, 1000]) for _ in machines]
            rows.append([job if number % 2 else f"lot {job}", draw.randint(1, 9), *times])
        save_csv(f"inputs/{number:02}.csv", rows)
        book_of(spread_over_sheets(rows, draw)).save(f"inputs/{number:02}.xlsx")
    Path("inputs/~$00.xlsx").write_text("the lock of a workbook that is open in Excel")
    done = schedbound("run", "inputs", "--param=effort=0.001", "-o", OUT, ranks=3)
    assert "warning" not in done.stderr
    columns = read_columns(OUT)
    for name in ["instances/job_count", "instances/machine_count", "runs/objective"]:
        assert len(columns[name]) == 2 * count
        assert list(columns[name][::2]) == list(columns[name][1::2])
