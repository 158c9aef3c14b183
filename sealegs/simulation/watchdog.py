"""Interrupt a Python controller that does not answer."""

import ctypes
import faulthandler
import os
import signal
import sys
import threading
import time
from typing import Any, Self

from sealegs.compiled.cache import compilations
from sealegs.errors import CRASHED

_LOOKS = 5  # in one time limit
_PATIENCE = 2  # time limits, after which a worker gives its process up


class TimeLimit(BaseException):
    """The controller took too long. It is no `Exception`, so the controller's own handlers let it through."""


class Watchdog:
    """A thread that times a controller. Add one to `crossings` on the way in, and one on the way out."""

    expendable = False  # this process is a campaign's worker, and another will take its place

    def __init__(self, limit: float) -> None:
        self.limit = limit
        self.crossings = 0
        self._over = threading.Event()
        self._thread = threading.get_ident()
        self._handler = None

    def __enter__(self) -> Self:
        if hasattr(signal, "pthread_kill") and threading.current_thread() is threading.main_thread():
            self._handler = signal.signal(signal.SIGUSR2, self._on_signal) or signal.SIG_DFL  # type: ignore[assignment]
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()
        return self

    def __exit__(self, *_: Any) -> None:
        self._over.set()
        self._watcher.join()
        if self._handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGUSR2, self._handler)

    def _on_signal(self, *_: Any) -> None:
        if self.crossings % 2:
            raise TimeLimit

    def _watch(self) -> None:
        seen = -1
        since = 0.0
        while True:
            if self.expendable:  # fires if the controller never lets go of the GIL
                faulthandler.dump_traceback_later(
                    (_PATIENCE + 1) * self.limit + 60 * bool(compilations), exit=True
                )
            if self._over.wait(self.limit / _LOOKS):
                break
            if self.crossings != seen or not seen % 2 or compilations or "pdb" in _waiting_in(self._thread):
                seen = self.crossings
                since = time.monotonic()
            elif self.expendable and time.monotonic() - since > _PATIENCE * self.limit:
                os._exit(CRASHED)
            elif time.monotonic() - since > self.limit:
                self._interrupt()
        if self.expendable:
            faulthandler.cancel_dump_traceback_later()

    def _interrupt(self) -> None:
        """Raise `TimeLimit` in the controller.

        A signal also ends a wait, but only the main thread takes one.
        """
        if self._handler is not None:
            signal.pthread_kill(self._thread, signal.SIGUSR2)
        else:
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(self._thread), ctypes.py_object(TimeLimit)
            )


def _waiting_in(thread: int) -> set[str]:
    """The modules on a thread's stack. Someone at a debugger's prompt is no hang."""
    frame = sys._current_frames().get(thread)
    modules = set()
    while frame:
        modules.add(frame.f_globals.get("__name__", ""))
        frame = frame.f_back
    return modules
