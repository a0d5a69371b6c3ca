"""A DataFrame as the CSV file that it stands for."""

import datetime
import decimal
import functools
import numbers
from typing import Any

import numpy as np
import pandas as pd

from . import _native
from ._errors import InputError
from ._options import Settings
from ._source import Source

Column = tuple[str, bytes | list[Any]]  # its kind in native/table_text.c, and its cells


def _cell(mark: str, value: Any) -> str | float | None:
    """For a cell that is not already a string, a float or None."""
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, datetime.timedelta | np.timedelta64):
        seconds = pd.Timedelta(value) / pd.Timedelta(1, "s")
        return None if pd.isna(seconds) else f"{seconds} s".replace(".", mark)
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, np.floating | decimal.Decimal):
        return float(str(value))
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, np.datetime64) and np.isnat(value):
        return None
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(map(str, value))
    if isinstance(value, set | frozenset):
        return ", ".join(sorted(map(str, value)))
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _dates(clock: Any) -> list[str]:
    """With no more digits than the column needs: the reader takes them as a hint at the unit."""
    is_missing = np.isnat(clock)
    known = clock[~is_missing]
    units = (u for u in ("D", "m", "s", "ms", "us") if (known.astype(f"M8[{u}]") == known).all())
    unit: Any = next(units, "ns")
    texts = np.datetime_as_string(clock, unit)
    texts[is_missing] = ""
    return list(texts.tolist())


def _zoned_dates(values: Any) -> list[str]:
    clock = values.tz_localize(None).to_numpy()
    minutes = (clock - values.tz_convert(None).to_numpy()) / np.timedelta64(1, "m")
    offsets = {
        m: f"{'-' if m < 0 else '+'}{int(abs(m)) // 60:02}:{int(abs(m)) % 60:02}"
        for m in np.unique(minutes[~np.isnan(minutes)]).tolist()
    }
    return [
        text and f"{text}{'' if 'T' in text else 'T00:00'}{offsets[offset]}"
        for text, offset in zip(_dates(clock), minutes.tolist(), strict=True)
    ]


def _column(series: Any) -> Column:
    dtype = series.dtype
    if isinstance(dtype, np.dtype):
        values = series.values
        if dtype.kind == "i" or (dtype.kind == "u" and dtype.itemsize < 8):
            return "i", values.astype(np.int64, copy=False).tobytes()
        if dtype.kind == "f":
            exact = values.astype(str) if dtype.itemsize < 8 else values  # 0.1, not 0.10000000149
            return "f", exact.astype(np.float64, copy=False).tobytes()
        if dtype.kind == "m":
            return "s", (values / np.timedelta64(1, "s")).tobytes()
        if dtype.kind == "M":
            return "o", _dates(values)
    elif isinstance(dtype, pd.DatetimeTZDtype):
        return "o", _zoned_dates(series.array)
    elif isinstance(dtype, pd.Float32Dtype):
        return _column(series.astype(np.float32))
    return "o", np.asarray(series.astype(object) if dtype.kind != "O" else series.array).tolist()


def _index_columns(index: Any) -> list[tuple[Any, Any]]:
    """Unnamed whole numbers are only what is left of the rows' positions."""
    levels = [index] if index.nlevels == 1 else map(index.get_level_values, range(index.nlevels))
    return [
        (level.name, pd.Series(level))
        for level in levels
        if level.name is not None or level.dtype.kind not in "iu"
    ]


def _title(label: Any) -> str:
    text = " ".join(map(str, label)) if isinstance(label, tuple) else label
    return '"' + ("" if text is None else str(text).strip()).replace('"', '""') + '"'


class _Rows:
    """Finds a row's label by its line in the text."""

    def __init__(self, name: str, labels: Any, text: bytes, has_header: bool) -> None:
        self.name, self.labels, self.text, self.has_header = name, labels, text, has_header

    @functools.cached_property
    def _ends(self) -> Any:
        """The number of each row's last line. A line break within quotes ends no row."""
        signs = np.frombuffer(self.text, np.uint8)
        quotes = np.flatnonzero(signs == ord('"'))
        return np.flatnonzero(quotes.searchsorted(np.flatnonzero(signs == ord("\n"))) % 2 == 0) + 1

    def label(self, line: int) -> Any:
        row = int(self._ends.searchsorted(line)) - self.has_header
        return self.labels[row : row + 1].tolist()[0] if 0 <= row < len(self.labels) else None

    def place(self, line: int, _: int) -> str:
        label = self.label(line)
        return self.name if label is None else f"{self.name}, row {label!r}"


def source_of_frame(frame: pd.DataFrame, settings: Settings, name: str) -> Source:
    if frame.columns.empty:
        raise InputError(f"{name}: there are no columns")
    items = list(frame.items())
    has_header = not isinstance(frame.columns, pd.RangeIndex)
    if not isinstance(frame.index, pd.RangeIndex) or frame.index.name is not None:
        titles = {label for label, _ in items}
        items[:0] = [item for item in _index_columns(frame.index) if item[0] not in titles]
    given = dict(settings)
    mark = "," if given.get("decimal") in ("comma", ",") else "."
    text, needs_mark = _native.table_text(
        ",".join([_title(label) for label, _ in items]) + "\n" if has_header else "",
        tuple([_column(series) for _, series in items]),
        len(frame),
        mark.encode(),
        functools.partial(_cell, mark),
    )
    facts = [("encoding", "utf-8"), ("separator", "comma"), ("hash", "data")]
    defaults = [("format", "csv"), ("header-line", "1")] + [("decimal", "point")] * needs_mark
    zones = (s.dtype.tz for _, s in items if isinstance(s.dtype, pd.DatetimeTZDtype))
    rows = _Rows(name, frame.index, text, has_header)
    return Source(
        name.encode(),
        text,
        facts + [setting for setting in defaults if setting[0] not in given],
        rows.place,
        next(zones, None),
        rows.label,
    )


def frame_of_schedule(run: "_native.Run", origin: Any, zone: Any) -> pd.DataFrame:
    """The columns of `--schedule`. Their dates come on the clock of time 0."""
    columns: dict[str, Any] = {}
    for title, is_date, cells in _native.schedule(run):
        if isinstance(cells, list):
            columns[title] = pd.Series(cells, dtype=str)
        elif not is_date:
            columns[title] = np.frombuffer(cells)
        else:
            seconds, nanoseconds = np.frombuffer(cells).reshape(-1, 2).T
            unit = "ns" if (nanoseconds % 1000).any() else "us"  # ns end in the year 2262
            clock = np.nan_to_num(seconds).astype(np.int64).astype("M8[s]").astype(f"M8[{unit}]")
            clock += nanoseconds.astype(np.int64).astype("m8[ns]").astype(f"m8[{unit}]")
            clock[np.isnan(seconds)] = np.datetime64("NaT", "s")
            dates = pd.DatetimeIndex(clock).tz_localize(origin.tzinfo)
            columns[title] = dates.tz_convert(zone) if zone and origin.tzinfo else dates
    return pd.DataFrame(columns)
