"""Inputs and probes that several of the program's tests use."""

import json
import re
import subprocess
from pathlib import Path

from harness import ROOT, generate, schedbound, wait_until
from shapes import make

CASES = ROOT / "tests" / "data" / "cases"
CASE_FILES = [path for path in sorted(CASES.iterdir()) if path.is_file()]
OUT = Path("out.h5")
JOURNAL = Path("out.h5.journal")


def small_set(name="set.jsonl", count=20, seed=1):
    return generate(Path(name), "single", count, n=8, seed=seed)


def lasting_study():
    """Arguments for a study of many short runs, long enough to be caught in the middle."""
    generate(Path("lasting.jsonl"), "single", 16, n=300)
    return ["run", "lasting.jsonl", "--param=effort=0.004", "--param=seed=1:8:1"]


def endless_study():
    """A few quick runs, and then one that does not end by itself."""
    generate(Path("quick.jsonl"), "single", 3, n=2)
    generate(Path("endless.jsonl"), "single", 1, n=3000)
    return ["run", "quick.jsonl", "endless.jsonl", "--param=effort=1000000"]


def hard_instance():
    """One that no search proves optimal, and for which it soon has a schedule."""
    path = Path("hard.jsonl")
    return path if path.exists() else generate(path, "single", 1, n=2000)


def hard_makespan():
    """The same with a problem's option, for a search that always runs in rounds of tasks."""
    options, instance = make("makespan-unrelated", 300, 1)
    Path("makespan.json").write_text(json.dumps(instance))
    return ["makespan.json", *options]


def standing(path=OUT):
    done = schedbound("status", path, "--json", status=None)
    return json.loads(done.stdout) if done.returncode == 0 else {"state": "absent", "done": 0}


def wait_for_runs(count, path=OUT):
    def has_them():
        now = standing(path)
        return now["state"] == "running" and now["done"] >= count

    wait_until(has_them)


def wait_for_search(done=0):
    """Until rank 0 has had the processor for a while since that many runs were done."""
    wait_for_runs(done)
    wait_until(lambda: any(path.stat().st_size > 32 for path in JOURNAL.glob("journal-*")))
    process = re.search(r"process (\d+)", schedbound("status", OUT).stdout)[1]

    def ticks():
        return int(Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11])

    enough = ticks() + 20
    wait_until(lambda: ticks() >= enough, pause=0.02)


def solve(*words, **options):
    lines = schedbound("solve", *words, "--json", **options).stdout.splitlines()
    return [json.loads(line) for line in lines]


def preloading(source):
    """The variable that puts this C code in place of the libraries' functions."""
    words = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", "mock.so"]
    subprocess.run(words, input=source, text=True, check=True)
    return {"LD_PRELOAD": str(Path("mock.so").resolve())}


def can_unshare(*flags):
    try:
        return subprocess.run(["unshare", *flags, "true"], capture_output=True).returncode == 0
    except FileNotFoundError:
        return False
