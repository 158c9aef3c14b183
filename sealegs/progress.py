"""Report progress and notes to whoever is listening. The library itself prints nothing."""

import contextlib
import contextvars
from collections.abc import Callable, Iterable, Iterator

Progress = Callable[[float], object]  # is told the share of the work done
Listener = Callable[[str], contextlib.AbstractContextManager[Progress]]

_listener: contextvars.ContextVar[Listener | None] = contextvars.ContextVar("listener", default=None)
_notes: contextvars.ContextVar[dict[str, None] | None] = contextvars.ContextVar("notes", default=None)


def stage(title: str) -> contextlib.AbstractContextManager[Progress]:
    """Open one piece of work, and give the function that reports the share of it that is done."""
    listener = _listener.get()
    return listener(title) if listener else contextlib.nullcontext(lambda _: None)


@contextlib.contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def note(text: str) -> None:
    """Record something that was assumed, overridden or left out."""
    if (notes := _notes.get()) is not None:
        notes[text] = None


@contextlib.contextmanager
def noting() -> Iterator[Iterable[str]]:
    """Collect this thread's notes, each once."""
    notes: dict[str, None] = {}
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)
        for text in notes:
            note(text)
