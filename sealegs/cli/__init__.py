"""The `sealegs` command's way in. It turns every failure into one line and an exit status."""

import atexit
import gc
import os
import sys
import traceback
import warnings

from sealegs.errors import BAD_INPUT, CRASHED, InputError, SurroundingsError, VideoUnavailableError, complain


def main(arguments: list[str] | None = None) -> None:
    # Searching the libraries' objects for cycles, on import and on exit, takes a quarter of a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a terminal that lacks "μ" still gets the figures
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: complain("warning", str(message))
        try:
            from sealegs.cli.app import app  # a broken library must not pass for a fall either

            app(arguments, prog_name="sealegs")
        except Exception as error:
            sys.exit(_report(error))


def _report(error: Exception) -> int:
    if wanted := os.environ.get("SEALEGS_TRACEBACK"):
        traceback.print_exception(error)
    if isinstance(error, SurroundingsError | InputError | VideoUnavailableError):
        complain("error", str(error))
        return CRASHED if isinstance(error, SurroundingsError) else BAD_INPUT
    cause = next(iter(str(error).strip().splitlines()), "")
    where = traceback.extract_tb(error.__traceback__)[-1]
    place = f" in {where.filename}, line {where.lineno}; SEALEGS_TRACEBACK=1 shows more"
    complain("error", f"crashed with {type(error).__name__}: {cause:.200}{'' if wanted else place}")
    return CRASHED
