"""A table in a framework's YAML file, whose values are checked as they are taken."""

import math
import re
from pathlib import Path
from typing import Any, NoReturn

from sealegs.errors import InputError
from sealegs.files import MEGABYTE, Files, as_text, read_bytes
from sealegs.readers.yaml_text import read_yaml

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|[-+]?\.?inf", re.IGNORECASE | re.ASCII)
_FLAGS = {"true": True, "false": False}


def is_null(value: Any) -> bool:
    return isinstance(value, str) and value.lower() in ("", "~", "null", "none")


def _as_number(text: Any) -> float | None:
    if not isinstance(text, str) or not _NUMBER.fullmatch(text.strip()):
        return None
    return float(text.lower().replace(".inf", "inf"))


class Section:
    """A YAML mapping with typed getters. `place` is the dotted path to it, for messages."""

    def __init__(self, values: Any, place: str = "") -> None:
        if not isinstance(values, dict):
            raise InputError(f"{place.rstrip('.') or 'it'} is not a table of keys")
        self.values: dict[str, Any] = values
        self.place = place

    def has(self, *keys: str) -> bool:
        return all(key in self.values and not is_null(self.values[key]) for key in keys)

    def refuse(self, key: str, problem: str) -> NoReturn:
        raise InputError(f"{self.place}{key} {problem}")

    def raw(self, key: str) -> Any:
        if key not in self.values:
            self.refuse(key, "is missing")
        return self.values[key]

    def is_empty(self, key: str) -> bool:
        """Return whether the value is null or empty. The key must exist, so a truncated file is refused."""
        return is_null(self.raw(key)) or not self.raw(key)

    def section(self, key: str) -> "Section":
        return Section(self.raw(key), f"{self.place}{key}.")

    def items(self, key: str) -> "Section":
        """Return a list as a section whose keys are its indices."""
        if not isinstance(self.raw(key), list):
            self.refuse(key, "is not a list")
        return Section({str(i): item for i, item in enumerate(self.raw(key))}, f"{self.place}{key}.")

    def sections(self, key: str) -> list["Section"]:
        items = self.items(key)
        return list(map(items.section, items.values))

    def text(self, key: str) -> str:
        if not isinstance(self.raw(key), str) or "\0" in self.raw(key):
            self.refuse(key, "is not text")
        return str(self.raw(key))

    def texts(self, key: str) -> list[str]:
        items = self.items(key)
        return list(map(items.text, items.values))

    def flag(self, key: str) -> bool:
        if self.text(key).lower() not in _FLAGS:
            self.refuse(key, f"is {self.text(key)!r:.40}, and not true or false")
        return _FLAGS[self.text(key).lower()]

    def number(self, key: str) -> float:
        if (number := _as_number(self.text(key))) is None:
            self.refuse(key, f"is {self.text(key)!r:.40}, and not a number")
        return number

    def positive(self, key: str) -> float:
        if not 0 < self.number(key) < math.inf:
            self.refuse(key, f"must be positive, not {self.number(key):g}")
        return self.number(key)

    def integer(self, key: str) -> int:
        if not (0 <= self.number(key) < 1e6 and self.number(key).is_integer()):
            self.refuse(key, f"must be a whole number, not {self.number(key):g}")
        return int(self.number(key))

    def indices(self, key: str, below: float = math.inf) -> list[int]:
        """Return a list of distinct indices, each less than `below`."""
        items = self.items(key)
        indices = list(map(items.integer, items.values))
        if len(set(indices)) < len(indices) or max(indices, default=0) >= below:
            self.refuse(key, "must hold different places" + f" below {below}" * (below < math.inf))
        return indices

    def numbers(self, key: str, count: int | None = None) -> list[float]:
        """Return a list of numbers. Given a `count`, one number may stand for all."""
        if count is not None and isinstance(self.raw(key), str):
            return [self.number(key)] * count
        items = self.items(key)
        if count not in (None, len(items.values)):
            self.refuse(key, f"has {len(items.values)} numbers, where {count} are needed")
        return list(map(items.number, items.values))

    def interval(self, key: str) -> list[float]:
        self.items(key)  # one number does not stand for both ends
        return self.numbers(key, 2)

    def intervals(self, key: str, count: int) -> list[list[float]]:
        items = self.items(key)
        if len(items.values) != count:
            self.refuse(key, f"has {len(items.values)} ranges, where {count} are needed")
        return list(map(items.interval, items.values))


def read_section(path: str, files: Files) -> Section:
    content = files.content(path, lambda place: read_bytes(place, "policy", 5 * MEGABYTE))
    return Section(read_yaml(Path(path).name, as_text(content), unique_keys=True))
