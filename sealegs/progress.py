"""Report the progress of long work to whoever is listening. The library itself prints nothing."""

import contextlib
import contextvars
from collections.abc import Callable, Iterator

Progress = Callable[[float], object]  # is told the share of the work done
Listener = Callable[[str], contextlib.AbstractContextManager[Progress]]

_listener: contextvars.ContextVar[Listener | None] = contextvars.ContextVar("listener", default=None)


def stage(title: str) -> contextlib.AbstractContextManager[Progress]:
    """One piece of work."""
    listener = _listener.get()
    return listener(title) if listener else contextlib.nullcontext(lambda _: None)


@contextlib.contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
