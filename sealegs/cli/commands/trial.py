"""The `trial` command."""

import contextlib
import sys
from pathlib import Path
from typing import Annotated

import typer

from sealegs.cli import options
from sealegs.cli.options import option, overrides
from sealegs.cli.terminal import print_json, print_table, resumable, say
from sealegs.errors import complain

_CONTROLLER = option("NAME", "As for compare; else the scenario's. Repeatable.")
_HEADING = option("RAD", "Where waves come from; else every 30°. Repeatable.")
_RATE = option("R", "Failures an hour, 0.01 to 60; else nine episodes in ten must pass.")
_PERIOD = option("S", "With --rate: a peak period; else they are searched. Repeatable.")
_HOURS = option("H", "With --rate: to simulate for each controller, heading and period.")
_FALLS_ONLY = typer.Option("--falls-only", help="With --rate: going off task is no failure.")
_CLIMATE = option("FILE", "With --rate: waves at a site, for the share of workable time.")
_EPISODES = option("N", "Without --rate: at most, for each controller and heading; else 48.")
_HIGHEST = option("M", "The highest sea to try; else as the deck's tilt allows.")


def trial(
    scenario: options.ScenarioName,
    out: options.ResumableOut,
    controller: Annotated[list[str] | None, _CONTROLLER] = None,
    heading: Annotated[list[float] | None, _HEADING] = None,
    rate: Annotated[float | None, _RATE] = None,
    period: Annotated[list[float] | None, _PERIOD] = None,
    hours: Annotated[float | None, _HOURS] = None,
    falls_only: Annotated[bool, _FALLS_ONLY] = False,
    climate: Annotated[Path | None, _CLIMATE] = None,
    episodes: Annotated[int | None, _EPISODES] = None,
    highest: Annotated[float | None, _HIGHEST] = None,
    no_video: options.NoVideo = False,
    settings: options.Settings = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Find the highest sea in which the robot does its job, by heading."""
    from sealegs.api.folders import REPORT
    from sealegs.api.trial import add_failure_video, save_trial
    from sealegs.report.text import trial as words
    from sealegs.report.text import trial_tables as tables
    from sealegs.report.text.trial_inputs import settings_line
    from sealegs.studies.trial.sea_trial import TrialOptions, sea_trial

    chosen = TrialOptions(
        controller or (), heading or (), rate, period or (), hours, falls_only, climate, episodes, highest
    )

    stdout = sys.stdout  # `resumable` sends whatever is printed to standard error
    with resumable(out):
        found = sea_trial(scenario, overrides(settings), chosen, out, jobs, scheduler)
        record = words.trial_record(found)
        save_trial(found, out)
        if not json:  # before the video, which can take a minute
            with contextlib.redirect_stdout(stdout):
                for line in (*record["headlines"], words.conditions(found), settings_line(found)):
                    say(line)
                for table in (
                    tables.limit_table,
                    tables.motion_table,
                    tables.standing_table,
                    tables.operability_table,
                ):
                    print_table(table(found))
        if not no_video:
            add_failure_video(found, out)
    if json:
        print_json(record | {"folder": str(out)})
    else:
        say(f"Report: {out / REPORT}")
    for note in found.climate.notes if found.climate else ():
        complain("note", f"{climate}: {note}")
    for caveat in record["warnings"]:
        complain("warning", caveat)
