"""A caller's schedule, for `check` and for `start`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._dicts import source_of_dict
from ._errors import InputError
from ._options import Settings, packed
from ._reading import Loaded, source_of
from ._result import Result
from ._source import FilePath, Source

if TYPE_CHECKING:
    import pandas as pd

Plan: TypeAlias = "FilePath | pd.DataFrame | Result | Mapping[Any, Any] | Sequence[Any]"

# The options that say what a value means. The others describe the layout of the instance's file.
_NOTATION = {"decimal", "dates", "clock", "empty", "time-unit", "time-origin"}


def source_of_plan(plan: Plan, settings: Settings, name: str) -> tuple[Source, "_native.Plan"]:
    if isinstance(plan, Result):
        if not plan.has_schedule:
            raise InputError(f"{name}: this result has no schedule: its status is {plan.status}")
        source = source_of_dict({"schedule": plan.to_dict()["schedule"]}, name)
    elif isinstance(plan, list | tuple | range) or getattr(plan, "ndim", 0) == 1:
        source = source_of_dict(plan, name)
    else:
        source = source_of(plan, settings, name)
    if source.text is not None:
        settings = [setting for setting in settings if setting[0] in _NOTATION]
    return source, (source.path, source.text, packed(settings + source.settings))


def read_start(loaded: Loaded, plan: Plan, settings: Settings) -> "_native.Run":
    source, given = source_of_plan(plan, settings, "start")
    try:
        run, heard = _native.read_start(loaded.task, given)
    except InputError as error:
        raise source.refusal(error) from None
    source.notes(heard)
    return run
