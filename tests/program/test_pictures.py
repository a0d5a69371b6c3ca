import csv
import html.parser
import json
import shutil
import subprocess
import sys
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest
from harness import ROOT, differences, generate, read_columns, schedbound
from studies import CASE_FILES, CASES, OUT, small_set, solve

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = [
    "<script>document.title='ran'</script>",
    '"><img src=x onerror=alert(1)>',
    "=cmd|' /C'!A0",
    "]]>&amp;é作",
]


def hostile_instance():
    jobs = [{"id": name, "p": [k + 2, 9], "r": k} for k, name in enumerate(HOSTILE)]
    orders = [{"id": HOSTILE[1], "jobs": HOSTILE[:2]}, {"id": HOSTILE[0], "jobs": HOSTILE[1:]}]
    instance = {
        "name": HOSTILE[2] + HOSTILE[0],
        "machines": HOSTILE[:2],
        "jobs": jobs,
        "orders": orders,
    }
    Path("hostile.json").write_text(json.dumps(instance))
    return "hostile.json"


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data + "\n"


def titles(path):
    return [title.text for title in ET.parse(path).iter(SVG + "title")]


def test_the_gantt_chart_has_each_piece_by_machine_and_by_job():
    [result] = solve(ROOT / "examples/jobs.csv", "--problem=single-pmtn", "--gantt", "g.svg")
    pieces = [f"{p['job']} on 1: {p['start']} to {p['end']}" for p in result["schedule"]]
    assert len(pieces) > 7
    assert sorted(titles("g.svg")) == sorted(2 * pieces)


def test_ids_stay_text_in_the_gantt_chart():
    schedbound("solve", hostile_instance(), "--gantt", "g.svg")
    assert {e.tag.removeprefix(SVG) for e in ET.parse("g.svg").iter()} == {
        "svg",
        "rect",
        "text",
        "path",
        "title",
    }
    assert all(
        any(title.startswith(name + " on ") for title in titles("g.svg")) for name in HOSTILE
    )
    assert "Orders" in Path("g.svg").read_text()


@pytest.mark.parametrize(
    ("family", "jobs"), [("single", 1), ("single", 5000), ("single", 200000), ("orders", 5000)]
)
def test_the_gantt_chart_stays_within_bounds(family, jobs):
    schedbound(
        "solve",
        generate(Path("i.jsonl"), family, 1, n=jobs),
        "--param=effort=0",
        "--time-limit=1",
        "--gantt=g.svg",
    )
    text = Path("g.svg").read_text()
    assert int(ET.fromstring(text).get("height")) < 2000
    assert len(text) < 3e6
    assert "nan" not in text and "inf" not in text


def test_export_runs():
    schedbound("run", hostile_instance(), small_set(count=2), "--algorithm=all", "-o", OUT)
    rows = list(csv.DictReader(schedbound("export", OUT).stdout.splitlines()))
    file = read_columns(OUT)
    assert [float(row["lower_bound"]) for row in rows] == list(file["runs/lower_bound"])
    assert [row["algorithm"] for row in rows] == file["runs/algorithm"]
    assert rows[0]["name"] == "'" + file["instances/name"][0]
    assert (rows[0]["beta"], rows[0]["kappa"]) == ("1.5", "")


def test_export_a_schedule_with_the_users_ids():
    schedbound("run", hostile_instance(), "-o", OUT)
    schedbound("solve", "hostile.json", "--schedule", "plan.csv")
    assert schedbound("export", OUT, "--schedule", 0).stdout == Path("plan.csv").read_text()
    assert "numbered from 0" in schedbound("export", OUT, "--schedule", 1, status=2).stderr


def test_exported_instances_read_back_the_same():
    Path("due.csv").write_text("job,p,due,deadline\na,0.1,1e-3,7\nb,3,2,9\n")
    blocks = [
        {"inputs": [*map(str, CASE_FILES), hostile_instance()]},
        {"inputs": "due.csv", "cost": "flow"},
    ]
    Path("study.json").write_text(json.dumps(blocks))
    schedbound("run", "--study", "study.json", "-o", OUT)
    count = len(read_columns(OUT)["instances/name"])
    Path("again.jsonl").write_text(
        "".join(schedbound("export", OUT, "--instance", k).stdout for k in range(count))
    )
    schedbound("run", "again.jsonl", "-o", "again.h5")
    provenance = {"source", "ordinal", "own_name", "key_low", "key_high", "reading"}
    assert {
        name.removeprefix("instances/") for name in differences(OUT, Path("again.h5"))
    } <= provenance


def make_report():
    Path("<b>bad.csv").write_text("job,p\n<i>,-1\n")
    study = [
        {"inputs": [hostile_instance()], "algorithms": "all", "params": {"beta": [1.5, 2, 3]}},
        {
            "inputs": [str(CASES / "entries.json")],
            "algorithms": "trim",
            "params": {"phi": [0.2, 0.4]},
        },
        {
            "inputs": [str(small_set(count=2)), "<b>bad.csv"],
            "algorithms": "online,alpha",
            "params": {"alpha": "0.002:1:0.002"},
        },
    ]
    Path("study.json").write_text(json.dumps(study))
    schedbound("run", "--study", "study.json", "-o", OUT, status=1)
    schedbound("report", OUT, "-o", "report.html")
    return Path("report.html").resolve()


def assert_is_a_full_and_inert_report(page):
    for part in [
        "Proved gaps",
        "guarantees",
        "Performance profile",
        "Time against size",
        "Worst runs",
    ]:
        assert part in page.text
    for sweep in [
        "greedy-lp: objective against beta",
        "trim: objective against phi",
        "alpha: objective against alpha",
    ]:
        assert sweep in page.text
    assert "<b>bad.csv:2" in page.text
    assert HOSTILE[0] in page.text
    assert not page.tags & {"script", "img", "link", "iframe"}
    assert not page.attributes & {"src", "href", "onerror"}


def test_the_report_is_one_inert_page():
    path = make_report()
    assert_is_a_full_and_inert_report(Page(path.read_text()))
    assert path.stat().st_size < 200e3


def test_the_report_in_a_browser(needs, tmp_path):
    needs(shutil.which("chromium"), "Chromium")
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}/profile"]
    shown = subprocess.run(
        ["chromium", *flags, "--dump-dom", make_report().as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    ).stdout
    assert_is_a_full_and_inert_report(Page(shown))
    assert "<title>out.h5: schedbound report</title>" in shown


def test_the_report_does_not_overwrite_a_result():
    schedbound("run", CASES / "four-jobs.csv", "-o", OUT)
    shutil.copy(OUT, "other.h5")
    for output in [OUT, "other.h5"]:
        assert "not be overwritten" in schedbound("report", OUT, "-o", output, status=2).stderr


def test_the_pandas_example():
    schedbound("run", CASES / "four-jobs.csv", "--algorithm=primal-dual", "-o", OUT)
    text = subprocess.check_output(
        [sys.executable, ROOT / "examples/load_results.py", OUT], text=True
    )
    assert text.split()[-5:] == ["single", "primal-dual", "1", "0.195489", "0.195489"]
