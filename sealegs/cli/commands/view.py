"""The `view` command."""

from typing import Annotated

import typer

from sealegs.cli.commands.run import print_problems, print_summary
from sealegs.cli.options import ScenarioName, Settings, overrides
from sealegs.cli.terminal import exit_unless, showing_progress


def view(
    scenario: ScenarioName,
    settings: Settings = None,
    speed: Annotated[float, typer.Option(min=0.001, help="Below 1 is slow motion.")] = 1.0,
    once: Annotated[bool, typer.Option("--once", help="Close after one episode; else it repeats.")] = False,
) -> None:
    """Watch a scenario live in MuJoCo's viewer. Space pauses; double-click and Ctrl-drag push the robot."""
    from sealegs.assembly.experiment import Experiment
    from sealegs.assembly.unused_keys import warn_of_unused_keys
    from sealegs.scenarios.loader import load
    from sealegs.video.viewer import view_live

    loaded = load(scenario, overrides(settings))
    passed = True
    with showing_progress():
        experiment = Experiment(loaded)
    warn_of_unused_keys([experiment])
    for summary in view_live(experiment, speed, once):
        print_summary(loaded.name, summary)
        print_problems(summary)
        passed = summary.passed
    exit_unless(passed)
