"""Read chosen columns of a text table, as instruments and spreadsheets save them."""

import io
import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError, choices
from sealegs.scenarios.cells import is_value, to_numbers, to_seconds
from sealegs.scenarios.files import MEGABYTE, detect_encoding, read_bytes
from sealegs.scenarios.table_layout import COMMENT_MARKS, SPACES, find_layout, split
from sealegs.scenarios.units import split_header

SIZE_LIMIT = 200 * MEGABYTE

_SNIFFED_LINES = 500
_LONGEST_LINE = 20_000  # characters
_CHUNK = 50_000  # rows held as text at once
_COMPARED_ROWS = 20  # that tell whether the last one is cut off


def read_recording_file(path: Path) -> bytes:
    return read_bytes(path, "recording", SIZE_LIMIT)


@dataclass(frozen=True)
class Columns:
    values: Array  # [column, row]; NaN where a cell is empty or unreadable
    lines: np.ndarray  # each row's line in the file, from 1
    cut_off: bool  # the last line was incomplete


class TextTable:
    def __init__(
        self, name: str, content: bytes, decimal: str | None = None, expected: Iterable[str] = ()
    ) -> None:
        """`expected` column names settle the code page of a file that is not Unicode."""
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
            raise InputError(f"{name} is a workbook or an archive; save it as CSV")
        self.name, self._content = name, content
        self.encoding = detect_encoding(content, expected)
        head = [line.rstrip("\n") for line in itertools.islice(self._lines(), _SNIFFED_LINES)]
        if any(len(line) > _LONGEST_LINE for line in head):
            raise InputError(
                f"{name} has a line of more than {_LONGEST_LINE:,} characters, so it is not a table"
            )
        self.layout = find_layout([line.lstrip("\ufeff") for line in head], name, decimal)

    def _lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self._content), self.encoding, errors="replace")

    def title(self, column: int) -> str:
        return self.layout.names[column] or f"column {column + 1}"

    def find(self, wanted: str | int) -> int:
        """A column's index from its number, its heading, or its heading without the unit, in any case."""
        titles = [self.title(i) for i in range(len(self.layout.names))]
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
        raise InputError(f"{self.name} has no column {wanted!r}; {choices(wanted, titles)}")

    def cell(self, line: int, column: int) -> str:
        """A cell's text, for messages."""
        cells = split(
            next(itertools.islice(self._lines(), line - 1, None)).rstrip("\n"), self.layout.delimiter
        )
        return cells[column].strip()[:40] if column < len(cells) else ""

    def read(self, columns: Sequence[int]) -> Columns:
        """Every data row. Blank rows, comments and lines of words (a second header, a footer) are skipped."""
        self._cut_off = False
        rows, values, lines = self._rows(), [], []
        while chunk := list(itertools.islice(rows, _CHUNK)):
            block = np.array([self._convert([cells[j] for _, cells in chunk], j) for j in columns])
            keep = np.ones(len(chunk), bool)
            for i in np.flatnonzero(np.isnan(block).all(axis=0)):
                keep[i] = not self._is_words(chunk[i][1])
            values.append(block[:, keep])
            lines.append(np.array([line for line, _ in chunk], dtype=np.int64)[keep])
        if not values:
            raise InputError(f"{self.name} has no complete row of numbers")
        return Columns(np.concatenate(values, axis=1), np.concatenate(lines), self._cut_off)

    def _is_words(self, cells: list[str]) -> bool:
        """In a table of one column a row of words is a missing sample, unless it repeats the header."""
        if len(self.layout.numeric) == 1 and any(cell.strip() for cell in cells):
            return tuple(cell.strip() for cell in cells) == self.layout.names
        return not any(map(is_value, cells))

    def _convert(self, cells: list[str], column: int) -> Array:
        if column in self.layout.stamps:
            return np.array([to_seconds(cell) for cell in cells])
        return to_numbers(cells, self.layout.decimal)

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        delimiter, width = self.layout.delimiter, len(self.layout.names)
        numbered = itertools.islice(enumerate(self._lines(), 1), self.layout.first_line - 1, None)
        recent: list[list[str]] = [[] for _ in range(_COMPARED_ROWS)]
        for number, line in numbered:
            text = line.rstrip("\n\0\x1a").lstrip("\ufeff")
            if text.lstrip().startswith(COMMENT_MARKS) and not text.lstrip().startswith("#N/A"):
                continue
            cells = split(text, delimiter)
            if not line.endswith("\n") and self._is_cut_off(cells, recent):
                self._cut_off = True
                return
            recent[number % _COMPARED_ROWS] = cells
            yield number, cells if len(cells) == width else self._fit(cells, width)

    def _fit(self, cells: list[str], width: int) -> list[str]:
        """Pad or trim a row. One whose cells may have shifted keeps only the first, so it reads as missing."""
        last = self.layout.numeric[-1]
        shifted = any(map(is_value, cells[width:])) or (
            self.layout.delimiter == SPACES and len(cells) <= last
        )
        return [*cells[: min(1, width - 1) if shifted else width], *[""] * width][:width]

    def _is_cut_off(self, cells: list[str], recent: list[list[str]]) -> bool:
        """An unterminated line is cut off if it lacks a value, or its last is shorter than those above."""
        last = self.layout.numeric[-1]
        if len(cells) <= last:
            return any(cell.strip() for cell in cells)
        lengths = [
            len(row[last].strip().lstrip("-")) for row in recent if len(row) > last and is_value(row[last])
        ]
        return len(cells) == last + 1 and len(cells[last].strip().lstrip("-")) < min(lengths, default=0)


def _fold(name: str) -> str:
    return "".join(name.casefold().split())
