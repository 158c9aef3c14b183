"""Open a recording that is a NumPy array, a MATLAB file or a workbook."""

import csv
import datetime
import io
import re
import struct
import warnings
import zipfile
from typing import Any

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.files import MEGABYTE
from sealegs.models.deck.motions.recording import RecordingFile
from sealegs.readers.tables.table import SIZE_LIMIT, ArrayTable, Table
from sealegs.readers.tables.text_table import TextTable

_UNPACKED_LIMIT = 5 * SIZE_LIMIT
_MAX_COLUMNS = 1000
_OLE = b"\xd0\xcf\x11\xe0"


def is_binary_table(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLE, b"\x93NUMPY", b"MATLAB 5")) or _is_matlab_4(content)


def open_binary(name: str, content: bytes, spec: RecordingFile) -> Table:
    try:
        return _open(name, content, spec)
    except InputError:
        raise
    except Exception as error:  # each library has errors of its own for a damaged file
        raise InputError(f"{name} is a damaged workbook or array ({error!s:.80}); save it as CSV") from None


def _is_matlab_4(content: bytes) -> bool:
    """Recognize a Level 4 MAT-file, which has no signature.

    It opens with a type, two sizes, a complex flag and the length of a name.
    """
    for order, machine in (("<", 0), (">", 1)):
        kind, rows, columns, imaginary, letters = struct.unpack(f"{order}5i", content[:20].ljust(20, b"\xff"))
        if (
            kind // 100 == 10 * machine
            and min(rows, columns) >= 0
            and imaginary in (0, 1)
            and 1 < letters < 256
        ):
            return bool(re.fullmatch(rb"[A-Za-z]\w*\0+", content[20 : 20 + letters]))
    return False


def _open(name: str, content: bytes, spec: RecordingFile) -> Table:
    if content.startswith(b"\x93NUMPY"):
        return _from_arrays(name, "NumPy array", {"": np.load(io.BytesIO(content), allow_pickle=False)})
    if content.startswith(b"MATLAB") or _is_matlab_4(content):
        from scipy.io import loadmat

        with warnings.catch_warnings(action="ignore"):
            return _from_arrays(name, "MATLAB file", loadmat(io.BytesIO(content), simplify_cells=True))
    if not content.startswith(_OLE):
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
        if sum(member.file_size for member in members) > _UNPACKED_LIMIT:
            raise InputError(f"{name} unpacks to more than {_UNPACKED_LIMIT // MEGABYTE} MB")
        if all(member.filename.endswith(".npy") for member in members):
            return _from_arrays(name, "NumPy archive", dict(np.load(io.BytesIO(content), allow_pickle=False)))
        if not any(member.filename.startswith(("xl/", "content.xml")) for member in members):
            raise InputError(f"{name} is a ZIP archive; unpack it, and name the recording inside")
    return _from_workbook(name, content, spec)


def _from_arrays(name: str, format_name: str, variables: dict[str, Any]) -> Table:
    """Make a table of the longest arrays of numbers. A matrix's long side is its samples."""
    columns: list[tuple[str, Array]] = []
    pending = list(variables.items())
    while pending:
        title, value = pending.pop(0)
        fields = value if isinstance(value, dict) else getattr(getattr(value, "dtype", None), "names", None)
        if fields:
            pending[:0] = [(f"{title}.{field}".lstrip("."), value[field]) for field in fields]
        elif isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.squeeze().ndim in (1, 2):
            rows = np.atleast_2d(value.squeeze())
            rows = rows if rows.shape[0] <= rows.shape[1] else rows.T
            many = title and len(rows) > 1
            columns += [
                (f"{title} {i}" if many else title, row) for i, row in enumerate(rows[:_MAX_COLUMNS], 1)
            ]
    longest = max((len(values) for _, values in columns), default=0)
    return ArrayTable(name, format_name, [column for column in columns if len(column[1]) == longest])


def _from_workbook(name: str, content: bytes, spec: RecordingFile) -> Table:
    """Read a sheet as the text that it would be saved as, so that its header gets the same care."""
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {
        title: book.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in book.sheet_names
    }
    filled = [
        title
        for title, rows in sheets.items()
        if len(rows) > 4 and any(type(cell) in (int, float) for cell in rows[len(rows) // 2])
    ]
    if spec.sheet not in sheets and (spec.sheet or len(filled) != 1):
        raise InputError(f"{name}: set sheet to one of {filled or list(sheets)}")
    title = spec.sheet or filled[0]
    text = io.StringIO()
    for row in sheets[title]:
        cells = (
            cell.isoformat()
            if isinstance(cell, datetime.date | datetime.time)
            else " ".join(str(cell).split())
            for cell in row
        )
        csv.writer(text, delimiter="\t", lineterminator="\n").writerow(cells)
    table = TextTable(name, text.getvalue().encode(), spec.decimal)
    table.format_name = f"workbook, sheet {title!r}"
    return table
