"""The errors that Sealegs raises, and the wording that their messages share."""

import difflib
import re
import sys
from collections.abc import Iterable

FAILED, BAD_INPUT, CRASHED = 1, 2, 3  # exit statuses


class InputError(ValueError):
    """Input that Sealegs cannot use. The message is one line and names the cause."""

    def __init__(self, message: str) -> None:
        line = " ".join(part.strip() for part in message.splitlines())
        super().__init__(re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", line))


class VideoUnavailableError(RuntimeError):
    """This machine cannot render or encode video. The message says what to install."""


class SurroundingsError(RuntimeError):
    """The machine, a library or the cluster failed, so there is no result. The message is one line."""


class UnusableSetupError(SurroundingsError, InputError):
    """A failure of the surroundings that the caller can put right, and may catch as bad input."""


class RenderingError(SurroundingsError, VideoUnavailableError):
    """A failure of the surroundings part of the way through a video."""


def complain(kind: str, message: str) -> None:
    print(f"{kind}: {message}", file=sys.stderr, flush=True)


def choices(wrong: str, known: Iterable[str]) -> str:
    """The end of a message about a wrong name: the nearest known name, or else all of them."""
    names = list(known)
    nearest = difflib.get_close_matches(wrong, names, n=1)
    if nearest:
        return f"did you mean {nearest[0]!r}?"
    return f"choose from {', '.join(map(repr, names))}" if names else "there are none"
