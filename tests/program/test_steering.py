"""`solve` with threads, a gap limit, a start, a log, a terminal and Ctrl-C."""

import csv
import json
import os
import pty
import re
import signal
import subprocess
from pathlib import Path

import pytest
from harness import command, descendants, generate, kill_all, schedbound, start, wait_until
from studies import OUT, solve

ENDLESS = "--param=effort=1000000"


def hard(count=1):
    return generate(Path("hard.jsonl"), "single", count, n=3000)


def cpu_seconds(process):
    fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    return int(fields[11]) / os.sysconf("SC_CLK_TCK")


def busy(process):
    """The program's processes that are well into their search."""
    members = [process.pid, *descendants(process.pid)]
    return [
        member
        for member in members
        if Path(f"/proc/{member}/comm").read_text() == "schedbound\n" and cpu_seconds(member) > 0.5
    ]


def test_threads_and_ranks_give_the_same_result():
    words = [generate(Path("i.jsonl"), "mincost", 1, n=40, m=3), "--param=effort=0.03"]
    [alone], [shared] = solve(*words, "--threads=1"), solve(*words, "--threads=2", ranks=2)
    assert {**alone, "seconds": 0} == {**shared, "seconds": 0}


@pytest.mark.parametrize(
    ("plan", "problem", "ranks"),
    [("plan.csv", "single", 0), ("plan.xlsx", "single-pmtn", 0), ("plan.json", "orders-pmtn", 2)],
)
def test_a_start_is_never_made_worse(plan, problem, ranks):
    words = [generate(Path("i.jsonl"), "single", 1, n=120), f"--problem={problem}"]
    [good] = solve(*words, "--param=effort=0.05", "--schedule", plan.replace("json", "csv"))
    Path("plan.json").write_text(json.dumps(good))
    [plain] = solve(*words, "--param=effort=0")
    [started] = solve(*words, "--param=effort=0", "--start", plan, ranks=ranks)
    assert started["objective"] <= good["objective"] < plain["objective"]


@pytest.mark.parametrize(
    ("rows", "words", "complaint"),
    [
        ("a,1,0,2\nb,1,1,4", [], "plan.csv:3"),
        ("a,1,0,2\nc,1,2,5", [], "'c'"),
        ("a,1,0,2\nb,1,2,5", ["--algorithm=alpha"], "is for the algorithm best"),
    ],
)
def test_a_bad_start_is_refused(rows, words, complaint):
    Path("jobs.csv").write_text("job,p\na,2\nb,3\n")
    Path("plan.csv").write_text(f"job,machine,start,end\n{rows}\n")
    done = schedbound("solve", "jobs.csv", "--start=plan.csv", *words, status=2)
    assert complaint in done.stderr
    assert done.stdout == ""


def test_the_gap_limit_ends_an_endless_search():
    jobs = generate(Path("i.jsonl"), "unrelated", 1, n=200, m=20, job_spread=1000)
    [result] = solve(jobs, "--problem=makespan", "--param=effort=1000", "--gap=3%", timeout=60)
    assert (result["status"], result["stopped"]) == ("feasible", False)
    assert result["gap"] <= 0.03


def test_the_log_ends_with_the_result():
    done = schedbound("solve", hard(), "--param=effort=0.02", "--log", "--json")
    result = json.loads(done.stdout)
    head, *rows = [line.split() for line in done.stderr.splitlines() if "schedbound:" not in line]
    assert head == ["seconds", "objective", "bound", "gap", "method"]
    assert [float(cell) for cell in rows[-1][1:3]] == [result["objective"], result["lower_bound"]]
    assert not result["stopped"]


@pytest.mark.parametrize("ranks", [0, 2])
def test_ctrl_c_prints_and_writes_the_best_so_far(ranks):
    words = [hard(), ENDLESS, "--param=seed=1,2", "--json", "--schedule=plan.csv"]
    process = start("solve", *words, ranks=ranks)
    try:
        wait_until(lambda: busy(process))
        os.kill(busy(process)[0], signal.SIGINT)
        output, _ = process.communicate(timeout=120)
    finally:
        if process.poll() is None:
            kill_all(process)
    assert process.returncode == 75
    [result] = map(json.loads, output.splitlines())
    assert (result["status"], result["stopped"]) == ("feasible", True)
    assert 0 < result["lower_bound"] < result["objective"]
    with Path("plan.csv").open() as plan:
        assert [row["job"] for row in csv.DictReader(plan)] == [
            piece["job"] for piece in result["schedule"]
        ]


def test_a_terminal_gets_a_live_line_that_is_gone_at_the_end():
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        command("solve", hard(), ENDLESS),
        stdout=subprocess.PIPE,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
    )
    try:
        seen = b""
        while len(re.findall(rb"\r[\d.]+ s.*?\x1b\[K", seen)) < 2:
            seen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=120)
    finally:
        process.kill()
    os.write(theirs, b"$")
    while not seen.endswith(b"$"):
        seen += os.read(ours, 4096)
    assert seen.endswith(b"\r\x1b[K$")
    assert b"stopped early" in output


def test_the_report_plots_traced_runs_against_time():
    words = ["run", hard(2), "--param=effort=0.01"]
    schedbound(*words, "-o", "plain.h5")
    assert "against time" not in schedbound("report", "plain.h5").stdout
    schedbound(*words, "--trace", "-o", OUT)
    schedbound("verify", OUT)
    section = schedbound("report", OUT).stdout.split("against time")[1].split("<h2>")[0]
    assert section.count("<svg") == section.count(">lower bound<") == 2
