"""Put a file's name in front of the errors that reading it raises."""

import contextlib
from collections.abc import Iterator

from sealegs.errors import InputError


@contextlib.contextmanager
def prefixing_errors(name: str, unless_named: bool = False) -> Iterator[None]:
    """Prefix any `InputError` with `name`. With `unless_named`, one that begins with it is left as it is."""
    try:
        yield
    except InputError as error:
        if unless_named and str(error).startswith(name):
            raise
        raise InputError(f"{name}: {error}") from None
