"""Find the files that go with an export: its network, its robot and any further configuration."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from sealegs.errors import InputError
from sealegs.files import Files


def locate(name: str, what: str, files: Files, search: Callable[[], Path | None]) -> str:
    """Return the path that `search` finds, or "". It is kept in `files`, since a worker lacks this disk."""
    return os.fsdecode(
        files.content(f"{name}: the place of its {what}", lambda _: os.fsencode(search() or ""))
    )


def first_file(candidates: Iterable[Path]) -> Path | None:
    found = next(filter(os.path.isfile, candidates), None)
    return found and Path(os.path.normpath(found))


def stated_file(path: Path, stated: str, what: str, files: Files) -> str:
    """Find a file that a configuration names from its repository's root, which may be any folder above it.
    Failing that, a file of that name beside the configuration serves."""
    inner = Path(stated.replace("\\", "/").removeprefix("{LEGGED_GYM_ROOT_DIR}/"))
    candidates = [*(root / inner for root in path.parents), path.parent / inner.name]
    found = locate(str(path), what, files, lambda: first_file(candidates))
    if not found and what == "network":
        raise InputError(f"its network {stated!r} is neither beside it, nor found from any folder above it")
    return found
