"""Kills a study at seeded random moments, and checks that each resumes to the same results."""

import collections
import contextlib
import os
import random
import signal
import subprocess
import time
from pathlib import Path

from harness import Word, children, differences, generate, kill_all, schedbound, start, wait_until


class Study:
    def __init__(self, folder: Path) -> None:
        inputs = generate(folder / "set.jsonl", "single", 500, n="6,40")
        self.words: list[Word] = ["run", inputs, "--problem", "single-pmtn", "--trace"]
        self.words += ["--algorithm", "alpha,random-alpha,best-alpha", "--param=beta=0.1:0.9:0.1"]
        self.reference = folder / "reference.h5"
        self.output = folder / "results.h5"
        self.journal = folder / "results.h5.journal"
        started = time.monotonic()
        schedbound(*self.words, "-o", self.reference)
        self.seconds = time.monotonic() - started

    def has(self, pattern: str) -> bool:
        with contextlib.suppress(OSError):
            return any(self.journal.glob(pattern))
        return False

    def phase(self, had_file: bool) -> str:
        if self.has("draft-*"):
            return "during the final write"
        if self.output.exists() and not had_file:
            return "after the rename" if self.journal.exists() else "after the end"
        return "while solving" if self.has("journal-*") else "before the first run"


def kill_once(study: Study, chance: random.Random) -> str:
    """Returns the phase that the kill hit."""
    had_file = study.output.exists()
    ranks = chance.choice([0, 0, 2, 3])
    process = start(*study.words, "-o", study.output, ranks=ranks)
    # The final write is short, so a third of the kills wait for it.
    aims_at_write = chance.random() < 1 / 3
    marker = "draft-*" if aims_at_write else "lock-*" if ranks else f"lock-*-{process.pid}-*"
    wait_until(lambda: study.has(marker) or process.poll() is not None, pause=0.001)
    time.sleep(chance.random() * study.seconds * (0.25 if aims_at_write else 0.8))
    victims = children(process.pid)
    if victims and chance.random() < 0.25:
        with contextlib.suppress(ProcessLookupError):
            os.kill(chance.choice(victims), signal.SIGKILL)
        # mpirun ends the other ranks. It sometimes hangs itself when one dies during start-up.
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=10)
    kill_all(process)
    return study.phase(had_file)


def run_trials(folder: Path, kills: int, seed: int) -> collections.Counter[str]:
    """Each trial kills once or twice, and finishes on another number of ranks."""
    study = Study(folder)
    chance = random.Random(seed)
    phases: collections.Counter[str] = collections.Counter()
    while phases.total() - phases["after the end"] < kills:
        study.output.unlink(missing_ok=True)
        if chance.random() < 0.25:  # an earlier, narrower study must come through too
            schedbound(*study.words[:-1], "--param=beta=0.5", "-o", study.output)
        phases.update(kill_once(study, chance) for _ in range(chance.choice([1, 2])))
        schedbound(*study.words, "-o", study.output, ranks=chance.choice([0, 0, 0, 2]))
        wrong = differences(study.reference, study.output)
        if wrong or study.journal.exists():
            raise AssertionError(f"after {phases.total()} kills these differ: {wrong}")
    return phases
