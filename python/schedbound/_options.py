"""Turns keywords into the program's options, whose own code then parses and checks them."""

import datetime
import difflib
import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from . import _native
from ._errors import InputError


class Option(NamedTuple):
    """One of the program's options. Its argument is None if it is a switch."""

    name: str
    argument: str | None
    help: str


_OPTIONS = {row[0].replace("-", "_"): Option(*row) for row in _native.options()}
_OWN_KEYWORDS = ("params", "instance", "progress", "stop", "log", "start", "schedule", "gantt")

Settings = list[tuple[str, str]]


def options() -> dict[str, Option]:
    """The program's options that `solve` and `check` take, by keyword."""
    return dict(_OPTIONS)


def word(value: Any) -> str:
    if isinstance(value, str | int | float):
        return str(value)
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return ",".join(f"{key}={word(item)}" for key, item in value.items())
    if isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0:
        return ",".join(map(word, value))
    return str(value)


def _refuse(keyword: str) -> TypeError:
    nearest = difflib.get_close_matches(keyword, [*_OWN_KEYWORDS, *_OPTIONS], 1)
    advice = f"did you mean {nearest[0]}?" if nearest else "schedbound.options() lists them"
    return TypeError(f"unknown option '{keyword}': {advice}")


def settings_of(keywords: Mapping[str, Any], params: Mapping[str, Any] | None) -> Settings:
    settings = []
    for keyword, value in keywords.items():
        option = _OPTIONS.get(keyword.replace("-", "_"))
        if option is None:
            raise _refuse(keyword)
        if value is None:
            continue
        if option.argument is not None:
            settings.append((option.name, word(value)))
        elif value not in (True, False):
            raise TypeError(f"{keyword} must be True or False, not {value!r}")
        elif value:
            settings.append((option.name, ""))
        elif option.name == "pause":
            settings.append(("no-pause", ""))
    if params is not None:
        if not isinstance(params, Mapping):
            raise TypeError(f"params must be a dict such as {{'seed': 1}}, not {params!r}")
        settings += [("param", f"{k}={word(v)}") for k, v in params.items() if v is not None]
    return settings


def packed(settings: Settings) -> bytes:
    for name, value in settings:
        if "\0" in value:
            raise InputError(f"--{name} holds a NUL character")
    return os.fsencode("".join([f"{name}\0{value}\0" for name, value in settings]))
