"""Reads an instance from a path, a dict or a DataFrame."""

import contextlib
import operator
import os
import sys
import tempfile
from collections.abc import Mapping
from datetime import tzinfo
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native
from ._dicts import source_of_dict
from ._errors import InputError
from ._options import Settings, packed, settings_of
from ._source import FilePath, Source

if TYPE_CHECKING:
    import pandas as pd

Jobs: TypeAlias = "FilePath | Mapping[str, Any] | pd.DataFrame"

_SIDE_TABLES = ("setups", "machine-table")


class Loaded(NamedTuple):
    task: "_native.Task"
    name: str
    notes: tuple[str, ...] = ()
    zone: tzinfo | None = None
    paths: tuple[bytes, ...] = ()  # of the inputs

    def protect_from(self, output: FilePath) -> None:
        """Refuses an output that cannot be written, or would overwrite an input."""
        for path in self.paths or (b"",):
            _native.may_write(os.fsencode(output), path)


def _is_frame(given: Any) -> bool:
    pandas = sys.modules.get("pandas")  # its import takes a second, which paths and dicts save
    return pandas is not None and isinstance(given, pandas.DataFrame)


def source_of(given: Any, settings: Settings, name: str = "") -> Source:
    if isinstance(given, Mapping):
        return source_of_dict(given, name or "dict")
    if isinstance(given, str | bytes | os.PathLike):
        return Source(os.fsencode(given))
    if _is_frame(given):
        from ._frames import source_of_frame

        return source_of_frame(given, settings, name or "DataFrame")
    raise TypeError(f"expected a path, a dict or a pandas DataFrame, not {type(given).__name__}")


def _side_source(frame: "pd.DataFrame", settings: Settings, name: str, folder: str) -> Source:
    """The readers take these tables only from files."""
    from ._frames import source_of_frame

    if frame.columns.isin(frame.index).all():  # a matrix, even if its families are numbers
        frame = frame.rename(index=str, columns=str)
    source = source_of_frame(frame, settings, name)
    source.path = os.fsencode(os.path.join(folder, name))
    with open(source.path, "wb") as file:
        file.write(source.text or b"")
    return source


def load(
    jobs: Jobs, options: Mapping[str, Any], params: Mapping[str, Any] | None, instance: int | None
) -> tuple[Loaded, Settings]:
    choice = -1 if instance is None else operator.index(instance)
    if instance is not None and choice < 0:
        raise InputError(f"instances are numbered from 0, so there is no instance {choice}")
    frames = {
        k: v for k, v in options.items() if k.replace("_", "-") in _SIDE_TABLES and _is_frame(v)
    }
    settings = settings_of({k: v for k, v in options.items() if k not in frames}, params)
    source = source_of(jobs, settings)
    with tempfile.TemporaryDirectory() if frames else contextlib.nullcontext("") as folder:
        source.sides = [_side_source(frame, settings, k, folder) for k, frame in frames.items()]
        files = settings_of(
            {k: side.path for k, side in zip(frames, source.sides, strict=True)}, None
        )
        if source.text is not None:  # the notation of a file on disk is its own
            files += [s for side in source.sides for s in side.settings if s[0] == "decimal"]
        try:
            task, name, has_several, heard = _native.read(
                source.path, source.text, packed(settings + source.settings + files), choice
            )
        except InputError as error:
            raise source.refusal(error) from None
    if name is None:
        name = os.path.basename(source.path).decode(errors="replace")
        name += f"#{choice + 1}" if has_several else ""
    paths = [os.fsencode(value) for option, value in settings if option in _SIDE_TABLES]
    paths += [source.path] if source.text is None else []
    return Loaded(task, name, source.notes(heard), source.zone, tuple(paths)), settings
