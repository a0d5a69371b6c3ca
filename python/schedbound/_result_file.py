"""The layout of docs/result-file.md, in every version."""

import os
from typing import Any

import h5py
import numpy as np
import pandas as pd

from . import _native
from ._errors import InputError, MissingFileError
from ._reading import Loaded

LATEST_VERSION = 2
EVERY_MACHINE = -1
STAGE_SAVED = 1
_FIGURES = ["objective", "lower_bound", "relaxation", "guarantee", "expected_objective"]
_FIGURES += ["covered", "seconds"]
_TABLES = {"job": "jobs", "machine": "machines", "pair": "pairs", "entry": "entries"}
_TABLES |= {"order": "orders", "member": "members"}
_SHOP_TABLES = {"predecessor": "predecessors", "family": "families", "setup": "setups"}
_SHOP_TABLES |= {"closed": "closed"}
_TABLES |= _SHOP_TABLES
_INTERNAL = {"key_low", "key_high", "reading", "fields", "own_name", "position", "other_columns"}
# What version 1 lacks, and reads as.
_ADDED: dict[str, Any] = {
    "runs/rules": 0,
    "runs/stage": 0,
    "runs/stage_seconds": 0.0,
    "runs/flow_time": np.nan,
    "runs/flow_lower_bound": np.nan,
    "instances/time_unit": b"",
    "instances/time_origin": b"",
    "instances/fields": 0,
    "instances/identical_machines": 0,
    "instances/other_columns": 0,
    "instances/objective": b"",
    **{f"instances/{thing}_count": 0 for thing in _SHOP_TABLES},
}
_ADDED_FIELDS = {"jobs/setup", "jobs/pause", "orders/due"}


def _decoded(values: Any) -> Any:
    """Equal texts share one string, since most columns have only a few."""
    if values.dtype.kind not in "SO" or not all(isinstance(v, bytes) for v in values[:1]):
        return values
    codes, texts = pd.factorize(values.astype(object))
    return np.array([text.decode(errors="replace") for text in texts], dtype=object)[codes]


def _rows(*columns: Any) -> bytes:
    return np.column_stack(columns).astype(np.float64).tobytes()


def _ids_unless_default(ids: Any) -> list[Any]:
    is_default = all(text == str(number) for number, text in enumerate(ids, 1))
    return [None] * len(ids) if is_default else list(ids)


