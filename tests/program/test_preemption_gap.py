"""The example study of the power of preemption."""

import os
import subprocess

import pytest
from harness import PROGRAM, ROOT


def test_the_measured_gap_rises_with_beta():
    table = subprocess.check_output(
        [ROOT / "examples/preemption-gap.sh"],
        env={**os.environ, "SCHEDBOUND": str(PROGRAM)},
        text=True,
    )
    rows = [list(map(float, line.split())) for line in table.splitlines()[1:]]
    betas, _, preemptive, nonpreemptive, gaps = zip(*rows, strict=True)
    assert betas == (2, 2.2, 2.4, 2.6, 2.8, 3)
    assert nonpreemptive == pytest.approx(betas)
    assert all(1 <= makespan <= 1.25 for makespan in preemptive)
    assert list(gaps) == sorted(set(gaps))
