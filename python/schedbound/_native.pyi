"""The extension module, built from python/native."""

from collections.abc import Callable
from typing import Any, Literal, NewType, TypeAlias

# Capsules. A task is an instance with its options, and a run is a result with its task.
Task = NewType("Task", object)
Run = NewType("Run", object)

# The cores, what hears of progress, and what asks for a stop.
Watch: TypeAlias = tuple[
    int, Callable[[float, float, float, str], object] | None, Callable[[], bool] | None
]
# A schedule's path, its text if it is in memory, and settings.
Plan: TypeAlias = tuple[bytes, bytes | None, bytes]

version: str

class InputError(ValueError): ...

def options() -> list[tuple[str, str | None, str]]: ...
def read(
    path: bytes, text: bytes | None, settings: bytes, choice: int, /
) -> tuple[Task, str | None, int, list[tuple[bool, str]]]:
    """The task, its own name, whether the file has others, and each warning or note."""

def table_text(
    header: str,
    columns: tuple[tuple[str, bytes | list[Any]], ...],
    rows: int,
    mark: bytes,
    convert: Callable[[Any], str | float | None],
    /,
) -> tuple[bytes, int]:
    """The CSV, and whether its numbers depend on the decimal mark."""

def cores() -> int: ...
def solve(task: Task, watch: Watch, start: Run | None, /) -> tuple[list[Run], int]:
    """The runs, and whether Ctrl-C ended them."""

def read_start(task: Task, plan: Plan, /) -> tuple[Run, list[tuple[bool, str]]]: ...
def check(
    task: Task,
    name: str,
    watch: Watch,
    plan: Plan,
    sheet: str | None,
    columns: str | None,
    retime: bool,
    /,
) -> tuple[str, str, Run | None, Run | None, list[tuple[bool, str]], str, bool]:
    """The verdict as JSON and as text, the schedule and the solver's as runs, the reader's lines,
    why there is no bound, and whether Ctrl-C ended the search."""

def figures(run: Run, /) -> dict[str, Any]: ...
def schedule(run: Run, /) -> list[tuple[str, int, list[str] | bytearray]]:
    """Each column's title, whether it holds dates, and its cells."""

def run_text(run: Run, name: str, form: Literal["json", "svg", "text"], /) -> str: ...
def instance_json(task: Task, /) -> str: ...
def may_write(path: bytes, source: bytes = ..., /) -> None: ...
def save(run: Run, name: str, path: bytes, is_chart: bool, /) -> None: ...
def job_fields() -> list[str]: ...
def stored_task(
    name: str,
    cost: str,
    objective: str,
    unit: str,
    origin: str,
    fields: int,
    machine_ids: list[Any],
    job_ids: list[Any],
    order_ids: list[Any],
    family_ids: list[Any],
    jobs: bytes,
    pairs: bytes,
    entries: bytes,
    orders: bytes,
    members: bytes,
    predecessors: bytes,
    setups: bytes,
    closed: bytes,
    other_text: bytes,
    other_columns: int,
    /,
) -> Task: ...
def stored_run(
    task: Task,
    problem: str,
    algorithm: str,
    params: dict[str, float],
    status: str,
    message: str,
    figures: tuple[float, ...],
    rules: int,
    pieces: bytes,
    /,
) -> Run: ...
