"""What the caller hears of a search, and how they end it."""

import functools
import os
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from . import _native


class Progress(NamedTuple):
    """A run's state after an improvement. Only the last one has passed the checker."""

    seconds: float
    objective: float  # NaN before the first schedule
    lower_bound: float
    method: str

    @property
    def gap(self) -> float:
        return 0.0 if self.objective == 0 else (self.objective - self.lower_bound) / self.objective


@functools.cache
def _cores(affinity: int) -> int:
    """Reading the control group's quota takes longer than a small run."""
    return min(affinity, _native.cores())


def _report(progress: Callable[[Progress], object] | None, log: bool, *values: Any) -> None:
    state = Progress(*values)
    if log:
        print(
            f"{state.seconds:9.3f} s  objective {state.objective:.15g}  "
            f"bound {state.lower_bound:.15g}  gap {100 * state.gap:.3g}%  {state.method}",
            file=sys.stderr,
        )
    if progress is not None:
        progress(state)


def watch_of(
    progress: Callable[[Progress], object] | None, stop: Callable[[], bool] | None, log: bool
) -> "_native.Watch":
    for name, callback in (("progress", progress), ("stop", stop)):
        if callback is not None and not callable(callback):
            raise TypeError(f"{name} must be a function, not {callback!r}")
    report = functools.partial(_report, progress, log) if progress is not None or log else None
    return _cores(len(os.sched_getaffinity(0))), report, stop
