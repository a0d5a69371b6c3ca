"""Logs and benchmark files as people bring them, and studies that stored them when misread."""

import csv
import shutil
from pathlib import Path

import pytest
from harness import ROOT, schedbound
from studies import OUT, solve

FILES = ROOT / "tests/data/formats"


@pytest.mark.parametrize(
    ("name", "options", "objective"),
    [
        ("sacct-steps.psv", "", 960),
        ("sacct-aligned.txt", "", 840),
        ("parts.swf", "", 130),
        ("parts-and-summary.swf", "", 130),
        ("last-letter.csv", "--encoding CP1258", 17),
        ("test-durations.json", "--machines 2 --problem makespan", 53.5),
        ("m-n-times.txt", "--format frangioni", 22),
        ("machine-time-pairs.txt", "--format vallada", 9),
    ],
)
def test_each_file_gives_its_optimum(name, options, objective):
    (result,) = solve(FILES / name, *options.split())
    assert (result["status"], result["objective"]) == ("optimal", objective)


def test_durations_keep_their_names():
    (result,) = solve(FILES / "test-durations.json")
    assert result["schedule"][0]["job"] == "tests/test_login.py::test_ok"


def test_a_guessed_layout_is_flagged_and_its_advice_works():
    said = schedbound("solve", FILES / "rpq.txt").stderr
    (warning,) = [line for line in said.splitlines() if "warning" in line]
    assert "the layout is a guess" in warning
    (result,) = solve(FILES / "rpq.txt", *warning.split("as in ")[1].split())
    assert result["objective"] == 6 + 8 + 12 + 15


def objectives(path):
    rows = csv.DictReader(schedbound("export", path).stdout.splitlines())
    return {row["name"]: (row["objective"], row["seconds"]) for row in rows}


@pytest.mark.parametrize("ranks", [0, 3])
def test_a_study_solves_misread_files_afresh_and_keeps_the_other_runs(ranks):
    """The release with format version 1 stored these runs. Never renew them."""
    shutil.copytree(ROOT / "tests/data/misread", ".", dirs_exist_ok=True)
    Path("stored.h5").rename(OUT)
    before = objectives(OUT)
    assert ": 3 runs to do" in schedbound("run", "inputs", "-o", OUT, ranks=ranks, status=1).stderr
    after = objectives(OUT)
    for name in ["plain.csv", "pcmax.txt", "sacct-jobs.psv"]:
        assert after.pop(name) == before.pop(name)
    assert {name: run[0] for name, run in after.items()} == {
        "sacct-steps.psv": "960",
        "parts.swf": "130",
        "cut-id.psv": "",
    }
    assert objectives("out.replaced-1.h5") == before
    Path("inputs/cut-id.psv").unlink()
    assert ": 0 runs to do" in schedbound("run", "inputs", "-o", OUT, status=None).stderr
