"""Read chosen columns of a text table, as instruments and spreadsheets save them."""

import csv
import io
import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.files import detect_encoding
from sealegs.readers.tables.cells import is_value, parse_timestamps, to_numbers
from sealegs.readers.tables.layout import (
    COMMENT_MARKS,
    DELIMITER_NAMES,
    NO_DELIMITER,
    ONE_SPACE,
    SPACES,
    find_layout,
    is_comment,
    split,
)
from sealegs.readers.tables.table import Columns, Table

_SNIFFED_LINES = 500
_MAX_LINE_LENGTH = 20_000  # characters
_CHUNK = 1000  # rows held as text at once
_COMPARED_ROWS = 20  # these tell whether the last row is cut off

Block = tuple[Array, np.ndarray]  # values, and their lines


class TextTable(Table):
    def __init__(
        self, name: str, content: bytes, decimal: str | None = None, expected: Iterable[str] = ()
    ) -> None:
        """Infer the layout. The `expected` column names settle the code page of a file that is not
        Unicode."""
        self.name = name
        self._content = content
        self.encoding = detect_encoding(content, expected)
        head = [line.rstrip("\n") for line in itertools.islice(self._lines(), _SNIFFED_LINES)]
        if any(len(line) > _MAX_LINE_LENGTH for line in head):
            raise InputError(
                f"{name} has a line of more than {_MAX_LINE_LENGTH:,} characters, so it is not a table"
            )
        self.layout = find_layout([line.lstrip("\ufeff") for line in head], name, decimal)
        layout = self.layout
        self.names = layout.names
        self.numeric = layout.numeric
        self.timestamp_columns = layout.timestamp_columns
        self.header_problem = layout.header_problem
        self.format_name = (
            f"{self.encoding}; delimiter {DELIMITER_NAMES[layout.delimiter]}; decimal '{layout.decimal}'"
        )

    def _lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self._content), self.encoding, errors="replace")

    def cell(self, line: int, column: int) -> str:
        cells = split(
            next(itertools.islice(self._lines(), line - 1, None)).rstrip("\n"), self.layout.delimiter
        )
        return cells[column].strip()[:40] if column < len(cells) else ""

    def read(self, columns: Sequence[int]) -> Columns:
        """Read every data row, skipping blank rows, comments and lines of words, such as a second header."""
        first = self.layout.first_line
        unread = itertools.islice(self._lines(), first - 1, None)
        blocks = []
        tail = list(itertools.islice(unread, _COMPARED_ROWS + 1))
        while more := list(itertools.islice(unread, _CHUNK)):
            lines = tail + more
            chunk = lines[: len(more)]
            tail = lines[len(more) :]
            blocks.append(
                self._read_regular(chunk, first, columns) or self._read_irregular(chunk, first, columns)
            )
            first += len(chunk)
        cut_off = (
            bool(tail) and not tail[-1].endswith("\n") and self._is_cut_off(*map(self._split, tail[::-1]))
        )
        blocks.append(self._read_irregular(tail[: len(tail) - cut_off], first, columns))
        values, numbers = (np.concatenate(parts, axis=-1) for parts in zip(*blocks, strict=True))
        if not len(numbers):
            raise InputError(f"{self.name} has no complete row of numbers")
        return Columns(values, numbers, cut_off)

    def _read_regular(self, lines: list[str], first: int, columns: Sequence[int]) -> Block | None:
        """Read lines quickly if all have the usual cells, with a value in each wanted one; else return
        None."""
        delimiter = self.layout.delimiter
        width = len(self.layout.names)
        text = "".join(lines)
        if delimiter == ONE_SPACE or any(
            mark in text for mark in (*COMMENT_MARKS, *('":' if delimiter in (SPACES, NO_DELIMITER) else ""))
        ):
            return None
        if delimiter == SPACES:
            widths = set(map(len, map(str.split, lines)))
            cells = text.split()
        elif '"' in text:
            try:
                rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
            except csv.Error:
                return None
            widths = set(map(len, rows))
            cells = list(itertools.chain.from_iterable(rows))
        else:
            widths = {line.count(delimiter, 0, -1) + 1 for line in lines}
            cells = text[:-1].replace("\n", delimiter).split(delimiter)
        if widths != {width} or len(cells) != width * len(lines):
            return None
        values = np.array([self._convert(cells[j::width], j) for j in columns])
        return None if np.isnan(values).any() else (values, first + np.arange(len(lines)))

    def _read_irregular(self, lines: list[str], first: int, columns: Sequence[int]) -> Block:
        width = len(self.layout.names)
        rows = []
        numbers = []
        for number, cells in enumerate(map(self._split, lines), first):
            if cells:
                rows.append(cells if len(cells) == width else self._pad_or_trim(cells, width))
                numbers.append(number)
        values = np.array([self._convert([cells[j] for cells in rows], j) for j in columns])
        keep = np.ones(len(rows), bool)
        for i in np.flatnonzero(np.isnan(values).all(axis=0)):
            keep[i] = not self._is_text_row(rows[i])
        return values[:, keep], np.array(numbers, np.int64)[keep]

    def _split(self, line: str) -> list[str]:
        """Split a line into cells. A comment has none."""
        text = line.rstrip("\n\0\x1a").lstrip("\ufeff")
        if is_comment(text):
            return []
        return split(text, self.layout.delimiter)

    def _is_text_row(self, cells: list[str]) -> bool:
        """Return whether a row is text to skip. In a table of one column, words are a missing sample unless
        they repeat the header."""
        if len(self.layout.numeric) == 1 and any(cell.strip() for cell in cells):
            return tuple(cell.strip() for cell in cells) == self.layout.names
        return not any(map(is_value, cells))

    def _convert(self, cells: list[str], column: int) -> Array:
        if column in self.layout.timestamp_columns:
            return parse_timestamps(cells)
        return to_numbers(cells, self.layout.decimal)

    def _pad_or_trim(self, cells: list[str], width: int) -> list[str]:
        """Pad or trim a row. One whose cells may have shifted keeps only the first, as a missing sample."""
        last = self.layout.numeric[-1]
        shifted = any(map(is_value, cells[width:])) or (
            self.layout.delimiter in (SPACES, ONE_SPACE) and len(cells) <= last
        )
        return [*cells[: min(1, width - 1) if shifted else width], *[""] * width][:width]

    def _is_cut_off(self, cells: list[str], *recent: list[str]) -> bool:
        """Return whether an unterminated line lacks a value, or ends with one shorter than those above it."""
        last = self.layout.numeric[-1]
        if len(cells) <= last:
            return any(cell.strip() for cell in cells)
        lengths = [
            len(row[last].strip().lstrip("-")) for row in recent if len(row) > last and is_value(row[last])
        ]
        return len(cells) == last + 1 and len(cells[last].strip().lstrip("-")) < min(lengths, default=0)
