import os
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "bench"))

from harness import kill_all, start


def pytest_configure(config):
    config.addinivalue_line("markers", "each_mpi: CI runs this test with MPICH too")


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def background():
    """Starts the program, and ends it if the test does not."""
    processes = []

    def start_one(*words, ranks=0):
        processes.append(start(*words, ranks=ranks))
        return processes[-1]

    yield start_one
    for process in processes:
        if process.poll() is None:
            kill_all(process)


@pytest.fixture(scope="session")
def needs():
    """Skips a test that this machine cannot run, with the reason. CI fails instead."""

    def check(is_there, what):
        if not is_there:
            skip = pytest.fail if os.environ.get("SCHEDBOUND_SKIP_NOTHING") else pytest.skip
            skip(f"this test needs {what}")

    return check
