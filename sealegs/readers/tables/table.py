"""A table of named columns, whatever its file's format."""

import abc
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError, choices
from sealegs.files import MEGABYTE
from sealegs.readers.tables.units import split_header

SIZE_LIMIT = 200 * MEGABYTE  # of a recording's or a climate's file


@dataclass(frozen=True)
class Columns:
    values: Array  # [column, row]; NaN where a cell is empty or unreadable
    lines: np.ndarray  # each row's line in the file, from 1
    cut_off: bool = False  # the last line was incomplete


class ReversedAxis(NamedTuple):
    """A column whose positive direction is opposite to that of the deck's axis."""

    axis: str
    words: str  # the column's own direction, such as "positive down"
    certain: bool  # the format defines it, and it is not only usual


class Table(abc.ABC):
    name: str  # the file's
    format_name: str  # its format, in words
    names: tuple[str, ...]  # one for each column; empty where the header has none
    numeric: tuple[int, ...]  # the columns that hold values
    timestamp_columns: tuple[int, ...] = ()  # those of them that hold timestamps
    rate: float | None = None  # Hz, where the file states one in place of times
    steps: tuple[str, ...] = ()  # what was done or assumed to read it
    header_problem: str = ""  # why its names are not used
    sparse: bool = False  # each column has samples at its own times
    reversed_axes: Mapping[str, ReversedAxis] = MappingProxyType({})  # by column

    @abc.abstractmethod
    def read(self, columns: Sequence[int]) -> Columns:
        """Read these columns on every data row."""

    @abc.abstractmethod
    def cell(self, line: int, column: int) -> str:
        """Return a cell's text, for messages."""

    def title(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def find(self, wanted: str | int) -> int:
        """Return a column's index, given its number from 1, or its heading in any case, with or without
        unit."""
        titles = [self.title(i) for i in range(len(self.names))]
        if isinstance(wanted, int):
            if not 1 <= wanted <= len(titles):
                raise InputError(f"{self.name} has columns 1 to {len(titles)}, not {wanted}")
            return wanted - 1
        for simplify in (str, _fold, lambda title: _fold(split_header(title)[0])):
            matches = [i for i, title in enumerate(titles) if simplify(title) in (wanted, _fold(wanted))]
            if len(matches) > 1:
                numbers = " and ".join(str(i + 1) for i in matches)
                raise InputError(
                    f"{self.name}: columns {numbers} are both called {wanted!r}; give the number"
                )
            if matches:
                return matches[0]
        raise InputError(
            f"{self.name} has no column {wanted!r}; {self.header_problem or choices(wanted, titles)}"
        )


class ArrayTable(Table):
    """A table whose values are all in memory, for formats that are read whole."""

    def __init__(
        self,
        name: str,
        format_name: str,
        columns: Sequence[tuple[str, Array]],
        lines: np.ndarray | None = None,
    ) -> None:
        if not columns or not len(columns[0][1]):
            raise InputError(f"{name} holds no columns of numbers")
        self.name = name
        self.format_name = format_name
        self.names = tuple(title for title, _ in columns)
        self.numeric = tuple(range(len(columns)))
        self._values = [values for _, values in columns]
        self._lines = np.arange(1, len(self._values[0]) + 1) if lines is None else lines

    def read(self, columns: Sequence[int]) -> Columns:
        values = np.array([self._values[column] for column in columns], float)
        return Columns(np.where(np.isfinite(values), values, np.nan), self._lines)

    def cell(self, line: int, column: int) -> str:
        return f"{self._values[column][np.abs(self._lines - line).argmin()]:.15g}"


def _fold(name: str) -> str:
    return "".join(name.casefold().split())
