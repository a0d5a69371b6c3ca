"""The outcome of one run."""

import functools
import json
import os
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._reading import Loaded
from ._source import FilePath

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "timeout", "error", "pending"]


class Result:
    """A schedule, its cost and a proved lower bound. A number that does not apply is NaN.

    The attributes are the fields of `solve --json`. A notebook shows the Gantt chart.
    """

    name: str
    problem: str
    minimises: str | None
    algorithm: str
    params: dict[str, float]
    status: Status
    message: str
    objective: float
    lower_bound: float
    gap: float
    relaxation: float
    guarantee: float
    expected_objective: float
    covered: float
    seconds: float
    stopped: bool
    flow_time: float
    flow_lower_bound: float
    flow_gap: float
    time_unit: str | None
    notes: tuple[str, ...]
    """What the reader made of the input, such as which columns it used."""

    def __init__(self, run: "_native.Run", loaded: Loaded) -> None:
        figures = _native.figures(run)
        self._origin = figures.pop("time_origin")
        self._run, self._loaded = run, loaded
        vars(self).update(figures)
        self.name, self.notes = loaded.name, loaded.notes
        self.params = dict(figures["params"])
        self.minimises = figures["minimises"] or None
        self.time_unit = figures["time_unit"] or None

    @property
    def has_schedule(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def time_origin(self) -> "pd.Timestamp | None":
        """The date of time 0, if the input has dates."""
        import pandas as pd

        return pd.Timestamp(self._origin) if self._origin else None

    @functools.cached_property
    def schedule(self) -> "pd.DataFrame":
        """A row for each piece: job, machine, start, end, and the other columns of `--schedule`."""
        from ._frames import frame_of_schedule

        return frame_of_schedule(self._run, self.time_origin, self._loaded.zone)

    @property
    def trace(self) -> "pd.DataFrame":
        """With `trace=True`, each value that the search tried (`at`) and what came of it."""
        import pandas as pd

        return pd.DataFrame(self.to_dict().get("trace", []), columns=["at", "value"])

    def to_dict(self) -> dict[str, Any]:
        """What `solve --json` prints, with the certificate and the jobs that are left out."""
        fields: dict[str, Any] = json.loads(_native.run_text(self._run, self.name, "json"))
        return fields

    def gantt(self) -> str:
        """The Gantt chart, as SVG."""
        return _native.run_text(self._run, self.name, "svg")

    def save(self, path: FilePath) -> None:
        """Writes the schedule: a workbook for .xlsx, a chart for .svg, and otherwise CSV."""
        self._save(path, is_chart=False)

    def _save(self, path: FilePath, is_chart: bool) -> None:
        self._loaded.protect_from(path)
        _native.save(self._run, self.name, os.fsencode(path), is_chart)

    def _repr_svg_(self) -> str | None:
        return self.gantt() if self.has_schedule else None

    def __str__(self) -> str:
        return _native.run_text(self._run, self.name, "text").rstrip()

    def __repr__(self) -> str:
        shown = ("name", "problem", "algorithm", "status", "objective", "lower_bound", "gap")
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"
