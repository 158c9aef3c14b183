"""Work out from its first lines how a text table is laid out: delimiter, header, and decimal mark."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from sealegs.errors import InputError
from sealegs.readers.tables.cells import decimal_mark, is_timestamp, is_value
from sealegs.readers.tables.units import parse_unit, split_header

COMMENT_MARKS = ("#", "%", "//", "!")
SPACES = " "
ONE_SPACE = "  "  # single spaces, where each further space is an empty cell
NO_DELIMITER = "\n"
DELIMITER_NAMES = {
    "\t": "tab",
    ";": "semicolon",
    "|": "bar",
    ",": "comma",
    SPACES: "spaces",
    ONE_SPACE: "single spaces",
    NO_DELIMITER: "none",
}

_DATE_THEN_TIME = re.compile(r"(?<=\d{4}[-/]\d\d[-/]\d\d) (?=\d\d:)")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?]|#{3,}(?=[,;|\t][-+.\d]))(?=[\s,;|]+[-+.\d#]|\s*$)")
_LENGTH_UNITS = re.compile(r"Length Units[,;\t](\w+)")
_NOT_NAMES = {"id", "type", "parent"}  # rows of a motion-capture header
_SCORED_LINES = 40


@dataclass(frozen=True)
class Layout:
    delimiter: str
    decimal: str
    names: tuple[str, ...]  # one for each column; empty where the header has none
    first_line: int  # of the data, counted from 1
    numeric: tuple[int, ...]  # the columns that hold values
    timestamp_columns: tuple[int, ...]  # those of them that hold timestamps
    header_problem: str = ""  # why the header's names are not used


def is_comment(line: str) -> bool:
    """Return whether a line is a comment. A spreadsheet's error, such as #N/A, is a cell."""
    return line.lstrip().startswith(COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(line.lstrip())


def split(line: str, delimiter: str) -> list[str]:
    """Split a line into cells. Quotes never span lines, so a stray one spoils one row only."""
    if delimiter == SPACES:
        return [cell.strip('"') for cell in (_DATE_THEN_TIME.sub("T", line) if ":" in line else line).split()]
    if delimiter == ONE_SPACE:
        return line.split(" ")
    if '"' not in line:
        return line.split(delimiter)
    if delimiter == NO_DELIMITER:
        return [line.strip('"')]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def find_layout(lines: list[str], name: str, decimal: str | None, delimiter: str | None = None) -> Layout:
    """Infer a table's layout from the file's first `lines`, which have no line ends."""
    content = [line for line in lines if line.strip() and not is_comment(line)]
    delimiter = delimiter or _find_delimiter(content)
    rows = {i: split(line, delimiter) for i, line in enumerate(lines) if not is_comment(line)}
    rows = {i: cells for i, cells in rows.items() if any(map(is_value, cells))}
    if not rows:
        raise InputError(f"{name} holds no rows of numbers in its first {len(lines)} lines")
    recent = list(rows.values())[-_SCORED_LINES:]
    width = Counter(map(len, recent)).most_common(1)[0][0]
    usual = [cells for cells in recent if len(cells) == width]
    numeric = tuple(j for j in range(width) if 2 * sum(is_value(cells[j]) for cells in usual) >= len(usual))
    complete = (i for i, cells in rows.items() if all(j < len(cells) and is_value(cells[j]) for j in numeric))
    first = next(complete, None) if numeric else None
    if first is None:
        raise InputError(f"{name} has no column that holds numbers throughout")
    names, header = _find_header(lines[:first], delimiter, numeric)
    header_problem = ""
    if delimiter == SPACES and len(names) > width:
        if all(
            len(lines[i].split(" ")) - lines[i].endswith(" ") * (lines[i].count(" ") == len(names))
            == len(names)
            for i in rows
            if i >= first
        ):
            return find_layout(lines, name, decimal, ONE_SPACE)
        header_problem = f"its {len(names)} headings stand over {width} values, so give the column's number"
        names = []
    cells = [row[j] for i, row in rows.items() if i >= first for j in numeric if j < len(row)]
    if delimiter == "," and 0 < len(names) <= max(numeric) and not any("." in cell for cell in cells):
        raise InputError(
            f"{name}, line {first + 1}: {width} cells under {len(names)} headings; "
            "if commas also mark decimals, save the file with semicolons"
        )
    decimal = decimal or decimal_mark(cells) or ("," if delimiter == ";" else None)
    if decimal is None:
        raise InputError(
            f"{name}, line {first + 1}: the commas in {lines[first].strip()[:40]!r} could mark decimals or "
            'thousands; set decimal = "," or "."'
        )
    timestamp_columns = tuple(j for j in numeric if is_timestamp(rows[first][j]))
    start = first if header is None else header + 1
    return Layout(
        delimiter,
        decimal,
        (*names, *[""] * (width - len(names))),
        start + 1,
        numeric,
        timestamp_columns,
        header_problem,
    )


def _find_delimiter(content: list[str]) -> str:
    recent = content[-_SCORED_LINES:]

    def on_most_lines(delimiter: str) -> bool:
        return 2 * sum(len(split(line, delimiter)) > 1 for line in recent) > len(recent)

    def share_of_values(delimiter: str) -> float:
        cells = [cell for line in recent for cell in split(line, delimiter) if cell.strip()]
        return sum(map(is_value, cells)) / max(len(cells), 1)

    for delimiter in "\t;|":
        if on_most_lines(delimiter):
            return delimiter
    headings = [line for line in content[: len(content) // 2 + 1] if not any(map(is_value, split(line, ",")))]
    if headings and "," not in headings[-1] and all(map(is_value, recent[len(recent) // 2 + 1 :])):
        return NO_DELIMITER  # one column, whose commas are decimal marks
    return max(filter(on_most_lines, (",", SPACES)), key=share_of_values, default=NO_DELIMITER)


def _find_header(above: list[str], delimiter: str, numeric: tuple[int, ...]) -> tuple[list[str], int | None]:
    """Return the names in the nearest line of words above the data, and the header's last line's index."""
    found: list[tuple[int, list[str]]] = []
    for commented in (False, True):  # a header in a comment serves where there is no other
        for i in reversed(range(len(above))):
            line = above[i].strip(" ")
            if is_comment(line) == commented:
                names = _split_header(
                    line.lstrip("#%/!") if commented else above[i], delimiter, max(numeric) + 1
                )
                wide = len(list(filter(None, names))) >= min(len(numeric), 2)
                if wide and not any(map(is_value, names)):
                    found.append((i, names))
    if not found:
        return [], None
    last, names = found[0]
    rows = [names for _, names in found]
    units = [""] * len(names)
    if len(rows) > 1 and _is_unit_row(rows[0]):
        units = [name.strip("()[] ") for name in names]
        rows = rows[1:]
    names = (
        _qualify_names(rows)
        if len(set(filter(None, rows[0]))) < len(list(filter(None, rows[0])))
        else rows[0]
    )
    lengths = _LENGTH_UNITS.search("\n".join(above))
    units = [
        lengths[1] if lengths and " Position " in name else unit
        for name, unit in zip(names, units + [""] * len(names), strict=False)
    ]
    return [
        f"{name} [{unit}]" if unit and split_header(name)[1] != unit else name
        for name, unit in zip(names, units, strict=True)
    ], last


def _is_unit_row(cells: list[str]) -> bool:
    """Return whether a row holds units. It does if most cells are known units or in brackets, or if the first
    is a unit of time and another is known too."""
    cells = list(filter(None, cells))
    units = [parse_unit(cell.strip("()[] ")) for cell in cells]
    marked = sum(
        unit is not None or cell[0] + cell[-1] in ("()", "[]")
        for cell, unit in zip(cells, units, strict=True)
    )
    return 2 * marked > len(cells) or (units[0] is not None and units[0].dimension == "time" and marked > 1)


def _qualify_names(rows: list[list[str]]) -> list[str]:
    """Prefix names that repeat, such as X, Y, Z, with the words above them. Each of those words also stands
    for the empty cells to its right."""
    names = rows[0]
    repeated = [names.count(name) > 1 for name in names]
    first = repeated.index(True)
    for row in rows[1:]:
        if (
            not _NOT_NAMES & {cell.casefold() for cell in row[:first]}
            and len(row) > first
            and any(row[first:])
        ):
            words = [row[first]]
            for word in [*row[first + 1 :], *[""] * len(names)]:
                words.append(word or words[-1])
            names = [
                *names[:first],
                *(f"{word} {name}".strip() for word, name in zip(words, names[first:], strict=False)),
            ]
    return names


def _split_header(line: str, delimiter: str, width: int) -> list[str]:
    if delimiter == ONE_SPACE:
        return line.split()
    if delimiter != SPACES:
        return [name.strip() for name in split(line, delimiter)]
    aligned = re.split(r"\s{2,}", line.strip())
    if len(aligned) >= width and '"' not in line:
        return aligned
    words = re.findall(r'"[^"]*"|[^\s(\[]+\s*[(\[][^)\]]*[)\]]|\S+', line)
    return [word.strip('"') for word in words]
