"""The `trial` command."""

import contextlib
import sys
from pathlib import Path
from typing import Annotated

import typer

from sealegs.cli.options import (
    Jobs,
    Json,
    NoVideo,
    ResumableOut,
    ScenarioName,
    Scheduler,
    Settings,
    overrides,
)
from sealegs.cli.terminal import print_json, print_table, resumable, say
from sealegs.errors import complain


def trial(
    scenario: ScenarioName,
    out: ResumableOut,
    controller: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="As for compare; else the scenario's. Repeatable."),
    ] = None,
    heading: Annotated[
        list[float] | None,
        typer.Option(metavar="RAD", help="Where waves come from; else 0 to π in seven. Repeatable."),
    ] = None,
    rate: Annotated[
        float | None,
        typer.Option(metavar="R", help="Failures an hour, 0.01 to 60; else nine episodes in ten must pass."),
    ] = None,
    period: Annotated[
        list[float] | None,
        typer.Option(metavar="S", help="With --rate: a peak period; else they are searched. Repeatable."),
    ] = None,
    hours: Annotated[
        float | None,
        typer.Option(metavar="H", help="With --rate: to simulate for each controller, heading and period."),
    ] = None,
    falls_only: Annotated[
        bool, typer.Option("--falls-only", help="With --rate: going off task is no failure.")
    ] = False,
    climate: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="With --rate: waves at a site, for the share of workable time."),
    ] = None,
    episodes: Annotated[
        int | None,
        typer.Option(metavar="N", help="Without --rate: at most, for each controller and heading; else 48."),
    ] = None,
    highest: Annotated[
        float | None,
        typer.Option(metavar="M", help="The highest sea to try; else as the deck's tilt allows."),
    ] = None,
    no_video: NoVideo = False,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    json: Json = False,
) -> None:
    """Find the highest sea in which the robot does its job, by heading."""
    from sealegs.api.folders import REPORT
    from sealegs.api.trial import add_failure_video, save_trial
    from sealegs.report.text import trial as words
    from sealegs.studies.trial.sea_trial import TrialOptions, sea_trial

    options = TrialOptions(
        controller or (), heading or (), rate, period or (), hours, falls_only, climate, episodes, highest
    )

    stdout = sys.stdout  # `resumable` sends whatever is printed to standard error
    with resumable(out):
        found = sea_trial(scenario, overrides(settings), options, out, jobs, scheduler)
        record = words.trial_record(found)
        save_trial(found, out)
        if not json:  # before the video, which can take a minute
            with contextlib.redirect_stdout(stdout):
                for line in (*record["headlines"], words.conditions(found)):
                    say(line)
                for table in (words.limit_table, words.standing_table, words.operability_table):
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
