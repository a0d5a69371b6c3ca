import json
import locale
import math
import os
import random
import re
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree

import harness
import numpy as np
import pytest

import schedbound

DATA = harness.ROOT / "tests" / "data"
FILES = [*sorted((DATA / "cases").rglob("*.*")), *sorted((DATA / "formats").iterdir())]
THREE = {"jobs": [{"id": "a", "p": 3}, {"id": "b", "p": 1, "w": 2}, {"id": "c", "p": 2.5}]}


def hard_instance():
    draw = random.Random(1).randint
    jobs = [{"p": [draw(1, 9999) for _ in range(7)], "due": draw(0, 9999)} for _ in range(300)]
    return {"machines": 7, "jobs": [{**job, "w": draw(1, 99)} for job in jobs]}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_file_means_what_it_means_to_the_program(path):
    done = harness.schedbound("solve", path, "--json", "--threads", 1, status=None)
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        if done.returncode == 2:
            with pytest.raises(schedbound.InputError) as refusal:
                schedbound.solve(path)
            assert str(refusal.value) in done.stderr
            return
        result = schedbound.solve(path)
    printed = json.loads(done.stdout)
    assert result.to_dict() == {**printed, "seconds": result.seconds}
    assert [str(w.message) for w in heard] == re.findall("warning: (.*)", done.stderr)
    assert all(w.category is schedbound.InputWarning and w.filename == __file__ for w in heard)
    assert all(note in done.stderr for note in result.notes)
    for name in vars(result).keys() & printed.keys() - {"seconds", "params", "message"}:
        value = getattr(result, name)
        assert (None if value != value else value) == printed[name]
    columns = ["job", "machine", "start", "end"]
    rows = [[row[name] for name in columns] for row in printed["schedule"] or []]
    assert result.schedule[columns].to_numpy().tolist() == rows


def test_every_option_of_the_command_is_a_keyword():
    listed = set(re.findall(r"^  +--([a-z-]+)", harness.schedbound("solve", "--help").stdout, re.M))
    own = {*schedbound.solve.__kwdefaults__, "json", "help"}
    assert len(listed) > 30
    assert {name.replace("-", "_") for name in listed} - own == set(schedbound.options())


def test_a_dict_with_options_and_parameters():
    assert schedbound.solve(THREE).objective == 2 * 1 + 3.5 + 6.5
    result = schedbound.solve(
        THREE, problem="makespan", machines=np.int64(2), time_limit=timedelta(minutes=1), gap=None
    )
    assert (result.status, result.objective, result.lower_bound) == ("optimal", 3.5, 3.5)
    assert schedbound.solve(THREE, ignore=["w", "job"]).schedule.job.tolist() == ["2", "3", "1"]
    grid = {"problem": "single-pmtn", "algorithm": "alpha", "params": {"alpha": [0.25, 0.5]}}
    assert [r.params["alpha"] for r in schedbound.solve_all(THREE, **grid)] == [0.25, 0.5]
    assert not schedbound.solve(THREE, trace=True).trace.empty


def test_the_cheapest_of_several_runs_is_returned():
    options = {"algorithm": "all", "params": {"effort": 0}}
    jobs = {
        "jobs": [{"p": job["p"][0], "r": 9 * job["due"]} for job in hard_instance()["jobs"][:20]]
    }
    costs = [result.objective for result in schedbound.solve_all(jobs, **options)]
    assert schedbound.solve(jobs, **options).objective == min(costs) < max(costs)


def test_numpy_values_in_a_dict():
    jobs = [{"p": np.array([4, 2])}, {"p": {np.int64(1): np.float32(0.1)}, "w": np.int8(2)}]
    assert schedbound.solve({"machines": 2, "jobs": jobs}).objective == 2.2


def test_one_instance_of_several():
    Path("two.jsonl").write_text('{"jobs": [{"p": 1}]}\n{"jobs": [{"p": 2}]}\n')
    assert schedbound.solve("two.jsonl", instance=0).name == "two.jsonl#1"
    assert schedbound.solve("two.jsonl", instance=1).objective == 2
    for instance, message in [(None, "several instances"), (2, "holds 2"), (-1, "from 0")]:
        with pytest.raises(schedbound.InputError, match=message):
            schedbound.solve("two.jsonl", instance=instance)


@pytest.mark.parametrize(
    ("jobs", "options", "error", "message"),
    [
        ("absent.csv", {}, FileNotFoundError, "absent.csv: cannot open the file"),
        (".", {}, schedbound.InputError, "a folder"),
        ("a\0b", {}, ValueError, "null"),
        (7, {}, TypeError, "not int"),
        ({}, {}, schedbound.InputError, "dict"),
        (
            {"jobs": [{"p": 1}, {"p": -1}]},
            {},
            ValueError,
            r"dict\['jobs'\]\[1\]\['p'\]: .*negative",
        ),
        ({"jobs": [{"p": 1}, {"id": '"[,', "w": "x"}]}, {}, ValueError, r"\[1\]\['w'\]: "),
        ({"jobs": [{"p": math.nan}]}, {}, schedbound.InputError, r"\[0\]\['p'\]: "),
        ({"jobs": [{"p": 1, "due": datetime(2025, 1, 1)}]}, {}, ValueError, "give a DataFrame"),
        (THREE, {"time_limt": 1}, TypeError, "did you mean time_limit"),
        (THREE, {"time_limit": -1}, schedbound.InputError, "--time-limit"),
        (THREE, {"problem": "makspan"}, schedbound.InputError, "did you mean 'makespan'"),
        (THREE, {"problem": "a\0b"}, schedbound.InputError, "NUL"),
        (THREE, {"params": {"sed": 1}}, schedbound.InputError, "seed"),
        (THREE, {"trace": "no"}, TypeError, "True or False"),
        (THREE, {"progress": True}, TypeError, "a function"),
        (THREE, {"schedule": "absent/plan.csv"}, schedbound.InputError, "absent/plan.csv"),
        (hard_instance(), {"memory_limit": "1K"}, schedbound.SolveError, "memory"),
    ],
)
def test_bad_input_raises_the_message(jobs, options, error, message):
    with pytest.raises(error, match=message):
        schedbound.solve(jobs, **options)


