"""`solve`, as the command."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from . import _native
from ._errors import SolveError, StoppedWarning, warn
from ._options import Settings
from ._plans import Plan, read_start
from ._reading import Jobs, Loaded, load
from ._result import Result
from ._source import FilePath
from ._watch import Progress, watch_of


def _run(
    loaded: Loaded, watch: "_native.Watch", start: "Plan | None", settings: Settings
) -> list[Result]:
    first = None if start is None else read_start(loaded, start, settings)
    runs, is_interrupted = _native.solve(loaded.task, watch, first)
    results = [Result(one, loaded) for one in runs]
    if is_interrupted:
        if not any(result.has_schedule for result in results):
            raise KeyboardInterrupt
        warn(f"{loaded.name}: interrupted, so this is the best schedule so far", StoppedWarning)
    return results


def _cheapest(results: list[Result]) -> Result:
    """The first of the cheapest. A run that failed must not pass unseen."""
    best = min(results, key=lambda r: r.objective if r.has_schedule else math.inf)
    for result in results:
        if result.status == "error":
            message = f"{result.name}: {result.algorithm}: {result.message}"
            if not best.has_schedule:
                raise SolveError(message)
            warn(message, RuntimeWarning)
    return best


def solve_all(
    jobs: Jobs,
    /,
    *,
    params: Mapping[str, Any] | None = None,
    instance: int | None = None,
    start: "Plan | None" = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
    log: bool = False,
    **options: Any,
) -> list[Result]:
    """Like `solve`, but returns a result for each algorithm and grid point, failed ones too."""
    loaded, settings = load(jobs, options, params, instance)
    return _run(loaded, watch_of(progress, stop, log), start, settings)


def solve(
    jobs: Jobs,
    /,
    *,
    params: Mapping[str, Any] | None = None,
    instance: int | None = None,
    start: "Plan | None" = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
    log: bool = False,
    schedule: FilePath | None = None,
    gantt: FilePath | None = None,
    **options: Any,
) -> Result:
    """Schedules the jobs, and proves how near to optimal that is.

    Other threads run meanwhile. Ctrl-C ends the search, and gives the best schedule so far.

    Args:
        jobs: A path, a dict in the JSON form, or a DataFrame that is read as a table is.
        params: The algorithm's parameters. With several values or algorithms, the cheapest
            result is returned.
        instance: Which one of a file with several, from 0.
        start: A schedule to start from, in any form that `check` takes. The result is never worse.
        progress: Called for each new schedule or bound.
        stop: Asked ten times a second and after each `progress`. True ends the search.
        log: Prints each new schedule or bound on standard error.
        schedule: Where to write the schedule, as CSV or .xlsx.
        gantt: Where to write its chart, as SVG.
        **options: The command's options, such as `machines=3` or `time_limit=5`.
            `schedbound.options()` lists them. `setups` and `machine_table` may be DataFrames.

    Raises:
        InputError: For bad input or a bad value of an option.
        SolveError: If the run ends with the status `error`.
    """
    loaded, settings = load(jobs, options, params, instance)
    files = [
        (path, chart) for path, chart in ((schedule, False), (gantt, True)) if path is not None
    ]
    for path, _ in files:
        loaded.protect_from(path)
    result = _cheapest(_run(loaded, watch_of(progress, stop, log), start, settings))
    for path, is_chart in files:
        if result.has_schedule:
            result._save(path, is_chart)
        else:
            warn(f"there is no schedule to write: the status is {result.status}", RuntimeWarning)
    return result
