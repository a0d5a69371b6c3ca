"""A file for the C readers, on disk or in memory, and what they say about it."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import Any, TypeAlias

from ._errors import InputError, InputWarning, MissingFileError, warn
from ._options import Settings

FilePath: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]


@dataclass(slots=True)
class Source:
    path: bytes  # for text in memory, only its name in messages
    text: bytes | None = None
    settings: Settings = field(default_factory=list)  # that say how the text was written
    locate: Callable[[int, int], str] | None = None  # names a line and column of the text
    zone: tzinfo | None = None
    row_at: Callable[[int], Any] | None = None  # the label of a DataFrame's row on a line, or None
    sides: list["Source"] = field(default_factory=list)  # DataFrames that pass through files

    def placed(self, message: str) -> str:
        """Names the place in the caller's object, who has never seen the text."""
        for side in self.sides:
            path = os.fsdecode(side.path)
            message = side.placed(message).replace(path, os.path.basename(path))
        found = re.match(rf"{re.escape(os.fsdecode(self.path))}:(\d+)(?::(\d+))?(?=: )", message)
        if self.locate is None or found is None:
            return message
        return self.locate(int(found[1]), int(found[2] or 0)) + message[found.end() :]

    def refusal(self, error: InputError) -> InputError:
        is_missing = self.text is None and "cannot open the file" in str(error)
        if is_missing and not os.path.exists(self.path):
            return MissingFileError(str(error))
        return InputError(self.placed(str(error)))

    def notes(self, heard: list[tuple[bool, str]]) -> tuple[str, ...]:
        """Issues the reader's warnings, and returns its other lines."""
        for is_warning, line in heard:
            if is_warning:
                warn(self.placed(line), InputWarning)
        return tuple(
            [
                self.placed(line) if self.sides else line
                for is_warning, line in heard
                if not is_warning
            ]
        )
