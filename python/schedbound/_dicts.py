"""A dict as the JSON file that it stands for."""

import json
import re
from collections.abc import Mapping
from typing import Any

from ._errors import InputError
from ._source import Source


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    dtype = getattr(value, "dtype", None)
    if hasattr(value, "timetuple") or getattr(dtype, "kind", "") in ("m", "M"):
        raise InputError(f"the JSON form has no dates such as {value}: give a DataFrame")
    if hasattr(value, "total_seconds"):
        raise InputError(f"the JSON form has no units as in {value!r}: give a DataFrame")
    if dtype == "float32":
        return value.astype(str).astype(float).tolist()  # 0.1, not 0.10000000149
    if hasattr(value, "tolist") and dtype != "longdouble":
        return value.tolist()
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "__float__"):
        return float(value)
    raise InputError(f"the JSON form has nothing like {type(value).__name__}")


_ENCODER = json.JSONEncoder(separators=(",", ":"), default=_plain)
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[][{},:]')


def _subscripts(text: str, column: int) -> str:
    """Such as ['jobs'][3]['p'], for the value at a column of compact JSON."""
    keys: list[int | str | None] = []  # None: an object's next key is still to come
    for match in _TOKEN.finditer(text):
        token = match[0]
        if match.start() >= column - (token in "[{"):
            break
        if token in "[{":
            keys.append(0 if token == "[" else None)
        elif token in "]}":
            keys.pop()
        elif token == ",":
            keys[-1] = keys[-1] + 1 if isinstance(keys[-1], int) else None
        elif token != ":" and keys[-1] is None:
            keys[-1] = json.loads(token)
    return "".join(f"[{key!r}]" for key in keys if key is not None)


def _keyed_by_text(value: Any) -> Any:
    """The encoder refuses keys such as NumPy's integers, and does not ask `_plain` about them."""
    if isinstance(value, Mapping):
        return {str(key): _keyed_by_text(item) for key, item in value.items()}
    return list(map(_keyed_by_text, value)) if isinstance(value, list | tuple) else value


def source_of_dict(value: Any, name: str) -> Source:
    try:
        text = _ENCODER.encode(value)
    except TypeError:
        text = _ENCODER.encode(_keyed_by_text(value))
    return Source(
        name.encode(),
        text.encode(),
        [("encoding", "utf-8")],
        lambda _, column: name + _subscripts(text, column),
    )
