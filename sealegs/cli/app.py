"""The `sealegs` command, made of its subcommands."""

import typer

from sealegs.cli.commands.check import check
from sealegs.cli.commands.compare import compare
from sealegs.cli.commands.download import download
from sealegs.cli.commands.inspect import inspect
from sealegs.cli.commands.list import list_built_ins
from sealegs.cli.commands.margin import margin
from sealegs.cli.commands.plan import plan
from sealegs.cli.commands.render import render
from sealegs.cli.commands.run import run
from sealegs.cli.commands.sweep import sweep
from sealegs.cli.commands.trial import trial
from sealegs.cli.commands.validate import validate
from sealegs.cli.commands.view import view

app = typer.Typer(
    help="Will this robot, with this controller, do its job on this moving deck, and with how much margin?",
    epilog="Exit status: 0 passed or complete; 1 fell, off task, or a check failed; 2 bad input; 3 crashed.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("list")(list_built_ins)
for _command in (run, plan, render, view, check, validate, sweep, margin, compare, trial, inspect, download):
    # A margin's values may be negative, and would be taken for options.
    app.command(context_settings={"ignore_unknown_options": _command is margin})(_command)
