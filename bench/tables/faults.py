"""Checks that kills, 64 oversubscribed ranks, and ranks on two hosts change no result.

The hosts are two network namespaces joined by a veth pair, inside a third, so this needs root.
"""

import shlex
import subprocess
from argparse import Namespace
from pathlib import Path

from harness import PROGRAM, Word, differences, generate, read_columns, schedbound
from kills import run_trials
from measuring import kept
from pages import Blocks, markdown

# mpirun runs in the outer namespace, and reaches "host" far through an agent in place of ssh.
TWO_HOSTS = """
mount -t tmpfs tmpfs /run
ip link set lo up
ip netns add far
ip link add near type veth peer name far netns far
ip address add 198.18.0.1/24 dev near
ip link set near up
ip -n far address add 198.18.0.2/24 dev far
ip -n far link set far up
ip -n far link set lo up
mpirun --host 198.18.0.1:2,198.18.0.2:2 -n 4 --bind-to none --mca plm_rsh_agent {agent} \\
    --mca pml ob1 --mca btl self,tcp --mca mpi_yield_when_idle 1 \\
    --mca btl_tcp_if_include 198.18.0.0/24 --mca oob_tcp_if_include 198.18.0.0/24 {study} >/dev/null
sed -n 's/ *near: *\\([0-9]*\\).*/\\1/p' /proc/net/dev
"""
AGENT = """#!/bin/sh
shift
exec ip netns exec far unshare --uts sh -c "hostname far; $*"
"""


def run_on_two_hosts(folder: Path, words: list[Word]) -> int:
    """Returns the bytes that came over the link."""
    agent = folder / "agent"
    agent.write_text(AGENT)
    agent.chmod(0o755)
    script = TWO_HOSTS.format(
        agent=shlex.quote(str(agent)), study=shlex.join(map(str, [PROGRAM, *words]))
    )
    return int(
        subprocess.check_output(["unshare", "--net", "--mount", "sh", "-ec", script], timeout=300)
    )


def assert_same(reference: Path, output: Path, ranks: int) -> None:
    wrong = differences(reference, output)
    working = len(set(read_columns(output)["runs/rank"]))
    if wrong or working != ranks:
        raise AssertionError(f"{working} of {ranks} ranks worked, and these differ: {wrong}")


def rank_counts(folder: Path) -> list[list[str]]:
    inputs = generate(folder / "set.jsonl", "single", 1000, n="5,50")
    generate(inputs, "orders", 20, n=30)
    generate(inputs, "mincost", 20, n=20)
    words: list[Word] = ["run", inputs, "--algorithm=all", "--param=effort=0.001"]
    words += ["--progress=none", "-o"]
    schedbound(*words, folder / "one.h5")
    schedbound(*words, folder / "many.h5", ranks=64)
    assert_same(folder / "one.h5", folder / "many.h5", 64)
    if run_on_two_hosts(folder, [*words, folder / "tcp.h5"]) == 0:
        raise AssertionError("nothing came over the link")
    assert_same(folder / "one.h5", folder / "tcp.h5", 4)
    return [["64 oversubscribed ranks", "1"], ["4 ranks over TCP, in two network namespaces", "1"]]


def table(options: Namespace) -> Blocks:
    def kills(folder: Path) -> list[list[str]]:
        phases = run_trials(folder, options.kills, 1).most_common()
        return [[f"A kill {phase}", str(count)] for phase, count in phases]

    rows = kept(options, f"kills-{options.kills}", kills) + kept(options, "ranks", rank_counts)
    return {
        "faults": markdown(
            ["the file equals that of one undisturbed process after", "trials"], rows
        )
    }
