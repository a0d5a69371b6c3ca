"""The package's exceptions and warnings."""

import sys
import warnings
from types import FrameType

from ._native import InputError as InputError


class MissingFileError(InputError, FileNotFoundError):
    """Caught as either."""


class SolveError(RuntimeError):
    """A run ended with the status `error`, as when it reaches `memory_limit`."""


class InputWarning(UserWarning):
    """The input was read in a way that may not be what was meant."""


class StoppedWarning(UserWarning):
    """Ctrl-C ended the search, and the result is the best so far."""


def warn(message: str, category: type[Warning]) -> None:
    """Blames the first line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
