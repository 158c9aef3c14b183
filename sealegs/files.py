"""The one place where a scenario's files are read, so that a campaign can freeze them and ship them."""

import codecs
import functools
import glob
import hashlib
import os
import stat
from collections.abc import Callable, Hashable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from sealegs.errors import InputError

Value = TypeVar("Value")

MEGABYTE = 1_000_000
MATCHES = "matches:"  # before a pattern by which a user's code chose among files
ON_WORKERS = "workers:"  # before the path of a dependency that only a cluster's workers have

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, which it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp850", "mac_roman", "cp932", "gbk", "cp949")
_SNIFFED_BYTES = 65536
_MOST_MEMOS = 64


def read_bytes(path: Path, what: str, limit: int) -> bytes:
    """A file's content. One larger than `limit` bytes is refused unread."""
    try:
        if not path.is_file():
            raise InputError(
                f"{path} is not a {what} file" if path.exists() else f"no such {what} file: {path}"
            )
        size = path.stat().st_size
        if size > limit:
            raise InputError(
                f"{path.name} is {size / MEGABYTE:.0f} MB; the limit for a {what} is {limit // MEGABYTE} MB"
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def detect_encoding(content: bytes, expected: Iterable[str] = ()) -> str:
    """A text's encoding, by its mark, UTF-16's zeros or UTF-8, or else a code page that shows `expected`."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:_SNIFFED_BYTES]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        words = [word.casefold() for word in expected]
        fits = (
            page for page in _CODE_PAGES if all(w in head.decode(page, "replace").casefold() for w in words)
        )
        return next(fits, _CODE_PAGES[0])
    return "utf-8"


def as_text(content: bytes) -> str:
    """A file's text, in whatever encoding it has, with a newline after each line."""
    return "\n".join(content.decode(detect_encoding(content), "replace").splitlines()) + "\n"


def digest_of(path: str) -> str | None:
    """A file's SHA-256, or None if it cannot be read. That of `MATCHES` and a pattern is of their names."""
    if path.startswith(MATCHES):
        names = sorted(glob.glob(path.removeprefix(MATCHES), recursive=True))  # noqa: PTH207
        return hashlib.sha256(os.fsencode("\n".join(names))).hexdigest() if names else None
    try:
        status = Path(path).stat()
        if not stat.S_ISREG(status.st_mode):  # to read a pipe would take what it holds
            return None
        return _digest(path, (status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    except (OSError, ValueError):
        return None


@functools.lru_cache(maxsize=1024)
def _digest(path: str, version: Hashable) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Files:
    """Contents by path, each read once, and things parsed from them. All but those things are pickled."""

    def __init__(self) -> None:
        self._contents: dict[str, bytes] = {}
        self._memos: dict[Hashable, Any] = {}
        # A user's code opens these for itself, so only their digests travel.
        self.dependencies: dict[str, str | None] = {}
        # By the code and the name that it uses, the paths of those among them that it is seen to name.
        self.named: dict[Hashable, dict[str, str]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_memos": {}}

    def content(self, path: str, read: Callable[[Path], bytes]) -> bytes:
        if path not in self._contents:
            self._contents[path] = read(Path(path))
        return self._contents[path]

    def memo(self, key: Hashable, make: Callable[[], Value]) -> Value:
        value: Value | None = self._memos.get(key)
        if value is None:
            if len(self._memos) >= _MOST_MEMOS:  # a sweep may vary what the key is made of
                self._memos = {}
            value = self._memos[key] = make()
        return value

    def digests(self) -> dict[str, str]:
        return {path: hashlib.sha256(content).hexdigest() for path, content in sorted(self._contents.items())}
