"""The `sweep` command."""

from typing import Annotated

import typer

from sealegs.cli.options import (
    Jobs,
    Json,
    ResumableOut,
    ScenarioName,
    Scheduler,
    Settings,
    key_and_text,
    overrides,
)
from sealegs.cli.terminal import print_json, print_table, resumable, say
from sealegs.errors import InputError, complain


def sweep(
    scenario: ScenarioName,
    out: ResumableOut,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES", help="LOW:HIGH:N, or a,b,c, or LOW:HIGH with --samples. Repeatable."
        ),
    ] = None,
    samples: Annotated[int | None, typer.Option(metavar="N", help="Draw at random; else a grid.")] = None,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    json: Json = False,
) -> None:
    """Run a grid or random samples, and map where the robot passes."""
    from sealegs.api import sweep as api
    from sealegs.api.folders import REPORT
    from sealegs.report.text import sweep as words
    from sealegs.scenarios.loader import load
    from sealegs.studies.sweep.statistics import overview

    varied: dict[str, str] = {}
    for key, text in (key_and_text("--vary", entry) for entry in vary or ()):
        if key in varied:
            raise InputError(f"--vary names {key} twice")
        varied[key] = text
    with resumable(out):
        loaded = load(scenario, overrides(settings))
        result = api.sweep(loaded, varied, out, samples=samples, jobs=jobs, scheduler=scheduler)
    totals = overview(result)
    if json:
        print_json(totals | {"folder": str(out)})
    else:
        say(words.success_rate(totals))
        if totals["failures"]:
            print_table(
                [("Failures", ""), *((f"  {cause}", str(n)) for cause, n in totals["failures"].items())], [1]
            )
            shares = ((f"  {key}", f"{share:.0%}") for key, share in totals["influence"].items())
            print_table([("Variance explained", ""), *shares], [1])
        say(f"Report: {out / REPORT}")
    for caveat in words.sweep_caveats(totals, result.results):
        complain("warning", caveat)
