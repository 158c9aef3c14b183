"""Sealegs' own files, by which two copies of it are told apart."""

import functools
import hashlib
import importlib.util
from collections.abc import Iterator
from pathlib import Path

_PACKAGES = ("sealegs", "sealegs.models", "sealegs.planners", "sealegs.controllers", "sealegs.scenarios")


def source_files(suffixes: tuple[str, ...] = (".py",)) -> Iterator[bytes]:
    for package in _PACKAGES:
        spec = importlib.util.find_spec(package)
        assert spec and spec.origin
        folder = Path(spec.origin).parent
        paths = [path for path in folder.rglob("*") if path.suffix in suffixes]
        for path in sorted(paths, key=lambda path: path.parts):
            # Once installed, the other packages lie inside the first, and must not count twice.
            if f"{package}.{path.relative_to(folder).parts[0]}" not in _PACKAGES:
                yield path.read_bytes().replace(b"\r\n", b"\n")


@functools.cache
def fingerprint() -> str:
    """Return a digest of the code, models and scenarios. A checkout and its installation share it."""
    return hashlib.sha256(b"".join(source_files((".py", ".xml", ".toml", ".csv")))).hexdigest()[:12]
