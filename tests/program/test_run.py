import gzip
import json
import os
import pty
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import command, differences, generate, read_columns, schedbound
from studies import CASE_FILES, CASES, JOURNAL, OUT, small_set, solve

SWEEP = ["--problem", "single-pmtn", "--algorithm", "all", "--param", "beta=0.1:0.9:0.1"]


def test_rows_stand_by_instance_algorithm_and_grid_point():
    done = schedbound("run", small_set(count=3), "-o", OUT, *SWEEP, "--param", "seed=4,5")
    file = read_columns(OUT)
    each = ["alpha"] + 18 * ["random-alpha"] + ["best-alpha", "best", "best"]
    assert file["runs/algorithm"] == 3 * each
    assert list(file["runs/instance"]) == [i for i in range(3) for _ in each]
    assert list(file["runs/params/beta"][1:19:2]) == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
    assert list(file["runs/params/seed"][1:5]) == [4, 5, 4, 5]
    assert np.isnan(file["runs/params/beta"][0])
    assert "runs/params/kappa" not in file
    assert "66/66 runs" in done.stderr
    assert done.stdout.splitlines()[2].split()[:3] == ["single-pmtn", "random-alpha", "54"]
    assert not JOURNAL.exists()
    with h5py.File(OUT) as opened:
        assert (opened.attrs["format_version"], opened.attrs["ranks"]) == (2, 1)
        assert "--param seed=4,5" in opened.attrs["command"]


def test_the_file_holds_what_solve_prints():
    words = [CASES / "shared-orders.json", "--algorithm", "all"]
    schedbound("run", *words, "-o", OUT)
    file = read_columns(OUT)
    for row, result in enumerate(solve(*words)):
        first = file["runs/first_piece"][row]
        assert result["schedule"] == [
            {
                "job": file["jobs/id"][file["pieces/job"][k]],
                "machine": file["machines/id"][file["pieces/machine"][k]],
                "start": file["pieces/start"][k],
                "end": file["pieces/end"][k],
            }
            for k in range(first, first + file["runs/piece_count"][row])
        ]
        for field in ["status", "objective", "lower_bound", "relaxation", "guarantee", "covered"]:
            assert file[f"runs/{field}"][row] == result[field]


@pytest.mark.parametrize("ranks", [2, 5])
def test_any_number_of_ranks_gives_the_same_file(ranks):
    Path("set.jsonl.gz").write_bytes(gzip.compress(small_set(count=700).read_bytes()))
    inputs = ["set.jsonl.gz", *CASE_FILES]
    words = ["run", *inputs, "--algorithm", "best", "--param", "effort=0.0001,0.001"]
    schedbound(*words, "-o", "alone.h5")
    schedbound(*words, "-o", OUT, ranks=ranks)
    assert differences(Path("alone.h5"), OUT) == []
    assert set(read_columns(OUT)["runs/rank"]) == set(range(ranks))
    assert sorted(p.name for p in Path().iterdir()) == [
        "alone.h5",
        "out.h5",
        "set.jsonl",
        "set.jsonl.gz",
    ]


@pytest.mark.parametrize(
    ("family", "size", "words"),
    [
        ("single", 5000, ["--algorithm=best-alpha,online"]),
        ("mincost", 30, ["--algorithm=enumerate", "--param=phi=0.4"]),
        ("mincost", 30, ["--algorithm=trim", "--param=budget=50"]),
    ],
)
def test_spare_ranks_share_one_run(family, size, words):
    words = ["run", generate(Path("one.jsonl"), family, 1, n=size), *words, "--trace"]
    schedbound(*words, "-o", "alone.h5")
    assert "split over 3 ranks" in schedbound(*words, "-o", OUT, ranks=3).stderr
    assert differences(Path("alone.h5"), OUT) == []


def test_one_instances_grid_is_spread_over_the_ranks():
    schedbound(
        "run",
        small_set(count=1),
        "-o",
        OUT,
        "--algorithm=alpha",
        "--param=alpha=0.1:1:0.1",
        ranks=2,
    )
    assert set(read_columns(OUT)["runs/rank"]) == {0, 1}


@pytest.mark.parametrize("ranks", [0, 2])
def test_bad_input_becomes_an_error_row(ranks):
    lines = small_set(count=3).read_text().splitlines()
    Path("set.jsonl").write_text("\n".join([lines[0], '{"jobs": [{"p": -1}]}', lines[2]]) + "\n")
    Path("empty.csv").write_text("")
    inputs = [
        "set.jsonl",
        "missing.csv",
        "empty.csv",
        CASES / "shared-orders.json",
        CASES / "four-jobs.csv",
    ]
    done = schedbound("run", *inputs, "--algorithm", "online", "-o", OUT, ranks=ranks, status=1)
    file = read_columns(OUT)
    assert [s == "error" for s in file["runs/status"]] == [
        False,
        True,
        False,
        True,
        True,
        True,
        False,
    ]
    assert file["runs/message"][1].startswith("set.jsonl:2")
    assert "missing.csv" in file["runs/message"][3]
    assert "has one machine" in file["runs/message"][5]
    assert "set.jsonl:2" in done.stderr
    assert np.isnan(file["runs/objective"][1])


def test_folders_and_lists():
    Path("data/deep").mkdir(parents=True)
    for name in ["data/b.csv", "data/a.csv", "data/deep/c.csv"]:
        shutil.copy(CASES / "four-jobs.csv", name)
    Path("data/README.md").write_text("notes")
    Path("data/list.txt~").write_text("\ufeffdeep\r\n\r\n# a comment\r\ndata/b.csv\r\n")
    for _ in range(2):  # the second time, the output lies among the inputs
        schedbound("run", "data", "@data/list.txt~", "--algorithm", "online", "-o", "data/out.h5")
        names = read_columns(Path("data/out.h5"))["instances/name"]
        assert names == ["a.csv", "b.csv", "c.csv", "c.csv", "b.csv"]


