"""Sealegs' own files, by which two copies of it are told apart."""

import functools
import hashlib
import importlib.util
from collections.abc import Iterator
from pathlib import Path

_PACKAGES = ("sealegs", "sealegs.models", "sealegs.planners", "sealegs.controllers", "sealegs.scenarios")


def package_folders() -> dict[str, Path]:
    origins = {package: getattr(importlib.util.find_spec(package), "origin", "") for package in _PACKAGES}
    return {package: Path(origin).parent for package, origin in origins.items()}


def source_files(suffixes: tuple[str, ...] = (".py",)) -> Iterator[tuple[str, bytes]]:
    """Yield each file's dotted name, as a module would have it, and its content."""
    for package, folder in package_folders().items():
        paths = [path for path in folder.rglob("*") if path.suffix in suffixes]
        for path in sorted(paths, key=lambda path: path.parts):
            # Once installed, the other packages lie inside the first, and must not count twice.
            parts = path.relative_to(folder).with_suffix("").parts
            if f"{package}.{parts[0]}" not in _PACKAGES:
                yield ".".join((package, *parts)), path.read_bytes().replace(b"\r\n", b"\n")


@functools.cache
def fingerprint() -> str:
    """Return a digest of the code, models and scenarios. A checkout and its installation share it."""
    contents = (content for _, content in source_files((".py", ".xml", ".toml", ".csv")))
    return hashlib.sha256(b"".join(contents)).hexdigest()[:12]
