"""The `run` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from sealegs.cli.options import Json, NoVideo, Out, ScenarioName, Settings, option, overrides
from sealegs.cli.terminal import exit_unless, print_json, print_table, say, showing_progress
from sealegs.errors import complain

if TYPE_CHECKING:
    from sealegs.simulation.summary import Summary


def run(
    scenario: ScenarioName,
    settings: Settings = None,
    out: Out = None,
    no_video: NoVideo = False,
    episode: Annotated[int | None, option("N", "Rerun from the sweep in folder SCENARIO.")] = None,
    json: Json = False,
) -> None:
    """Simulate a scenario, and save its data, report and video."""
    from sealegs.scenarios.loader import load

    if episode is None:
        loaded = load(scenario, overrides(settings))
    else:
        from sealegs.studies.runner.campaign import saved_episode

        with showing_progress():
            loaded = load(saved_episode(Path(scenario), episode), overrides(settings))

    from sealegs.api.run import simulate
    from sealegs.api.run_folder import INDEX, summary_record
    from sealegs.storage import check_output_folder, unused_folder

    check_output_folder(out or unused_folder(loaded.name), INDEX)
    with showing_progress():
        result = simulate(loaded)
        folder = out or unused_folder(loaded.name)
        report = result.save(folder, video=not no_video)
    if json:
        print_json(summary_record(result) | {"folder": str(folder)})
    else:
        print_summary(loaded.name, result.summary)
        say(f"Report: {report}")
    print_problems(result.summary)
    exit_unless(result.summary.passed)


def print_summary(name: str, summary: "Summary") -> None:
    from sealegs.report.text import run as words

    say(f"{name}: {words.verdict(summary)}", good=summary.passed)
    print_table(words.metric_rows(summary))
    if summary.step_error_max is not None:
        say(f"  {words.FOOTNOTE}")


def print_problems(summary: "Summary") -> None:
    from sealegs.report.text.run import deck_warning

    for kind, problem in (("controller error", summary.error), ("warning", deck_warning(summary))):
        if problem:
            complain(kind, problem)
