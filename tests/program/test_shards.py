from pathlib import Path

import pytest
from harness import differences, read_columns, schedbound
from studies import OUT, small_set, standing


def run_shards(words, indices, count):
    for index in indices:
        schedbound(*words, "--shard", f"{index}/{count}", "-o", f"shard-{index}.h5")
    return [f"shard-{index}.h5" for index in indices]


@pytest.mark.parametrize("instances", [1, 2, 11])
@pytest.mark.parametrize("indices", [[2, 0, 1], [1, 2, 3]])
def test_merged_shards_equal_the_whole_study(instances, indices):
    words = [
        "run",
        small_set(count=instances),
        "--algorithm=online,alpha",
        "--param=alpha=0.1:1:0.1",
    ]
    schedbound(*words, "-o", "whole.h5")
    shards = run_shards(words, indices, 3)
    assert sum(standing(Path(shard))["total"] for shard in shards) == 11 * instances
    for _ in range(2):
        schedbound("merge", *shards, shards[0], "-o", OUT)
        assert differences(Path("whole.h5"), OUT) == []
    assert "0 runs to do" in schedbound(*words, "-o", OUT).stderr


@pytest.mark.parametrize("instances", [1, 7])
def test_a_missing_shard_is_reported_and_can_be_added(instances):
    words = ["run", small_set(count=instances), "--algorithm=alpha", "--param=alpha=0.1:0.6:0.1"]
    schedbound(*words, "-o", "whole.h5")
    shards = run_shards(words, [0, 1, 2], 3)
    assert (
        "missing shards" in schedbound("merge", shards[0], shards[2], "-o", OUT, status=75).stderr
    )
    schedbound("merge", shards[1], "-o", OUT)
    assert differences(Path("whole.h5"), OUT) == []


def test_more_shards_than_runs():
    words = ["run", small_set(count=1), "--algorithm=online"]
    schedbound("merge", *run_shards(words, [0, 1, 2], 3), "-o", OUT)
    assert read_columns(OUT)["runs/algorithm"] == ["online"]


def test_different_studies_follow_each_other():
    schedbound("run", small_set("a.jsonl", 2), "--algorithm=online", "-o", "a.h5")
    schedbound("run", small_set("b.jsonl", 1, seed=2), "--algorithm=alpha", "-o", "b.h5")
    for _ in range(2):
        schedbound("merge", "a.h5", "b.h5", "-o", OUT)
        assert read_columns(OUT)["runs/algorithm"] == ["online", "online", "alpha"]
    schedbound("verify", OUT)


@pytest.mark.parametrize("shard", ["4/3", "-1/3", "1/0", "1", "a/b", "1/2x"])
def test_a_bad_shard_is_refused(shard):
    assert (
        "--shard takes"
        in schedbound("run", small_set(), "--shard", shard, "-o", OUT, status=2).stderr
    )