@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\r"), ("utf-16", "\r\n")])
def test_lists_and_studies_as_editors_save_them(encoding, end):
    small_set("größe.jsonl", count=2)
    Path("list.txt").write_bytes(f"# sets{end}größe.jsonl{end}".encode(encoding))
    Path("s.json").write_bytes(f'{{"inputs": ["@list.txt",{end}"größe.jsonl"]}}'.encode(encoding))
    schedbound("run", "--study", "s.json", "-o", OUT)
    assert read_columns(OUT)["instances/source"] == 4 * ["größe.jsonl"]


def test_a_study_file_has_blocks_and_defaults():
    Path("study").mkdir()
    small_set("study/set.jsonl", count=2)
    study = {
        "inputs": ["set.jsonl"],
        "blocks": [
            {"algorithms": ["online", "alpha"], "params": {"alpha": [0.5, "0.8:1:0.2"]}},
            {
                "problem": "makespan",
                "machines": 2,
                "ignore": "r",
                "algorithm": "lst",
                "time_limit": 60,
            },
        ],
    }
    Path("study/s.json").write_text(json.dumps(study))
    schedbound("run", "--study", "study/s.json", "-o", OUT, ranks=2)
    file = read_columns(OUT)
    assert file["runs/algorithm"] == 2 * ["online", "alpha", "alpha", "alpha"] + 2 * ["lst"]
    assert list(file["instances/machine_count"]) == [1, 1, 2, 2]
    with h5py.File(OUT) as opened:
        assert json.loads(opened.attrs["study"]) == study


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"inputs": ["set.jsonl"],\n"problem": }', "s.json:2"),
        ('{"blocks": [{"inputs": "set.jsonl"}, {"algoritms": "all"}]}', "block 2: unknown key"),
        ('{"blocks": [{"problem": "single"}]}', 'no "inputs"'),
        ('{"inputs": ["set.jsonl"], "params": {"beta": 0.5}}', "parameter 'beta'"),
        ('{"inputs": ["set.jsonl"], "params": {"seed": []}}', "neither a number"),
    ],
)
def test_a_bad_study_file_is_refused_with_its_place(text, message):
    small_set()
    Path("s.json").write_text(text)
    assert message in schedbound("run", "--study", "s.json", "-o", OUT, status=2).stderr
    assert not OUT.exists() and not JOURNAL.exists()


def test_bad_usage_under_mpirun_is_reported_once():
    done = schedbound("run", small_set(), "-o", OUT, "--param", "beta=1", ranks=3, status=2)
    assert done.stderr.count("parameter 'beta'") == 1


@pytest.mark.parametrize("kind", ["text", "empty", "hdf5", "later"])
def test_another_programs_file_is_never_overwritten(kind):
    if kind == "later":
        schedbound("run", small_set(), "-o", OUT, "--algorithm", "online")
    if kind in ("hdf5", "later"):
        with h5py.File(OUT, "a") as file:
            file.attrs["format_version"] = 3 if kind == "later" else 1
    else:
        OUT.write_text("a thesis" if kind == "text" else "")
    before = OUT.read_bytes()
    assert "not be overwritten" in schedbound("run", small_set(), "-o", OUT, status=2).stderr
    assert OUT.read_bytes() == before
    assert not JOURNAL.exists()


def test_awkward_output_paths():
    folder = Path("a b:c é") / ("x" * 200) / ("y" * 100)
    folder.mkdir(parents=True)
    schedbound("run", small_set(), "--algorithm=online", "-o", folder / "r.h5", ranks=2)
    OUT.symlink_to(folder / "r.h5")
    schedbound("run", "set.jsonl", "--algorithm=online,alpha", "-o", OUT)
    assert OUT.is_symlink()
    assert len(read_columns(folder / "r.h5")["runs/status"]) == 40


def test_a_run_over_the_memory_limit_fails_alone():
    generate(small_set(count=2), "single", 1, n=50000)
    words = ["run", small_set(count=1, seed=2), "--algorithm=alpha", "-o", OUT]
    schedbound(*words, "--memory-limit", "1M", status=1)
    file = read_columns(OUT)
    assert [s == "error" for s in file["runs/status"]] == [False, False, True, False]
    assert "memory limit" in file["runs/message"][2]
    assert "0 runs to do" in schedbound(*words, status=1).stderr
    assert "1 run to do" in schedbound(*words, "--retry-failed").stderr


def test_a_run_over_the_time_limit_is_a_timeout():
    generate(Path("large.jsonl"), "unrelated", 1, n=3000, m=40)
    words = ["large.jsonl", "--problem=makespan", "--algorithm=round,best", "--time-limit=0.001"]
    schedbound("run", *words, "-o", OUT, status=1)
    assert read_columns(OUT)["runs/status"] == ["timeout", "feasible"]


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_terminal_gets_a_bar_and_a_log_gets_lines(ranks):
    words = ["run", small_set(), "--algorithm=online"]
    assert "\r" not in schedbound(*words, "-o", "log.h5", ranks=ranks).stderr
    screen, terminal = pty.openpty()
    subprocess.run(
        command(*words, "-o", OUT, ranks=ranks),
        stdin=subprocess.DEVNULL,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        check=True,
    )
    shown = b""
    while b"results are in" not in shown:
        shown += os.read(screen, 4096)
    assert b"[####################] 20/20 runs" in shown
