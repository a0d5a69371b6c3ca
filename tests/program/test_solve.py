import csv
import gzip
import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from harness import PROGRAM, generate, schedbound
from studies import CASES, small_set, solve

FOUR = CASES / "four-jobs.csv"


def test_known_values_of_every_algorithm():
    results = {r["algorithm"]: r for r in solve(FOUR, "--algorithm", "all")}
    assert list(results) == [
        "primal-dual",
        "online",
        "alpha",
        "best-alpha",
        "random-alpha-j",
        "best",
    ]
    assert (
        results["primal-dual"]["objective"],
        results["primal-dual"]["relaxation"],
    ) == pytest.approx((133, 107))
    assert results["online"]["objective"] == 145
    assert results["best-alpha"]["relaxation"] == pytest.approx(112.3333333)
    assert results["best"]["objective"] == 115
    assert results["best"]["expected_objective"] is None
    assert results["best"]["schedule"][-1] == {"job": "4", "machine": "1", "start": 11, "end": 13}


@pytest.mark.parametrize(
    ("name", "problem", "objective"),
    [
        ("four-jobs.csv", "single", 115),
        ("shared-orders.json", "orders", 72),
        ("entries.json", "mincost", 49),
    ],
)
def test_the_problem_follows_the_data_and_is_printed(name, problem, objective):
    done = schedbound("solve", CASES / name, "--json")
    result = json.loads(done.stdout)
    assert f"problem {problem}" in done.stderr
    assert (result["problem"], result["objective"], result["status"]) == (
        problem,
        objective,
        "optimal",
    )


TABLES = CASES / "tables"
MAKESPAN = "--machines 2 --problem makespan"


@pytest.mark.parametrize(
    ("command", "objective", "warning"),
    [
        ("comma-and-space.csv", 80, None),
        (f"start-end.psv {MAKESPAN}", 600, None),
        ("no-header.psv --columns job=1,r=4,p=5", 960, None),
        ("rdate.dat", 61, "numbers above the header"),
        (f"eligible.csv {MAKESPAN}", 12, None),
        ("quantity.csv", 0, "'Quantity'"),
        ("nodes.csv --machines 4", 19, "'nodes_req' is ignored: each job gets one machine"),
        (f"tests.csv {MAKESPAN}", 53.5, None),
        ("machine-rows.csv --problem makespan", 9, None),
        ("setup.csv --problem mincost", 0, "'Setup_min'"),
        ("routing.csv --problem orders", 5, "not as steps"),
    ],
)
def test_tables_as_people_bring_them(command, objective, warning):
    name, *options = command.split()
    done = schedbound("solve", TABLES / name, *options, "--json")
    result = json.loads(done.stdout)
    warnings = [line for line in done.stderr.splitlines() if "warning: " in line]
    assert (result["status"], result["objective"]) == ("optimal", objective)
    assert [warning in line for line in warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("command", "objective"),
    [
        ("setup.csv", 25),
        ("routing.csv --objective makespan", 13),
        ("makespan-release.csv --machines 2 --objective makespan", 11),
        ("order-due.csv --machines 2", 4),
        ("late.csv --objective late-jobs", 2),
        ("late.csv --objective max-tardiness", 8),
    ],
)
def test_tables_that_only_general_honours(command, objective):
    name, *options = command.split()
    done = schedbound("solve", TABLES / name, *options, "--json")
    result = json.loads(done.stdout)
    assert (result["problem"], result["objective"]) == ("general", objective)
    assert "warning" not in done.stderr


def test_a_column_of_names_gives_the_ids():
    [result] = solve(TABLES / "tests.csv")
    assert result["schedule"][0]["job"] == "tests/test_login.py"


@pytest.mark.parametrize(
    ("name", "objective"), [("quantity.csv", 35), ("due-day.csv", 0), ("priority-words.csv", 22)]
)
def test_the_last_advice_can_be_pasted_into_a_shell(name, objective):
    lines = schedbound("solve", TABLES / name, status=None).stderr.splitlines()
    last = [line for line in lines if "--problem" not in line][-1]
    advice = re.search(r"--[a-z-]+ ('[^']*'|\w+)", last)[0]
    done = schedbound("solve", TABLES / name, *shlex.split(advice), "--json")
    assert json.loads(done.stdout)["objective"] == objective
    assert "warning" not in done.stderr


def test_the_jobs_left_out_are_named():
    [result] = solve(CASES / "entries.json", "--param", "phi=0.4")
    scheduled = {piece["job"] for piece in result["schedule"]}
    assert result["objective"] == 7
    assert set(result["left_out"]) == set("abcde") - scheduled != set()
    text = schedbound("solve", CASES / "entries.json", "--param", "phi=0.4").stdout
    assert "left out     " + ", ".join(result["left_out"]) in text


def test_standard_input_and_gzip():
    Path("four.csv.gz").write_bytes(gzip.compress(FOUR.read_bytes()))
    assert solve("four.csv.gz")[0]["objective"] == 115
    assert solve("-", input=FOUR.read_text())[0]["objective"] == 115


def test_a_file_with_several_instances():
    everything = solve(small_set(count=3), "--algorithm", "online")
    [second] = solve("set.jsonl", "--algorithm", "online", "--instance", 1)
    assert len(everything) == 3
    assert second["schedule"] == everything[1]["schedule"]
    assert "--instance" in schedbound("solve", "set.jsonl", "--schedule", "s.csv", status=2).stderr
    assert "holds 3 instances" in schedbound("solve", "set.jsonl", "--instance", 3, status=2).stderr


