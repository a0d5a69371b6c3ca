"""What differs between MPIs: how ranks find each other, and how they write one file."""

import os
import shutil
import subprocess
from pathlib import Path

import h5py
import pytest
from harness import PROGRAM, differences, mpi_family, schedbound
from studies import OUT, preloading, small_set

pytestmark = pytest.mark.each_mpi

# MPICH has no other MPI-IO.
ROMIO = {**os.environ, "OMPI_MCA_io": "romio321"}


def run_on_ranks(output, *options, ranks=2, **environment):
    """Returns the messages, once the file has proved equal to that of one process."""
    words = ["run", small_set(), "--algorithm=online,alpha", "-o"]
    done = schedbound(*words, output, *options, ranks=ranks, env=ROMIO | environment)
    schedbound(*words, "alone.h5")
    assert differences(Path("alone.h5"), Path(output)) == []
    assert not Path(f"{output}.journal").exists()
    return done.stderr


def test_ranks_write_together_where_they_can():
    assert "alone" not in run_on_ranks(OUT, ranks=3)
    with h5py.File(OUT) as file:
        assert file.attrs["ranks"] == 3
        assert file.attrs["mpi_version"].replace(" ", "").lower().startswith(mpi_family())


@pytest.mark.parametrize("output", ["12:30/out.h5", "ufs:out.h5"])
def test_a_colon_in_the_path(output):
    Path("12:30").mkdir()
    assert "will write the result file alone" in run_on_ranks(output)


def test_a_file_system_without_locks():
    messages = run_on_ranks(OUT, **preloading(Path(__file__).with_name("no_locks.c").read_text()))
    assert "will write the result file alone" in messages and "cannot lock" in messages


def test_rank_0_takes_over_when_mpi_io_fails_after_the_trial():
    source = """
        #include <string.h>
        int PMPI_File_open(long, const char *, int, long, void *) __attribute__((weak));
        int MPI_File_open(long ranks, const char *path, int mode, long hints, void *file) {
            return strstr(path, "probe.h5") ? PMPI_File_open(ranks, path, mode, hints, file) : 1;
        }"""
    assert "alone, since MPI-IO failed" in run_on_ranks(OUT, **preloading(source))


def test_a_serial_write_does_not_try_mpi_io():
    assert "MPI-IO" not in run_on_ranks("12:30.h5", "--serial-write", ranks=3)


def test_the_launcher_of_another_mpi_is_refused(needs):
    other = "mpirun.openmpi" if mpi_family() == "mpich" else "mpirun.mpich"
    needs(shutil.which(other), other)
    words = [other, "-n", "2", PROGRAM, "run", small_set(), "-o", OUT]
    done = subprocess.run(words, capture_output=True, text=True, timeout=120)
    assert done.returncode == 2
    assert "2 tasks, but they cannot reach each other" in done.stderr
    assert not OUT.exists()


def test_the_exit_file_replaces_nothing_but_an_exit_status():
    words = ["run", small_set(), "--algorithm=online", "-o", OUT, "--exit-file"]
    schedbound(*words, "status", "--shard=9/2", status=2)
    assert Path("status").read_text() == "2\n"
    assert "will not be overwritten" in schedbound(*words, OUT).stderr
    schedbound("verify", OUT)
