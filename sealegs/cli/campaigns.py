"""The commands that run many episodes: sweep, margin and compare."""

import dataclasses
from typing import Annotated

import typer

from sealegs.cli.options import (
    Jobs,
    Json,
    NoVideo,
    Out,
    ResumableOut,
    ScenarioName,
    Scheduler,
    Settings,
    key_and_text,
    overrides,
)
from sealegs.cli.terminal import print_json, print_table, resumable, say, showing_progress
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
    from sealegs.report.text import wording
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
        say(wording.success_rate(totals))
        if totals["failures"]:
            print_table(
                [("Failures", ""), *((f"  {cause}", str(n)) for cause, n in totals["failures"].items())], [1]
            )
            shares = ((f"  {key}", f"{share:.0%}") for key, share in totals["influence"].items())
            print_table([("Variance explained", ""), *shares], [1])
        say(f"Report: {out / REPORT}")
    for caveat in wording.sweep_caveats(totals, result.results):
        complain("warning", caveat)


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
    from sealegs.studies import margin as margins

    with showing_progress():
        loaded = load(scenario, overrides(settings))
        result = margins.margin(
            loaded, key, safe, unsafe, tolerance=tolerance, jobs=jobs, scheduler=scheduler
        )
    if json:
        print_json(dataclasses.asdict(result))
    else:
        say(
            f"{loaded.name}: passes at {key} = {result.margin:.12g}; "
            f"fails at {result.falls_at:.12g} ({result.fall_cause})"
        )
    if result.error:
        complain("controller error", result.error)


def compare(
    controllers: Annotated[
        list[str],
        typer.Argument(
            metavar="CONTROLLER...",
            help="A built-in, a policy file or file.py:Factory; add @measured or @none.",
        ),
    ],
    suite: Annotated[
        str, typer.Option(metavar="NAME", help="2; 1, the earlier one; or humanoid, for 3-D.")
    ] = "2",
    out: Out = None,
    no_video: NoVideo = False,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    json: Json = False,
) -> None:
    """Score controllers on a fixed suite, side by side."""
    from sealegs.api.compare import INDEX, save_comparison
    from sealegs.api.folders import REPORT
    from sealegs.report.text.comparison import score_table, trial_table
    from sealegs.storage import check_output_folder, unused_folder
    from sealegs.studies.compare.comparing import run_suite

    folder = out or unused_folder("comparison")
    check_output_folder(folder, INDEX)
    with showing_progress():
        result = run_suite(controllers, suite, overrides(settings), jobs, scheduler)
        save_comparison(result, folder, video=not no_video)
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
