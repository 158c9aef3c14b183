"""The `margin` command."""

import dataclasses
from typing import Annotated

import typer

from sealegs.cli.options import Jobs, Json, ScenarioName, Scheduler, Settings, overrides
from sealegs.cli.terminal import print_json, say, showing_progress
from sealegs.errors import complain


def margin(
    scenario: ScenarioName,
    key: Annotated[str, typer.Argument(metavar="KEY", help="A dotted key that takes a number.")],
    safe: Annotated[float, typer.Argument(metavar="SAFE", help="A value at which the robot passes.")],
    unsafe: Annotated[float, typer.Argument(metavar="UNSAFE", help="A value at which it fails.")],
    tolerance: Annotated[float | None, typer.Option(help="Else a thousandth of the range.")] = None,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    json: Json = False,
) -> None:
    """Bisect one key for the boundary between passing and failing."""
    from sealegs.scenarios.loader import load
    from sealegs.studies.margin import margin as bisect

    with showing_progress():
        loaded = load(scenario, overrides(settings))
        result = bisect(loaded, key, safe, unsafe, tolerance=tolerance, jobs=jobs, scheduler=scheduler)
    if json:
        print_json(dataclasses.asdict(result))
    else:
        failure = f"fails at {result.falls_at:.12g} ({result.fall_cause})"
        say(f"{loaded.name}: passes at {key} = {result.margin:.12g}; {failure}")
    if result.error:
        complain("controller error", result.error)
