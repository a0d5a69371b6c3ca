"""Starts the program and reads its result files, for the benchmarks and the program's tests."""

import contextlib
import functools
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("SCHEDBOUND_BUILD", ROOT / "build"))
PROGRAM = BUILD / "schedbound"

# Containers run as root, and have fewer cores than some tests have ranks.
os.environ.update(
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_rmaps_base_oversubscribe="1",
)
# One machine needs no network, and looking for one takes most of MPI's start-up time.
ONE_MACHINE = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader"]

Word = str | int | float | Path
Columns = dict[str, Any]


@functools.cache
def mpi_family() -> str:
    """Either openmpi or mpich."""
    return subprocess.run([PROGRAM, "--mpi"], capture_output=True, text=True).stdout.strip()


def mpirun() -> str:
    """The launcher of the program's MPI, where Debian has several."""
    return shutil.which(f"mpirun.{mpi_family()}") or "mpirun"


def command(*words: Word, ranks: int = 0) -> list[str]:
    """With ranks=0 there is no launcher."""
    launcher = []
    if ranks:
        launcher = [mpirun(), *([] if mpi_family() == "mpich" else ONE_MACHINE), "-n", str(ranks)]
    return [*launcher, str(PROGRAM), *map(str, words)]


def schedbound(
    *words: Word, ranks: int = 0, status: int | None = 0, **options: Any
) -> subprocess.CompletedProcess[str]:
    """Runs to the end, and fails unless the exit status is the expected one."""
    options.setdefault("timeout", 3600)
    done: subprocess.CompletedProcess[str] = subprocess.run(
        command(*words, ranks=ranks), capture_output=True, text=True, **options
    )
    if status is not None and done.returncode != status:
        raise AssertionError(f"exit status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done


def generate(path: Path, family: str, count: int, **parameters: Word) -> Path:
    """Appends to the file."""
    words = [f"--param={name}={value}" for name, value in parameters.items()]
    with path.open("a") as file:
        subprocess.run(
            command("generate", family, "--count", count, *words), stdout=file, check=True
        )
    return path


def start(*words: Word, ranks: int = 0) -> subprocess.Popen[str]:
    return subprocess.Popen(
        command(*words, ranks=ranks),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def children(process: int) -> list[int]:
    found: list[int] = []
    for listing in Path(f"/proc/{process}/task").glob("*/children"):
        with contextlib.suppress(OSError):
            found += map(int, listing.read_text().split())
    return sorted(found)


def descendants(process: int) -> list[int]:
    """The deepest first. MPICH's mpirun starts its ranks through a helper."""
    near = children(process)
    return [far for child in near for far in descendants(child)] + near


def kill_all(process: subprocess.Popen[str]) -> None:
    """SIGKILL for the process and its ranks at once, as Slurm sends it at the very end."""
    if process.poll() is None:
        os.kill(process.pid, signal.SIGSTOP)  # so that it starts no rank behind our back
        for target in [*descendants(process.pid), process.pid]:
            with contextlib.suppress(ProcessLookupError):
                os.kill(target, signal.SIGKILL)
    process.communicate()


def wait_until(condition: Callable[[], object], seconds: float = 120, pause: float = 0.005) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting after {seconds} s")
        time.sleep(pause)


def read_columns(path: Path) -> Columns:
    """Every dataset by its path, with texts as lists of str."""
    columns: Columns = {}

    def read(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset):
            columns[name] = list(item.asstr()[:]) if item.dtype.kind == "S" else item[:]

    with h5py.File(path) as file:
        file.visititems(read)
    return columns


def differences(first: Path, second: Path) -> list[str]:
    """The datasets that differ, leaving out who ran a run and for how long."""
    with h5py.File(first) as a, h5py.File(second) as b:
        names: set[str] = set()
        a.visit(names.add)
        b.visit(names.add)

        def differs(name: str) -> bool:
            if name not in a or name not in b:
                return True
            return isinstance(a[name], h5py.Dataset) and not np.array_equal(
                a[name][:], b[name][:], equal_nan=a[name].dtype.kind == "f"
            )

        return sorted(filter(differs, names - {"runs/rank", "runs/seconds"}))
