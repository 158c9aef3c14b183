"""The `compare` command."""

from typing import Annotated

import typer

from sealegs.cli.options import Jobs, Json, NoVideo, Out, Scheduler, Settings, option, overrides
from sealegs.cli.terminal import print_json, print_table, say, showing_progress
from sealegs.errors import complain

_CONTROLLERS = "A built-in, a policy file or file.py:Factory; add @measured or @none."


def compare(
    controllers: Annotated[list[str], typer.Argument(metavar="CONTROLLER...", help=_CONTROLLERS)],
    suite: Annotated[str, option("NAME", "2; 1, the earlier one; or humanoid, for 3-D.")] = "2",
    out: Out = None,
    no_video: NoVideo = False,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    json: Json = False,
) -> None:
    """Score controllers on a fixed suite, side by side."""
    from sealegs.api.compare import compare_and_save
    from sealegs.api.folders import REPORT
    from sealegs.report.text.comparison import score_table, trial_table
    from sealegs.storage import unused_folder

    keys = overrides(settings)
    folder = out or unused_folder("comparison")
    with showing_progress():
        result = compare_and_save(controllers, suite, keys, folder, jobs, scheduler, not no_video)
    if json:
        print_json(result.record() | {"folder": str(folder)})
    else:
        say(f"Suite {result.suite.version}" + (", changed by --set" if settings else ""))
        print_table(score_table(result), right=range(1, len(controllers) + 1))
        print_table(trial_table(result), right=range(1, len(controllers) + 1))
        say(f"Report: {folder / REPORT}")
    for score in result.scores:
        if score.error:
            complain(f"error in {score.controller}", score.error)
