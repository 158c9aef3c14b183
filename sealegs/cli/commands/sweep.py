"""The `sweep` command."""

from typing import Annotated

from sealegs.cli import options
from sealegs.cli.options import key_and_text, option, overrides
from sealegs.cli.terminal import print_json, print_table, resumable, say
from sealegs.errors import InputError, complain

_VARY = "LOW:HIGH:N, or a,b,c, or LOW:HIGH with --samples. Repeatable."


def sweep(
    scenario: options.ScenarioName,
    out: options.ResumableOut,
    vary: Annotated[list[str] | None, option("KEY=VALUES", _VARY)] = None,
    samples: Annotated[int | None, option("N", "Draw at random; else a grid.")] = None,
    settings: options.Settings = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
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
            counts = ((f"  {cause}", str(count)) for cause, count in totals["failures"].items())
            print_table([("Failures", ""), *counts], [1])
            shares = ((f"  {key}", f"{share:.0%}") for key, share in totals["influence"].items())
            print_table([("Variance explained", ""), *shares], [1])
        say(f"Report: {out / REPORT}")
    for caveat in words.sweep_caveats(totals, result.results):
        complain("warning", caveat)
