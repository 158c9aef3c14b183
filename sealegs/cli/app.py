"""The commands. Each imports what it needs when it runs, so that `--help` is instant."""

import typer

from sealegs.cli import campaigns, published, recordings, runs, seas, validation, wiring

app = typer.Typer(
    help="Will this robot, with this controller, do its job on this moving deck, and with how much margin?",
    epilog="Exit status: 0 passed or complete; 1 fell, off task, or a check failed; 2 bad input; 3 crashed.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("list")(runs.list_built_ins)
for _command in (runs.run, runs.plan, runs.render, runs.view, wiring.check, validation.validate):
    app.command()(_command)
app.command()(campaigns.sweep)
app.command(context_settings={"ignore_unknown_options": True})(campaigns.margin)  # its values may be negative
app.command()(campaigns.compare)
app.command()(seas.trial)
app.command()(recordings.inspect)
app.command()(published.download)
