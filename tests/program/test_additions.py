"""What users do to a result file with other tools survives the next command."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import ROOT, command, differences, read_columns, schedbound
from studies import OUT, can_unshare, endless_study, preloading, small_set

EARLIER = Path("out.earlier-1.h5")
FIRST_RELEASE = ROOT / "tests/data/results/format-1.h5"
RECORD = np.array([(1, "é"), (2, "b")], [("n", "i2"), ("text", h5py.string_dtype())])


def annotate(path):
    with h5py.File(path, "a") as file:
        file.attrs["author"] = "Zoë"
        file.attrs["nothing"] = h5py.Empty("f8")
        file["runs"].attrs["tags"] = ["a", "bb"]
        file["runs/params"].attrs["grid"] = np.eye(2)
        file["runs/objective"].attrs["unit"] = "s"
        file["traces/at"].attrs["records"] = RECORD
        file["kind"] = np.dtype("i2")
        notes = file.create_group("notes/deep")
        notes.attrs.create("typed", 3, dtype=file["kind"])
        notes.create_dataset("packed", data=np.arange(999), compression="lzf").attrs["is"] = True
        notes["records"] = RECORD
        notes.create_group("wide", track_order=True).attrs["large"] = np.arange(9999)
        notes["up"] = file["notes"]
        file["runs/threshold"] = 0.5
        file["alias"] = notes["packed"]
        file["cost"] = file["runs/objective"]
        file["notes/all runs"] = file["runs"]
        file["soft"] = h5py.SoftLink("/runs/seconds")
        file["runs/dangling"] = h5py.SoftLink("/nowhere")
        file["outside"] = h5py.ExternalLink("other.h5", "/x")


def assert_annotated(path):
    with h5py.File(path) as file:
        assert file.attrs["author"] == "Zoë"
        assert file.attrs["nothing"] == h5py.Empty("f8")
        assert list(file["runs"].attrs["tags"]) == ["a", "bb"]
        assert (file["runs/params"].attrs["grid"] == np.eye(2)).all()
        assert file["runs/objective"].attrs["unit"] == "s"
        assert file["traces/at"].attrs["records"]["text"][0].decode() == "é"
        assert file["kind"].dtype == "i2"
        notes = file["notes/deep"]
        assert notes.attrs["typed"] == 3
        assert list(notes["packed"]) == list(range(999)) and notes["packed"].attrs["is"]
        assert notes["records"][0]["text"].decode() == "é"
        assert notes["wide"].attrs["large"][-1] == 9998
        assert file["runs/threshold"][()] == 0.5
        assert notes["up"] == file["notes"]
        assert file["alias"] == notes["packed"]
        assert file["cost"] == file["runs/objective"]
        assert file["notes/all runs"] == file["runs"]
        assert file.get("soft", getlink=True).path == "/runs/seconds"
        assert file.get("runs/dangling", getlink=True).path == "/nowhere"
        assert file.get("outside", getlink=True).filename == "other.h5"
    schedbound("verify", path)


COLUMNS = {
    "runs/score": "runs/status",
    "runs/mine/score": "runs/status",
    "certificates/liked": "runs/status",
    "instances/class": "instances/name",
    "jobs/colour": "jobs/id",
    "pieces/late": "pieces/job",
}


def add_columns(path):
    with h5py.File(path, "a") as file:
        for name, sibling in COLUMNS.items():
            file[name] = np.arange(len(file[sibling]))


def columns_in(path):
    with h5py.File(path) as file:
        found = {name for name in COLUMNS if name in file}
        for name in found:
            assert list(file[name]) == list(range(len(file[COLUMNS[name]])))
    return found


def run(*words, **options):
    return schedbound("run", *words, "-o", OUT, **options).stderr


@pytest.mark.parametrize("ranks", [0, 2])
def test_attributes_groups_and_links_stay_when_the_study_grows(ranks):
    run(small_set(), "--algorithm=online")
    annotate(OUT)
    assert "warning" not in run("set.jsonl", "--algorithm=alpha,online", ranks=ranks)
    assert_annotated(OUT)
    assert not EARLIER.exists()


def test_a_file_of_the_first_release_keeps_its_additions():
    shutil.copy(FIRST_RELEASE, OUT)
    annotate(OUT)
    assert "warning" not in run(small_set(), "--algorithm=online")
    assert_annotated(OUT)


def test_columns_stay_when_an_input_is_renamed():
    run(small_set(), "--algorithm=online")
    add_columns(OUT)
    run(Path("set.jsonl").rename("new.jsonl"), "--algorithm=online")
    assert set(read_columns(OUT)["instances/source"]) == {"new.jsonl"}
    assert columns_in(OUT) == set(COLUMNS)
    assert not EARLIER.exists()


def test_columns_of_runs_stay_when_pending_runs_are_done():
    words = endless_study()[1:]
    run(*words, "--walltime=0.5", status=75)
    with h5py.File(OUT, "a") as file:
        file["runs/score"] = file["instances/class"] = np.arange(4)
    run(*words, "--time-limit=0.05")
    assert columns_in(OUT) == {"runs/score", "instances/class"}
    assert not EARLIER.exists()


@pytest.mark.parametrize(
    ("change", "fitting"),
    [
        (
            "a.csv b.csv c.csv --algorithm=online,alpha,primal-dual",
            {"instances/class", "jobs/colour"},
        ),
        ("a.csv b.csv c.csv --algorithm=alpha,online", {"instances/class", "jobs/colour"}),
        ("c.csv b.csv a.csv --algorithm=online,alpha", set()),
        ("b.csv a.csv c.csv --algorithm=online,alpha", set()),
        ("a.csv b.csv c.csv d.csv --algorithm=online,alpha", set()),
    ],
)
def test_the_old_file_is_kept_when_rows_move(change, fitting):
    for name, time in zip("abcd", [1, 1, 2, 3], strict=True):
        Path(f"{name}.csv").write_text(f"job,p\nx,{time}\ny,5\n")
    run("a.csv", "b.csv", "c.csv", "--algorithm=online,alpha")
    add_columns(OUT)
    annotate(OUT)
    before = OUT.read_bytes()
    messages = run(*change.split())
    assert f"kept as {EARLIER}" in messages and "/certificates/liked (the rows have" in messages
    assert EARLIER.read_bytes() == before
    assert columns_in(OUT) == fitting
    assert_annotated(OUT)


def test_a_column_under_a_name_that_a_later_format_takes():
    shutil.copy(FIRST_RELEASE, OUT)
    with h5py.File(OUT, "a") as file:
        file["runs/rules"] = [5]
    assert "/runs/rules (the name is taken)" in run(small_set(), "--algorithm=online")
    assert list(read_columns(EARLIER)["runs/rules"]) == [5]


def test_a_column_under_the_name_of_a_parameter_that_comes_into_use():
    run(small_set(count=2), "--algorithm=online")
    with h5py.File(OUT, "a") as file:
        file["runs/params/seed"] = [5, 6]
    assert "/runs/params/seed (the name is taken)" in run("set.jsonl", "--algorithm=online,best")
    assert list(read_columns(EARLIER)["runs/params/seed"]) == [5, 6]


def test_the_old_file_is_kept_on_a_file_system_without_hard_links():
    run(small_set(count=200), "--algorithm=online")
    add_columns(OUT)
    before = OUT.read_bytes()
    no_links = preloading("int link(const char *from, const char *to) { return -1; }")
    run("set.jsonl", "--algorithm=alpha", env=os.environ | no_links)
    assert EARLIER.read_bytes() == before


def test_a_disk_without_room_for_the_additions_loses_nothing(needs):
    needs(can_unshare("--mount"), "the right to mount a small file system")
    run(small_set(), "--algorithm=online")
    with h5py.File(OUT, "a") as file:
        file["large"] = np.arange(250000)
    Path("disk").mkdir()
    words = shlex.join(command("run", "set.jsonl", "--algorithm=alpha", "-o", "disk/out.h5"))
    script = f"""
        mount -t tmpfs -o size=3m tmpfs disk
        cp out.h5 disk
        {words} 2>full.log || echo $? >status
        cmp out.h5 disk/out.h5
        mount -o remount,size=50m disk
        {words} 2>again.log
        cp disk/out.h5 out.h5
    """
    subprocess.run(["unshare", "--mount", "bash", "-ec", script], check=True, timeout=120)
    assert Path("status").read_text() == "1\n"
    assert "No space left" in Path("full.log").read_text()
    assert "0 runs to do" in Path("again.log").read_text()
    assert read_columns(OUT)["large"][-1] == 249999


def test_texts_that_only_h5py_can_unpack_stay_in_the_old_file():
    run(small_set(), "--algorithm=online")
    with h5py.File(OUT, "a") as file:
        file.create_dataset("texts", data=["abc"] * 5000, compression="lzf")
        file.create_dataset("records", data=np.tile(RECORD, 999), compression="lzf")
        file.create_dataset("zipped", data=["abc"] * 5000, compression="gzip")
    messages = run("set.jsonl", "--algorithm=alpha")
    with h5py.File(EARLIER if "compression filter" in messages else OUT) as file:
        assert file["texts"][-1] == b"abc" and file["records"][-1]["text"] == b"b"
    with h5py.File(OUT) as file:
        assert file["zipped"][-1] == b"abc"


def test_references_stay_in_the_old_file():
    run(small_set(), "--algorithm=online")
    with h5py.File(OUT, "a") as file:
        file.attrs["best"] = file["runs/objective"].regionref[2:4]
        file.create_dataset("pointers", data=[file["runs"].ref], dtype=h5py.ref_dtype)
    assert run("set.jsonl", "--algorithm=alpha").count("object references") == 2
    with h5py.File(EARLIER) as earlier, h5py.File(OUT) as file:
        assert earlier[earlier["pointers"][0]].name == "/runs"
        assert "pointers" not in file and "best" not in file.attrs


def test_merge_keeps_the_additions_of_its_output_and_copies_those_of_its_inputs():
    words = ["run", small_set(), "--algorithm=online"]
    for index in range(2):
        schedbound(*words, f"--shard={index}/2", "-o", f"{index}.h5")
    annotate("0.h5")
    add_columns("1.h5")
    messages = schedbound("merge", "0.h5", "1.h5", "-o", OUT).stderr
    assert "keep 1.h5" in messages and "keep 0.h5" not in messages
    assert_annotated(OUT)
    assert columns_in(OUT) == set()

    add_columns(OUT)
    with h5py.File("0.h5", "a") as file:
        file.attrs["author"] = "somebody else"
    messages = schedbound("merge", "0.h5", OUT, "-o", OUT).stderr
    assert "the attribute author of / (the name is taken)" in messages
    assert_annotated(OUT)
    assert columns_in(OUT) == set(COLUMNS)
    assert not EARLIER.exists()

    schedbound("run", small_set("more.jsonl", seed=2), "--algorithm=online", "-o", "more.h5")
    assert f"kept as {EARLIER}" in schedbound("merge", "more.h5", "-o", OUT).stderr
    assert columns_in(EARLIER) == set(COLUMNS)
    assert_annotated(OUT)


@pytest.mark.parametrize("shard", ["0/1", "29/30"], ids=["whole", "without rows"])
def test_h5repack_compresses_a_file_that_still_works(needs, shard):
    needs(shutil.which("h5repack"), "hdf5-tools")
    words = ["run", small_set(count=2), f"--shard={shard}", "-o"]
    schedbound(*words, "plain.h5", "--algorithm=online", ranks=2)
    subprocess.run(["h5repack", "-f", "GZIP=6", "plain.h5", OUT], check=True)
    assert differences(Path("plain.h5"), OUT) == []
    schedbound("verify", OUT)
    for output in ["plain.h5", OUT]:
        schedbound(*words, output, "--algorithm=online,alpha")
    assert differences(Path("plain.h5"), OUT) == []
