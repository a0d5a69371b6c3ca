"""The README and the tutorials, whose commands and outputs are taken from the pages themselves."""

import re
import subprocess
from pathlib import Path

import pytest
from harness import BUILD, ROOT
from studies import solve
from test_shop_tables import SHIFTS, SHOP, SIDES
from test_slurm import slurm  # noqa: F401

END_OF_OUTPUT = "--- end of output ---\n"
UNTIL_THE_JOB_ENDS = "while squeue -h | grep -q .; do sleep 0.2; done"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def follow(page, run=lambda *words: subprocess.run(words, capture_output=True, text=True)):
    """Runs the page's commands in one shell. In their outputs, ... stands for any text."""
    for name, target in [("build", BUILD), *((n, ROOT / n) for n in ("examples", "slurm"))]:
        Path(name).symlink_to(target)
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console")), re.M)
    script = ""
    for command, _ in steps:
        wait = UNTIL_THE_JOB_ENDS if command.startswith("sbatch") else ""
        script += f"{command}\n{wait}\nprintf -- '{END_OF_OUTPUT}'\n"
    done = run("bash", "-ec", script)
    assert steps and done.returncode == 0, done.stdout + done.stderr
    for (command, shown), output in zip(steps, done.stdout.split(END_OF_OUTPUT), strict=False):
        pattern = ".*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n|\.\.\.", shown)))
        assert re.fullmatch(pattern, output, re.DOTALL), f"{command}\n{output}"


def test_the_readme():
    follow("README.md")


def test_the_planners_tutorial():
    follow("docs/tutorials/planner.md")
    assert "Table legs" in Path("plan.svg").read_text()
    assert Path("plan.xlsx").exists()


def test_the_example_workbook_holds_the_example_tables():
    (from_book,) = solve(ROOT / "examples/shop.xlsx", *SHIFTS)
    (from_files,) = solve(SHOP / "jobs.csv", *SIDES, *SHIFTS)
    assert from_book["schedule"] == from_files["schedule"]


def test_the_researchers_tutorial(slurm):  # noqa: F811
    follow("docs/tutorials/researcher.md", slurm.run)
    assert "<svg" in Path("report.html").read_text()
    assert len(Path("runs.csv").read_text().splitlines()) == 1 + 260


def test_the_callers_tutorial_in_c():
    [program] = blocks("docs/tutorials/caller.md", "c")
    Path("plan.c").write_text(program)
    follow("docs/tutorials/caller.md")


@pytest.mark.parametrize(
    "page", ["README.md", "docs/terms.md", "docs/tutorials", "docs/benchmarks"]
)
def test_links_lead_somewhere(page):
    for path in [ROOT / page] if page.endswith(".md") else (ROOT / page).glob("*.md"):
        for name, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", path.read_text()):
            assert (path.parent / name).exists(), f"{path}: {name}"
            if anchor:
                titles = re.findall(r"^#+ (.*)", (path.parent / name).read_text(), re.M)
                anchors = [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
                assert anchor in anchors, f"{path}: {name}#{anchor}"