def test_the_schedule_file_keeps_ids_as_text():
    ids = ["=1+1", "+x", "-x", "@x", 'a,"b"', "plain"]
    Path("ids.json").write_text(
        json.dumps({"jobs": [{"id": i, "p": k + 1} for k, i in enumerate(ids)]})
    )
    schedbound("solve", "ids.json", "--algorithm", "online,best", "--schedule", "plan.csv")
    rows = list(csv.DictReader(Path("plan.csv").read_text().splitlines()))
    assert [row["job"] for row in rows] == ["'=1+1", "'+x", "'-x", "'@x", 'a,"b"', "plain"]
    assert [row["end"] for row in rows] == ["1", "3", "6", "10", "15", "21"]


def test_the_input_is_never_overwritten():
    Path("jobs.csv").write_text(FOUR.read_text())
    assert (
        "is the input"
        in schedbound("solve", "jobs.csv", "--schedule", "./jobs.csv", status=2).stderr
    )
    assert Path("jobs.csv").read_text() == FOUR.read_text()


def test_a_job_without_a_machine_is_infeasible():
    Path("i.json").write_text('{"machines": 2, "jobs": [{"id": "x", "p": [null, null]}]}')
    [result] = solve("i.json")
    assert (result["status"], result["objective"], result["schedule"]) == ("infeasible", None, None)
    assert "'x'" in result["message"]


def test_ranks_share_one_search_and_give_the_same_answer():
    words = [
        generate(Path("big.jsonl"), "single", 1, n=3000),
        "--algorithm",
        "best-alpha",
        "--trace",
    ]
    [alone], [shared] = solve(*words), solve(*words, ranks=3)
    assert alone["trace"]
    assert {**alone, "seconds": 0} == {**shared, "seconds": 0}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["slove"], "did you mean 'solve'"),
        (["solve"], "usage: schedbound solve FILE"),
        (["solve", "nowhere.csv"], "nowhere.csv"),
        (["solve", FOUR, "--algoritm", "online"], "did you mean --algorithm"),
        (["solve", FOUR, "--algo", "online"], "did you mean --algorithm"),
        (["solve", FOUR, "--algorithm"], "write --algorithm A"),
        (["solve", FOUR, "--algorithm", "primaldual"], "did you mean 'primal-dual'"),
        (["solve", FOUR, "--algorithm", "random-alpha"], "--problem single-pmtn"),
        (["solve", FOUR, "--problem", "singel"], "did you mean 'single'"),
        (["solve", FOUR, "--problem", "makespan"], "--ignore r"),
        (["solve", FOUR, "--param", "efort=1"], "did you mean 'effort'"),
        (["solve", FOUR, "--algorithm", "online", "--param", "alpha=1"], "parameter 'alpha'"),
        (["solve", FOUR, "--algorithm", "alpha", "--param", "alpha=2"], "alpha must be in (0, 1]"),
        (["solve", FOUR, "--param", "seed=nan"], "neither a number"),
        (["solve", FOUR, "--param", "seed=1:3:0.5"], "whole number"),
        (["solve", FOUR, "--param", "seed=1:1e12:1"], "the limit is"),
        (["solve", FOUR, "--time-limit", "-1"], "--time-limit takes"),
        (["solve", CASES / "entries.json", "--algorithm", "trim", "--param", "phi=0.5"], "best"),
        (["solve", CASES / "entries.json", "--param=phi=0.3", "--param=budget=9"], "not both"),
        (["generate", "singel"], "did you mean 'single'"),
        (["generate", "single", "--param", "spraed=1"], "did you mean 'spread'"),
        (["list", "format"], "did you mean 'formats'"),
    ],
)
def test_bad_usage_is_explained(words, message):
    done = schedbound(*words, status=2)
    assert message in done.stderr
    assert done.stdout == ""


def test_every_command_has_help_with_an_example():
    overview = schedbound("--help").stdout
    for name in [
        "solve",
        "run",
        "status",
        "verify",
        "merge",
        "export",
        "report",
        "generate",
        "list",
    ]:
        assert f"\n  {name} " in overview
        assert f"schedbound {name} " in schedbound(name, "--help").stdout.split("Example:")[1]


def test_list_shows_parameters_guarantees_formats_and_families():
    text = schedbound("list").stdout
    for part in ["orders-pmtn", "lawler-labetoulle", "kappa", "guarantee", "swf", "preemption-gap"]:
        assert part in text


def test_generate_is_seeded():
    def instances(seed):
        text = schedbound(
            "generate", "single", "--param=n=50", f"--param=seed={seed}", "--count", 2
        )
        return [json.loads(line)["jobs"] for line in text.stdout.splitlines()]

    first, second = instances(1)
    assert [first, second] == instances(1)
    assert first != second
    assert first != instances(2)[0]
    assert all(1 <= job["p"] <= 100 and 1 <= job.get("w", 1) <= 10 for job in first)


def test_a_failed_write_to_standard_output_is_an_error():
    with open("/dev/full", "w") as full:
        done = subprocess.run([PROGRAM, "generate", "single"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, b"cannot write" in done.stderr) == (1, True)


def test_the_nearness_in_words_is_never_understated():
    [result] = solve(CASES / "four-jobs.csv", "--algorithm=primal-dual")
    assert (result["objective"], result["lower_bound"]) == (133, 107)
    text = schedbound("solve", CASES / "four-jobs.csv", "--algorithm=primal-dual").stdout
    assert "feasible, within 24.3% of optimal" in text  # 133 / 107 = 1.24299
