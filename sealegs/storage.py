"""Write results without losing anything: whole files or none, and never over other people's."""

import contextlib
import csv
import io
import json
import math
import mmap
import os
import re
import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from sealegs.errors import InputError

SIGNATURE = "Made by Sealegs"  # in the metadata of each video and picture, which may then be replaced

PathLike = str | os.PathLike[str]

_STAGE_PREFIX = ".sealegs-partial-"
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


@contextlib.contextmanager
def reporting_failure(verb: str, path: Path) -> Iterator[None]:
    """Turn an `OSError` into an `InputError` that says what could not be done to the path."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {verb} {path}: {error.strerror or error}") from None


def cache_home() -> Path:
    """Return the folder for what can be compiled or downloaded again."""
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "sealegs"  # noqa: PTH111


def unused_folder(name: str) -> Path:
    """Return runs/<name>, numbered so that it replaces nothing."""
    stem = re.sub(r"[^\w.-]+", "-", name).strip(".-")[:60] or "run"
    folder = Path("runs", stem)
    number = 1
    while os.path.lexists(folder):
        number += 1
        folder = Path("runs", f"{stem}-{number}")
    return folder


def check_output_folder(folder: Path, index: str) -> None:
    """Refuse a folder unless it is absent, empty, or holds results whose JSON `index` Sealegs wrote."""
    with reporting_failure("write to", folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise InputError(f"cannot write to {folder}: {nearest} is not a folder")
        tempfile.TemporaryFile(dir=nearest).close()
        if not folder.exists() or _is_ours(folder / index):
            return
        others = sorted(path.name for path in folder.iterdir() if not path.name.startswith(_STAGE_PREFIX))
    if others:
        raise InputError(f"{folder} holds other files, such as {others[0]!r}; choose a new or empty folder")


def _is_ours(index: Path) -> bool:
    try:
        return "sealegs" in json.loads(index.read_bytes())["versions"]
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return False


def check_output_file(path: Path) -> None:
    """Refuse to replace a file that does not carry the `SIGNATURE`."""
    with reporting_failure("write", path):
        if not path.exists() or (path.is_file() and path.stat().st_size == 0):
            return
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            if content.find(SIGNATURE.encode()) < 0:
                raise InputError(
                    f"{path} exists and was not made by Sealegs; remove it, or choose another name"
                )


@contextlib.contextmanager
def staged(folder: Path, last: str = "", outdated: Collection[str] = ()) -> Iterator[Path]:
    """Give a scratch folder whose files move into `folder` once all are written, with `last` last.

    Files named in `outdated` belong to the results being replaced, and go even if they have no successor.
    """
    with reporting_failure("write to", folder):
        folder.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=_STAGE_PREFIX, dir=folder))
        try:
            yield stage
            written = sorted((path.name for path in stage.iterdir()), key=lambda name: name == last)
            for name in set(outdated) - set(written):
                (folder / name).unlink(missing_ok=True)
            for name in written:
                (stage / name).replace(folder / name)
        finally:
            shutil.rmtree(stage, ignore_errors=True)


def write_text(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", errors="replace", newline="")


def write_csv(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """Write a table whose header is the keys of its first row."""
    write_text(path, "".join(map(csv_line, [rows[0], *(row.values() for row in rows)])))


def to_json(value: Any) -> str:
    """Return strict JSON, in which a number that is not finite becomes null."""
    return json.dumps(json.loads(json.dumps(value), parse_constant=lambda _: None), indent=2) + "\n"


def read_index(path: Path, what: str, newest_format: int) -> dict[str, Any]:
    """Read the JSON file that says what a folder of results holds."""
    if not _is_ours(path):
        problem = f"its {path.name} is damaged" if path.is_file() else f"it has no {path.name}"
        raise InputError(f"{path.parent} is not a saved {what}: {problem}")
    index: dict[str, Any] = json.loads(path.read_bytes())
    if index.get("format_version") not in range(1, newest_format + 1):
        raise InputError(f"{path.parent} has format_version {index.get('format_version')!r}; upgrade Sealegs")
    return index


def csv_line(cells: Iterable[Any]) -> str:
    """Return one row as one line. Text that a spreadsheet would run as a formula gains an apostrophe."""
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_to_cell, cells))
    return line.getvalue()


def _to_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple | dict):
        return json.dumps(value)
    if isinstance(value, str):
        text = " ".join(value.splitlines())
        return f"'{text}" if _FORMULA.match(text) else text
    return None if isinstance(value, float) and math.isnan(value) else value


def cell_text(cell: str) -> str:
    """Return a cell without the apostrophe that `csv_line` gave it."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