class ResultFile:
    def __init__(self, path: str) -> None:
        self.path = path
        if not os.path.exists(path):
            advice = ", only its journals: `schedbound run` writes it when it ends or is resumed"
            has_journals = os.path.isdir(f"{path}.journal")
            raise MissingFileError(f"{path}: there is no such file{advice * has_journals}")
        try:
            self.hdf5 = h5py.File(path, "r")
        except OSError as error:
            raise InputError(f"{path}: cannot be opened as a result file: {error}") from None
        self.version = self.hdf5.attrs.get("format_version")
        if not isinstance(self.version, np.integer) or not 1 <= self.version <= LATEST_VERSION:
            self.hdf5.close()
            raise InputError(
                f"{path}: this is no result file of schedbound"
                if self.version is None
                else f"{path}: format version {self.version} needs a later version of schedbound"
            )

    def _item(self, path: str) -> Any:
        if not self.hdf5:
            raise ValueError(f"{self.path} is closed")
        if path not in self.hdf5:
            raise InputError(f"{self.path}: /{path} is missing")
        return self.hdf5[path]

    def length(self, table: str) -> int:
        return len(self._item("runs/instance" if table == "runs" else "instances/name"))

    def _cell(self, path: str, row: int) -> Any:
        if self.version == 1 and path in _ADDED:
            return _decoded(np.array([_ADDED[path]])).tolist()[0]
        return self._cells(path, slice(row, row + 1)).tolist()[0]

    def _cells(self, path: str, rows: slice) -> Any:
        column = self._item(path)
        if not 0 <= rows.start <= rows.stop <= len(column):
            raise InputError(f"{self.path}: /{path} has no rows {rows.start} to {rows.stop - 1}")
        return _decoded(column[rows])

    def _slice(self, table: str, row: int, thing: str) -> slice:
        first = self._cell(f"{table}/first_{thing}", row)
        return slice(first, first + self._cell(f"{table}/{thing}_count", row))

    def _columns(self, group: str, count: int) -> dict[str, Any]:
        """All but offsets, so that a later release's columns and the user's own come too."""
        items = self._item(group)
        columns = {
            name: _decoded(item[:])
            for name, item in items.items()
            if isinstance(item, h5py.Dataset)
            and item.shape == (count,)
            and item.dtype.names is None
            and name not in _INTERNAL
            and not (name.startswith("first_") and f"{name[6:]}_count" in items)
        }
        for path, value in _ADDED.items():
            table, name = path.split("/")
            if table == group and name not in _INTERNAL and name not in columns:
                columns[name] = _decoded(np.full(count, value))
        return columns

    def attributes(self) -> dict[str, Any]:
        values = {
            k: v.item() if isinstance(v, np.generic) else v
            for k, v in self._item("/").attrs.items()
        }
        return {
            k: v.decode(errors="replace") if isinstance(v, bytes) else v for k, v in values.items()
        }

    def instances(self) -> pd.DataFrame:
        count = self.length("instances")
        columns = self._columns("instances", count)
        for name in ("pair_count", "member_count", "other_byte_count"):
            columns.pop(name, None)
        columns["identical_machines"] = columns["identical_machines"] != 0
        first = {name: columns.pop(name) for name in ("name", "source", "ordinal", "state")}
        first |= {
            t: columns.pop(f"{x}_count") for x, t in _TABLES.items() if f"{x}_count" in columns
        }
        return pd.DataFrame(first | columns, index=pd.RangeIndex(count, name="instance"))

    def runs(self, instances: pd.DataFrame) -> pd.DataFrame:
        """In the order and by the names of `export --runs`."""
        count = self.length("runs")
        rest = self._columns("runs", count)
        del rest["piece_count"], rest["trace_count"]
        rows = rest.pop("instance")
        if count > 0 and not 0 <= rows.min() <= rows.max() < len(instances):
            raise InputError(f"{self.path}: /runs/instance names an instance that is not there")
        columns = {"instance": rows}
        columns |= {name: instances[name].to_numpy()[rows] for name in ("name", "jobs", "machines")}
        columns |= {name: rest.pop(name) for name in ("problem", "algorithm")}
        if "runs/params" in self.hdf5:
            columns |= self._columns("runs/params", count)
        columns |= {name: rest.pop(name) for name in ("status", "objective", "lower_bound")}
        columns["gap"] = _gap(columns["status"], columns["objective"], columns["lower_bound"])
        columns |= {name: rest.pop(name) for name in (*_FIGURES[2:], "rank", "message")}
        flow = {name: rest.pop(name) for name in ("flow_time", "flow_lower_bound")}
        columns |= flow | {"flow_gap": _gap(columns["status"], *flow.values())}
        columns |= {name: instances[name].to_numpy()[rows] for name in ("time_unit", "time_origin")}
        columns["rules"] = rest.pop("rules")
        columns["minimises"] = _minimised(columns["problem"], instances, rows)
        columns |= {name: values for name, values in rest.items() if name not in columns}
        return pd.DataFrame(columns, index=pd.RangeIndex(count, name="run"))

    def _part(self, row: int, thing: str, *names: str) -> list[Any]:
        """Some columns of an instance's jobs, pairs and so on."""
        if self.version == 1 and thing in _SHOP_TABLES:
            return [np.empty(0, int) for _ in names]
        rows = self._slice("instances", row, thing)
        return [self._cells(f"{_TABLES[thing]}/{name}", rows) for name in names]

    def _fields(self, row: int, thing: str, *names: str) -> dict[str, Any]:
        """A file lacks the fields that came after its release."""
        rows = self._slice("instances", row, thing)
        values = dict.fromkeys(names, np.full(max(rows.stop - rows.start, 0), np.nan))
        for name in names:
            path = f"{_TABLES[thing]}/{name}"
            if path in self.hdf5 and not (self.version == 1 and path in _ADDED_FIELDS):
                values[name] = self._cells(path, rows)
        return values

    def _families(self, row: int) -> Any:
        if self._cell("instances/family_count", row) == 0:
            return np.full(self._cell("instances/job_count", row), -1)
        return self._part(row, "job", "family")[0]

    def _pairs(self, row: int) -> list[Any]:
        """Identical machines come back with a row for each job, unless their rows were edited."""
        pairs = self._part(row, "pair", "job", "machine", "p", "r")
        jobs, machines = (self._cell(f"instances/{x}_count", row) for x in ("job", "machine"))
        if self._cell("instances/identical_machines", row) and len(pairs[0]) == jobs * machines > 0:
            job, machine, p, r = (column.reshape(jobs, machines) for column in pairs)
            are_equal = all((column == column[:, :1]).all() for column in (job, p, r))
            if are_equal and (machine == np.arange(machines)).all():
                return [job[:, 0], np.full(jobs, EVERY_MACHINE), p[:, 0], r[:, 0]]
        return pairs

    def _other_text(self, row: int) -> bytes:
        if self._cell("instances/other_columns", row) == 0:
            return b""
        rows = self._slice("instances", row, "other_byte")
        return bytes(self._cells("other_columns/text", rows).tobytes())

    def _need_data(self, row: int) -> None:
        state = self._cell("instances/state", row)
        if state != "stored":
            name = self._cell("instances/name", row)
            raise InputError(
                f"{self.path} has no data for instance {row} ('{name}'), which is {state}"
            )

    def load(self, row: int) -> Loaded:
        self._need_data(row)
        names = ("name", "cost", "objective", "time_unit", "time_origin", "fields")
        parts: tuple[Any, ...] = (
            *(self._cell(f"instances/{x}", row) for x in names),
            *(
                _ids_unless_default(*self._part(row, x, "id"))
                for x in ("machine", "job", "order", "family")
            ),
            _rows(self._families(row), *self._fields(row, "job", *_native.job_fields()).values()),
            _rows(*self._pairs(row)),
            _rows(*self._part(row, "entry", "job", "machine", "start", "end", "cost")),
            _rows(*self._fields(row, "order", "w", "due").values()),
            _rows(*self._part(row, "member", "order", "job")),
            _rows(*self._part(row, "predecessor", "job", "after")),
            _rows(*self._part(row, "setup", "machine", "from", "to", "time")),
            _rows(*self._part(row, "closed", "machine", "start", "end")),
            self._other_text(row),
            self._cell("instances/other_columns", row),
        )
        try:
            task = _native.stored_task(*parts)
        except InputError as error:
            raise InputError(f"{self.path}: instance {row}: {error}") from None
        return Loaded(task, parts[0], paths=(os.fsencode(self.path),))

    def jobs(self, row: int) -> pd.DataFrame:
        self.load(row)  # which checks every index
        [ids], [machines] = self._part(row, "job", "id"), self._part(row, "machine", "id")
        pairs = dict(zip(("job", "machine", "p", "r"), self._pairs(row), strict=True))
        names = ("job", "machine", "start", "end", "cost")
        entries = dict(zip(names, self._part(row, "entry", *names), strict=True))
        table = pd.concat(
            [pd.DataFrame(t) for t in (pairs, entries) if len(t["job"])] or [pd.DataFrame(pairs)]
        )
        job, machine = table["job"].to_numpy(), table["machine"].to_numpy()
        table = table.assign(job=ids[job], machine=machines[machine])
        if (machine == EVERY_MACHINE).all():
            del table["machine"]
        for name, values in self._fields(row, "job", *_native.job_fields()).items():
            if not np.isnan(values).all():
                table[name] = values[job] == 1 if name == "pause" else values[job]
        [families] = self._part(row, "family", "id")
        if len(families) > 0:
            table["family"] = np.array([*families, None])[self._families(row)[job]]
        waiting, after = self._part(row, "predecessor", "job", "after")
        if len(after) > 0:
            table["after"] = (
                pd.Series(ids[after]).groupby(waiting).agg(", ".join).reindex(job).to_numpy()
            )
        [order_ids] = self._part(row, "order", "id")
        if len(order_ids) > 0:
            order, member = self._part(row, "member", "order", "job")
            orders = pd.DataFrame({"order": order_ids[order]}, member)
            for name, values in self._fields(row, "order", "w", "due").items():
                if not np.isnan(values).all():
                    orders[f"order_{name}"] = values[order]
            table = table.set_axis(job).join(orders)
        return table.reset_index(drop=True)

    def instance_of(self, run: int) -> int:
        row = int(self._cell("runs/instance", run))
        if not 0 <= row < self.length("instances"):
            raise InputError(f"{self.path}: run {run} names an instance that is not there")
        return row

    def _outcome(self, run: int) -> tuple[str, str]:
        """The status and the message. A run that was stopped may have saved its best so far."""
        status = self._cell("runs/status", run)
        if status == "pending" and self._cell("runs/stage", run) == STAGE_SAVED:
            return "feasible", "the run is pending: this is its best so far"
        return status, self._cell("runs/message", run)

    def need_schedule(self, run: int) -> None:
        status, message = self._outcome(run)
        if status not in ("optimal", "feasible"):
            cause = f"{status}: {message}" if message else status
            raise InputError(f"{self.path}: run {run} has no schedule: its status is {cause}")

    def run(self, row: int, loaded: Loaded) -> "_native.Run":
        names = ("problem", "algorithm", "rules")
        problem, algorithm, rules = (self._cell(f"runs/{x}", row) for x in names)
        status, message = self._outcome(row)
        params = {x: self._cell(f"runs/params/{x}", row) for x in self.hdf5.get("runs/params", ())}
        figures = tuple(self._cell(f"runs/{x}", row) for x in _FIGURES)
        rows = self._slice("runs", row, "piece")
        pieces = _rows(
            *(self._cells(f"pieces/{x}", rows) for x in ("job", "machine", "start", "end"))
        )
        try:
            return _native.stored_run(
                loaded.task, problem, algorithm, params, status, message, figures, rules, pieces
            )
        except InputError as error:
            raise InputError(f"{self.path}: run {row}: {error}") from None

    def trace(self, run: int) -> pd.DataFrame:
        rows = self._slice("runs", run, "trace")
        return pd.DataFrame({x: self._cells(f"traces/{x}", rows) for x in ("at", "value")})


def _minimised(problem: Any, instances: pd.DataFrame, rows: Any) -> Any:
    cost = np.where(instances["entries"] > 0, "", instances["cost"])
    objective = np.where(instances["objective"] != "", instances["objective"], cost)
    names = np.full(len(rows), "completion", dtype=object)
    names[(problem == "makespan") | (problem == "makespan-pmtn")] = "makespan"
    for name, own in (("mincost", cost), ("general", objective)):
        names[problem == name] = own[rows[problem == name]]
    return names


def _gap(status: Any, objective: Any, bound: Any) -> Any:
    with np.errstate(all="ignore"):
        gap = np.where((status == "optimal") | (objective <= 0), 0, (objective - bound) / objective)
    return np.where(np.isin(status, ["optimal", "feasible"]) & ~np.isnan(objective), gap, np.nan)
