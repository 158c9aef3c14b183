"""Check the arguments of the public functions."""

from pathlib import Path
from typing import Any

from sealegs.errors import InputError

_SINGLE = str | Path | int | float


def as_list(what: str, values: Any, kind: type) -> list[Any]:
    """Return the values as a list of that kind. One value stands for a list of it."""
    try:
        return [kind(value) for value in ([values] if isinstance(values, _SINGLE) else values)]
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a list of {'names' if kind is str else 'numbers'}") from None
