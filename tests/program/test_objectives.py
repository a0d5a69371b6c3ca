import csv
import json
from pathlib import Path

import pytest
from harness import schedbound
from studies import solve

# The best order is a, b throughout. Without waiting, a ends at 3 and b at 7.
RELEASED = "job,p,r,w,due\na,2,1,3,4\nb,4,2,1,5\n"
PLAIN = "job,p,w,due\na,2,3,4\nb,4,1,5\n"
ORDERS = "job,order,p,r,due\na,x,2,0,1\nb,x,4,{},1\n"


def write(text, name="jobs.txt"):
    Path(name).write_text(text if isinstance(text, str) else json.dumps(text))
    return name


@pytest.mark.parametrize(
    ("text", "words", "problem", "objective"),
    [
        (RELEASED, "completion", "single", 3 * 3 + 7),
        (RELEASED, "completion --machines 2", "orders", 3 * 3 + 6),
        (RELEASED, "completion --problem single-pmtn", "single-pmtn", 3 * 3 + 7),
        (RELEASED, "flow", "mincost", 3 * 2 + 5),
        (RELEASED, "flow --ignore r", "single", 3 * 2 + 6),
        (RELEASED, "tardiness", "mincost", 2),
        (RELEASED, "earliness-tardiness", "mincost", 3),
        (PLAIN, "flow", "single", 3 * 2 + 6),
        (PLAIN, "makespan --machines 2", "makespan", 4),
        (PLAIN, "makespan --machines 2 --problem makespan-pmtn", "makespan-pmtn", 4),
        ("p,due,earliness_w\n1,5,9\n1,5,9\n", "tardiness", "mincost", 0),
        ("p,w,deadline\n2,3,9\n4,1,4\n", "completion", "mincost", 4 + 3 * 6),
        (ORDERS.format(0), "flow", "orders", 6),
        (ORDERS.format(0), "makespan", "makespan", 6),
        ("p p_cmax 3 2\n1 2 4 0\n", "completion", "orders", 1 + 2 + 5),
        ("job,p,setup,after\na,1,0,\n", "completion", "single", 1),
        ("job,p,after\na,1,b\nb,2,\n", "completion --columns skip=after", "single", 4),
        ("job,p,after\na,1,b\nb,2,\n", "completion --problem single", "single", 4),
        (PLAIN, "late-jobs", "general", 1),
        (ORDERS.format(0), "tardiness", "general", 5),
        ("job,p,after\na,1,b\nb,2,\n", "completion", "general", 2 + 3),
        ("job,step,machine,p,w\na,1,saw,1,2\na,2,mill,2,2\n", "completion", "general", 2 * 3),
        (PLAIN, "max-tardiness", "general", 1),
        (RELEASED, "makespan", "general", 7),
        ("p,deadline\n1,5\n", "makespan", "general", 1),
        (ORDERS.format(1), "flow", "general", 6),
        ("job,order,p,deadline\na,x,1,5\n", "completion", "mincost", 1),
        ("job,order,p,deadline\na,x,1,5\nb,x,2,5\n", "completion", "general", 3),
        ('{"jobs": [{"p": 1}, {"p": 2}], "orders": [{"jobs": [1]}]}', "makespan", "makespan", 3),
        ('{"jobs": [{"p": 1, "after": [], "setup": 0}]}', "makespan", "makespan", 1),
    ],
)
def test_the_objective_chooses_the_problem(text, words, problem, objective):
    (result,) = solve(write(text), "--objective", *words.split())
    assert (result["problem"], result["objective"]) == (problem, pytest.approx(objective))


def test_the_choice_is_printed():
    said = schedbound("solve", write(RELEASED), "--objective", "completion").stderr
    assert "problem single, chosen from the input for the objective completion" in said


@pytest.mark.parametrize(
    ("text", "words", "cause"),
    [
        (PLAIN, "max-tardiness --problem mincost", "'max-tardiness'"),
        (PLAIN, "tardyness", "did you mean 'tardiness'"),
        (PLAIN, "tardiness --cost flow", "differ"),
        (PLAIN, "tardiness --problem single", "'single' does not minimise"),
        (RELEASED, "flow --problem single", "'single' does not minimise"),
        (RELEASED, "makespan --problem makespan", "cannot honour release dates"),
        ("p\n1\n", "tardiness", "needs due dates"),
        ("job,start,end,cost\na,0,2,5\n", "completion", "entries"),
        ("job,p,due,setup\na,1,2,3\n", "earliness-tardiness", "cannot be combined"),
    ],
)
def test_what_no_problem_expresses_is_refused_by_name(text, words, cause):
    done = schedbound("solve", write(text), "--objective", *words.split(), status=2)
    assert cause in done.stderr
    assert done.stdout == ""


JOBS = [{"p": 2, "r": 1, "w": 3, "due": 4}, {"p": 4, "r": 2, "due": 5}]


def test_an_instance_may_state_its_objective():
    name = write({"jobs": JOBS, "objective": "flow"})
    assert solve(name)[0]["objective"] == 11
    assert solve(name, "--problem", "mincost")[0]["objective"] == 11
    assert solve(name, "--objective", "completion")[0]["objective"] == 16
    assert "gives way" in schedbound("solve", name, "--cost", "tardiness").stderr
    for stated, cause in (
        ("fast", "unknown objective"),
        (7, "unknown"),
    ):
        name = write({"jobs": JOBS, "objective": stated})
        assert cause in schedbound("solve", name, status=2).stderr
    assert solve(name, "--ignore", "unknown")[0]["objective"] == 2


def test_objectives_in_a_study_are_stored_apart_and_verified():
    write({"jobs": JOBS}, "jobs.json")
    names = ("completion", "flow", "tardiness")
    write({"blocks": [{"inputs": ["jobs.json"], "objective": x} for x in names]}, "study.json")
    schedbound("run", "--study", "study.json", "-o", "out.h5")
    schedbound("verify", "out.h5")
    rows = csv.DictReader(schedbound("export", "out.h5").stdout.splitlines())
    found = [(row["problem"], row["objective"]) for row in rows]
    assert found == [("single", "16"), ("mincost", "11"), ("mincost", "2")]
