"""`check`, as the command."""

import json
import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from . import _native
from ._errors import InputError, SolveError, StoppedWarning, warn
from ._options import word
from ._plans import Plan, source_of_plan
from ._reading import Jobs, load
from ._result import Result
from ._source import FilePath, Source
from ._watch import Progress, watch_of


class Violation(NamedTuple):
    """A broken rule. A row is a DataFrame's label or a file's line, and None if there is none."""

    rule: str
    jobs: tuple[str, ...]
    machine: str | None
    row: Any
    other_row: Any
    message: str


@dataclass(frozen=True)
class Verdict:
    """What `check` has found. It is true if the schedule is feasible; else its figures are NaN."""

    feasible: bool
    optimal: bool
    objective: float
    lower_bound: float
    gap: float
    best_objective: float
    violations: tuple[Violation, ...]
    hint: str | None = field(repr=False)
    covered: float = field(repr=False)
    retimed: bool = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    result: Result | None = field(repr=False)
    """The schedule as it was understood, with the solver's bound."""
    best: Result | None = field(repr=False)
    """What the solver has reached by itself."""
    _text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.feasible

    def __str__(self) -> str:
        return self._text

    def _repr_svg_(self) -> str | None:
        return None if self.result is None else self.result.gantt()


def _violation(source: Source, fields: dict[str, Any]) -> Violation:
    rows = [fields["line"], fields["other_line"]]
    if source.text is not None:
        rows = [source.row_at(line) if line and source.row_at else None for line in rows]
    jobs = tuple(fields["jobs"])
    return Violation(fields["rule"], jobs, fields["machine"], rows[0], rows[1], fields["message"])


def check(
    jobs: Jobs,
    /,
    schedule: Plan,
    *,
    params: Mapping[str, Any] | None = None,
    instance: int | None = None,
    retime: bool = False,
    schedule_columns: str | Mapping[str, Any] | None = None,
    schedule_sheet: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
    log: bool = False,
    gantt: FilePath | None = None,
    **options: Any,
) -> Verdict:
    """Lists the rules that a schedule breaks, or proves how near to optimal it is.

    The arguments that are not listed here are those of `solve`.

    Args:
        schedule: A path, a `Result`, a DataFrame with job, machine, start and end, or just the
            order: a list of ids, or a dict with such a list for each machine.
        retime: Keeps only the schedule's order, and starts each job as early as it can.
        schedule_columns: Picks the schedule's columns, as in `{"job": "Task"}`.
        schedule_sheet: The workbook's sheet that holds the schedule.

    Raises:
        InputError: If the jobs or the schedule cannot be read. A broken rule is no exception.
        SolveError: If the schedule is feasible, but the solver fails.
    """
    loaded, settings = load(jobs, options, params, instance)
    source, plan = source_of_plan(schedule, settings, "schedule")
    columns = None if schedule_columns is None else word(schedule_columns)
    if gantt is not None:
        loaded.protect_from(gantt)
        _native.may_write(os.fsencode(gantt), source.path if source.text is None else b"")
    watch = watch_of(progress, stop, log)
    try:
        data, text, given, best, heard, failure, is_interrupted = _native.check(
            loaded.task, loaded.name, watch, plan, schedule_sheet, columns, retime
        )
    except InputError as error:
        raise source.refusal(error) from None
    notes = loaded.notes + source.notes(heard)
    if failure:
        raise SolveError(f"{loaded.name}: {failure}")
    fields = json.loads(data)
    if is_interrupted:
        if fields["lower_bound"] is None:
            raise KeyboardInterrupt
        warn(f"{loaded.name}: interrupted, so this is the best bound so far", StoppedWarning)
    result = None if given is None else Result(given, loaded)
    if result is not None and gantt is not None:
        result._save(gantt, is_chart=True)
    figures = ("objective", "lower_bound", "gap", "best_objective", "covered")
    values = {name: math.nan if fields[name] is None else float(fields[name]) for name in figures}
    return Verdict(
        **{name: fields[name] for name in ("feasible", "optimal", "retimed", "hint")} | values,
        violations=tuple(_violation(source, one) for one in fields["violations"]),
        notes=notes,
        result=result,
        best=None if best is None else Result(best, loaded),
        _text="\n".join(map(source.placed, text.splitlines())),
    )
