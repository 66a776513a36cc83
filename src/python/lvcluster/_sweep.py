"""Writes a dict as the JSON of a sweep file. What its keys mean is left to the program."""

import json
import math
import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from ._errors import BadInputError

Key = tuple[str | int, ...]

_PLACE = re.compile(r"<stdin>:(\d+)")

# Deeper than the program reads, and far short of Python's stack for a dict that holds itself.
_DEEPEST = 40


class SweepText:
    """A sweep with each key on a line of its own, so that a message about a line can name the key instead."""

    def __init__(self, sweep: Mapping[str, object], scratch: Path) -> None:
        """`scratch` takes the files of the fields that are arrays."""
        self._scratch = scratch
        self._fields: dict[str, Key] = {}
        lines = list(self._lines((), "", sweep))
        self._keys = [key for key, _ in lines]
        self.text = "".join(f"{line}\n" for _, line in lines)

    def reword(self, message: str) -> str:
        for path, key in self._fields.items():
            message = re.sub(rf"{re.escape(path)}(:\d+)?", f"the array {key[-1]}".replace("\\", "/"), message)
        return _PLACE.sub(self._name_of_line, message).replace("<stdin>: ", "")

    def _name_of_line(self, place: re.Match[str]) -> str:
        line = int(place[1])
        return _name(self._keys[line - 1]) if 0 < line <= len(self._keys) else place[0]

    def _lines(self, key: Key, label: str, value: object, comma: str = "") -> Iterator[tuple[Key, str]]:
        if _is_field(key) and isinstance(value, Iterable) and not isinstance(value, str | Mapping):
            value = {"file": self._save_field(key, value)}
        value = _plain(key, value)

        # A long list of numbers or points has to fit the limit on a sweep's text, so neither is spread out further.
        if isinstance(value, dict) and not (key and isinstance(key[-1], int)):
            brackets, entries = "{}", [((*key, name), f"{json.dumps(name)}: ", item) for name, item in value.items()]
        elif isinstance(value, list) and any(isinstance(item, str | Mapping) for item in value):
            brackets, entries = "[]", [((*key, position), "", item) for position, item in enumerate(value)]
        else:
            yield key, label + literal(value, key) + comma
            return
        yield key, label + brackets[0]
        for position, entry in enumerate(entries, start=1):
            yield from self._lines(*entry, comma="," if position < len(entries) else "")
        yield key, brackets[1] + comma

    def _save_field(self, key: Key, value: object) -> str:
        try:
            grid = np.ma.filled(np.ma.asarray(value, dtype=float), np.nan)
        except (TypeError, ValueError) as error:
            raise BadInputError(f"{_name(key)}: this is no array of numbers ({error}).") from None
        if grid.ndim != 2:
            raise BadInputError(f"{_name(key)}: the array has the shape {grid.shape}. Give it two dimensions, y and x.")
        path = self._scratch / f"field-{len(self._fields)}.csv"
        self._fields[str(path)] = key
        # A file's top row has the highest y.
        np.savetxt(path, grid[::-1], fmt="%.17g", delimiter=",", header="values only")
        return str(path)


def literal(value: object, key: Key) -> str:
    """One line of JSON. Text is quoted, so that nothing in it is substituted or included, and a number keeps every bit."""
    value = _plain(key, value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(name)}: {literal(item, (*key, name))}" for name, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(literal(item, (*key, position)) for position, item in enumerate(value)) + "]"
    return json.dumps(value)


def _plain(key: Key, value: object) -> object:
    """The value as one of JSON's types. What a dict or a list holds is not yet converted."""
    if len(key) > _DEEPEST:
        raise BadInputError(f"{_name(key[:3])}: the values are nested too deep. Check that no dict or list holds itself.")
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else str(float(value))
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, pd.DataFrame):
        if value.columns.has_duplicates:
            repeated = value.columns[value.columns.duplicated()][0]
            raise BadInputError(f"{_name(key)}: two columns are called {repeated}. Keep one of them.")
        return value.to_dict("records")
    if isinstance(value, Mapping):
        return {str(name): item for name, item in value.items()}
    if hasattr(value, "__array__"):
        unpacked = np.asanyarray(value).tolist()
        if not hasattr(unpacked, "__array__") or isinstance(unpacked, numbers.Real):
            return _plain(key, unpacked)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    raise BadInputError(f"{_name(key)}: {value!r:.60} is no value for a sweep. Use a number, text, a list, an array or a dict.")


def _is_field(key: Key) -> bool:
    return len(key) == 3 and [str(part).lower() for part in key[:2]] == ["model", "fields"]


def _name(key: Key) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key).lstrip(".") or "the sweep"
