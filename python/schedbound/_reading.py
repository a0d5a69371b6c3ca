"""Reads an instance from a path, a dict or a DataFrame."""

import operator
import os
import sys
from collections.abc import Mapping
from datetime import tzinfo
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native
from ._dicts import source_of_dict
from ._errors import InputError
from ._options import Settings, packed
from ._source import FilePath, Source

if TYPE_CHECKING:
    import pandas as pd

Jobs: TypeAlias = "FilePath | Mapping[str, Any] | pd.DataFrame"


class Loaded(NamedTuple):
    task: "_native.Task"
    name: str
    notes: tuple[str, ...] = ()
    zone: tzinfo | None = None
    path: bytes = b""  # which no output may overwrite


def source_of(given: Any, settings: Settings, name: str = "") -> Source:
    if isinstance(given, Mapping):
        return source_of_dict(given, name or "dict")
    if isinstance(given, str | bytes | os.PathLike):
        return Source(os.fsencode(given))
    pandas = sys.modules.get("pandas")  # its import takes a second, which paths and dicts save
    if pandas is not None and isinstance(given, pandas.DataFrame):
        from ._frames import source_of_frame

        return source_of_frame(given, settings, name or "DataFrame")
    raise TypeError(f"expected a path, a dict or a pandas DataFrame, not {type(given).__name__}")


def load(jobs: Jobs, settings: Settings, instance: int | None) -> Loaded:
    choice = -1 if instance is None else operator.index(instance)
    if instance is not None and choice < 0:
        raise InputError(f"instances are numbered from 0, so there is no instance {choice}")
    source = source_of(jobs, settings)
    try:
        task, name, has_several, heard = _native.read(
            source.path, source.text, packed(settings + source.settings), choice
        )
    except InputError as error:
        raise source.refusal(error) from None
    if name is None:
        name = os.path.basename(source.path).decode(errors="replace")
        name += f"#{choice + 1}" if has_several else ""
    path = source.path if source.text is None else b""
    return Loaded(task, name, source.notes(heard), source.zone, path)