def test_odd_dicts_are_solved_or_refused():
    chance = random.Random(2)
    odd = [None, True, -1, 0, 1e300, 10**40, math.inf, "", "\0", "\ud800", "x" * 300, [], {}, [[]]]
    odd += [2, 0.5, [1, 2], {"1": 3}, b"a", object()]
    keys = ["id", "p", "r", "w", "due", "deadline", "entries"]
    statuses = set()
    for _ in range(1500):
        jobs = [{"p": 1, chance.choice(keys): chance.choice(odd)} for _ in range(2)]
        extra = {chance.choice(["machines", "orders", "name", "_", "_"]): chance.choice(odd)}
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", schedbound.InputWarning)
                statuses.add(schedbound.solve({"jobs": jobs, **extra}).status)
        except schedbound.InputError:
            statuses.add("refused")
    assert {"optimal", "refused"} <= statuses <= {"optimal", "infeasible", "refused"}


def test_a_result_without_a_schedule():
    result = schedbound.solve({"jobs": [{"p": 2, "deadline": 1}]})
    assert result.status == "infeasible" and math.isnan(result.objective)
    assert result.schedule.empty and list(result.schedule)[:4] == ["job", "machine", "start", "end"]
    assert result._repr_svg_() is None and "infeasible" in repr(result)
    with pytest.raises(schedbound.InputError, match="no schedule"):
        result.save("plan.csv")


def test_pictures_and_files_are_those_of_the_program():
    Path("jobs.csv").write_text("job,p,due\n<a>,3,2\nb,1,9\n")
    harness.schedbound("solve", "jobs.csv", "--schedule", "a.csv", "--gantt", "a.svg")
    result = schedbound.solve("jobs.csv", schedule="b.csv", gantt=Path("b.svg"))
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    assert Path("a.svg").read_text() == Path("b.svg").read_text() == result._repr_svg_()
    assert "<a>" in "".join(ElementTree.fromstring(result.gantt()).itertext())
    assert "optimal" in str(result)
    result.save("plan.xlsx")
    assert Path("plan.xlsx").read_bytes().startswith(b"PK")
    with pytest.raises(schedbound.InputError, match=r"jobs\.csv"):
        result.save("jobs.csv")


def test_progress_ends_with_the_result(capsys):
    seen = []
    result = schedbound.solve(THREE, progress=seen.append, log=True)
    assert (seen[-1].objective, seen[-1].lower_bound, seen[-1].gap) == (12, 12, result.gap)
    assert len(capsys.readouterr().err.splitlines()) == len(seen)


def test_an_exception_in_a_callback_ends_the_search():
    with pytest.raises(ZeroDivisionError):
        schedbound.solve(hard_instance(), time_limit=90, stop=lambda: 1 / 0)
    with pytest.raises(RuntimeError, match="cannot solve"):
        schedbound.solve(THREE, progress=lambda _: schedbound.solve(THREE))
    assert schedbound.solve(THREE).status == "optimal"


def test_other_threads_run_and_may_stop_the_search():
    is_searching, enough = threading.Event(), threading.Event()
    with ThreadPoolExecutor(3) as pool:
        long = pool.submit(
            schedbound.solve,
            hard_instance(),
            time_limit=90,
            threads=1,
            start={1: range(1, 301)},
            stop=lambda: is_searching.set() or enough.is_set(),
        )
        try:
            assert is_searching.wait(60)
            short = [result.objective for result in pool.map(schedbound.solve, [THREE] * 50)]
        finally:
            enough.set()
    assert short == [12] * 50
    assert long.result().stopped and len(long.result().schedule) == 300


def test_ctrl_c_gives_the_best_so_far():
    Path("hard.json").write_text(json.dumps(hard_instance()))
    script = """if True:
        import signal, schedbound
        signal.signal(signal.SIGINT, signal.default_int_handler)
        seen = []
        def tell():
            if not seen:
                seen.append(print("searching", flush=True))
        result = schedbound.solve("hard.json", time_limit=90, start={1: range(1, 301)}, stop=tell)
        print(result.status, result.stopped, len(result.to_dict()["schedule"]))"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            assert child.stdout.readline() == "searching\n"
            child.send_signal(signal.SIGINT)
            out, err = child.communicate(timeout=60)
        finally:
            child.kill()
    assert (child.returncode, out) == (0, "feasible True 300\n")
    assert "StoppedWarning" in err


def test_the_locale_changes_nothing(tmp_path, monkeypatch):
    Path("comma").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
    )
    subprocess.run(["localedef", "-c", "-i", "./comma", "./xx"], capture_output=True)
    monkeypatch.setenv("LOCPATH", os.fspath(tmp_path))
    locale.setlocale(locale.LC_NUMERIC, "xx")
    try:
        result = schedbound.solve({"jobs": [{"p": 1 / 3}]}, time_limit=0.5, params={"effort": 0.5})
        assert result.to_dict()["objective"] == 1 / 3
        assert locale.localeconv()["decimal_point"] == ","
    finally:
        locale.setlocale(locale.LC_NUMERIC, "C")
