"""The `sealegs` command. Each command imports what it needs when it runs, so that `--help` is instant."""

import atexit
import gc
import sys
import warnings

import typer

from sealegs.cli import campaigns, published, recordings, runs, validation
from sealegs.cli.terminal import BAD_INPUT, complain
from sealegs.errors import InputError, VideoUnavailableError

app = typer.Typer(
    help="Will this biped, with this controller, do its job on this moving deck, and with how much margin?",
    epilog="Exit status: 0 passed or complete; 1 fell, off task, or a check failed; 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("list")(runs.list_built_ins)
for _command in (runs.run, runs.plan, runs.render, runs.view, validation.validate):
    app.command()(_command)
app.command()(campaigns.sweep)
app.command(context_settings={"ignore_unknown_options": True})(campaigns.margin)  # its values may be negative
app.command()(campaigns.compare)
app.command()(recordings.inspect)
app.command()(published.download)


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
            app(arguments, prog_name="sealegs")
        except (InputError, VideoUnavailableError) as error:
            complain("error", str(error))
            sys.exit(BAD_INPUT)
