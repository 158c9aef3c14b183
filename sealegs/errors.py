"""The errors that Sealegs raises, and the wording that their messages share."""

import difflib
import re
from collections.abc import Iterable


class InputError(ValueError):
    """Input that Sealegs cannot use. The message is one line and names the cause."""

    def __init__(self, message: str) -> None:
        line = " ".join(part.strip() for part in message.splitlines())
        super().__init__(re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", line))


class VideoUnavailableError(RuntimeError):
    """This machine cannot render or encode video. The message says what to install."""


def choices(wrong: str, known: Iterable[str]) -> str:
    """The end of a message about a wrong name: the nearest known name, or else all of them."""
    names = list(known)
    nearest = difflib.get_close_matches(wrong, names, n=1)
    if nearest:
        return f"did you mean {nearest[0]!r}?"
    return f"choose from {', '.join(map(repr, names))}" if names else "there are none"
