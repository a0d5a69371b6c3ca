"""A result file as DataFrames."""

import functools
import json
import operator
import os
from typing import TYPE_CHECKING, Any

from . import _native
from ._reading import Loaded
from ._result import Result
from ._source import FilePath

if TYPE_CHECKING:
    import h5py
    import pandas as pd


class Study:
    """An open result file. Nothing is read before it is asked for.

    Runs and instances are numbered from 0, as in the indices of `runs` and `instances`.
    """

    def __init__(self, path: FilePath) -> None:
        from ._result_file import ResultFile  # h5py and pandas take a second to import

        self._file = ResultFile(os.fsdecode(path))
        self._held: tuple[int, Loaded] | None = None

    @property
    def file(self) -> "h5py.File":
        """The file itself, for certificates and for what you have added to it."""
        return self._file.hdf5

    @property
    def attrs(self) -> dict[str, Any]:
        """What wrote the file, when, and by which command."""
        return self._file.attributes()

    @functools.cached_property
    def instances(self) -> "pd.DataFrame":
        """A row for each instance, with its name, source and sizes."""
        return self._file.instances()

    @functools.cached_property
    def runs(self) -> "pd.DataFrame":
        """A row for each run, with its instance's name and a column for each parameter."""
        return self._file.runs(self.instances)

    def __len__(self) -> int:
        return self._file.length("runs")

    def _row(self, table: str, row: int) -> int:
        number, count = operator.index(row), self._file.length(table)
        if not -count <= number < count:
            raise IndexError(f"{self._file.path} has {count} {table}, numbered from 0, not {row}")
        return number % count

    def _load(self, instance: int) -> Loaded:
        row = self._row("instances", instance)
        held = self._held  # an instance's runs follow each other
        if held is None or held[0] != row:
            held = self._held = row, self._file.load(row)
        return held[1]

    def instance(self, instance: int) -> dict[str, Any]:
        """The instance in the JSON form, which `solve` and `check` take."""
        data: dict[str, Any] = json.loads(_native.instance_json(self._load(instance).task))
        return data

    def jobs(self, instance: int) -> "pd.DataFrame":
        """The instance as a table, with a row for each job and machine, or for each entry."""
        return self._file.jobs(self._row("instances", instance))

    def result(self, run: int) -> Result:
        """The run, without its certificate and trace. Its schedule is checked as it is read."""
        row = self._row("runs", run)
        loaded = self._load(self._file.instance_of(row))
        return Result(self._file.run(row, loaded), loaded)

    def schedule(self, run: int) -> "pd.DataFrame":
        """The run's schedule, as `Result.schedule`."""
        row = self._row("runs", run)
        self._file.need_schedule(row)
        return self.result(row).schedule

    def trace(self, run: int) -> "pd.DataFrame":
        """What `--trace` has kept of the run."""
        return self._file.trace(self._row("runs", run))

    def close(self) -> None:
        self._file.hdf5.close()

    def __enter__(self) -> "Study":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Study({self._file.path!r}, {f'{len(self)} runs' if self.file else 'closed'})"


def open(path: FilePath) -> Study:
    """Opens a file that `schedbound run` or `merge` of any release has written."""
    return Study(path)
