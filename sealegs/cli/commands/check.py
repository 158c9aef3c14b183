"""The `check` command."""

from sealegs.cli.options import Jobs, Json, Out, ScenarioName, Settings, overrides
from sealegs.cli.terminal import exit_unless, print_json, print_table, say, showing_progress


def check(
    scenario: ScenarioName, settings: Settings = None, out: Out = None, jobs: Jobs = None, json: Json = False
) -> None:
    """Is the policy wired correctly? Map its response on a still deck, and try the usual mistakes."""
    from sealegs.api import check as api
    from sealegs.api.folders import REPORT
    from sealegs.report.text import check as words
    from sealegs.scenarios.loader import load
    from sealegs.storage import unused_folder

    loaded = load(scenario, overrides(settings))
    folder = out or unused_folder(f"check-{loaded.name}")
    with showing_progress():
        result = api.check(loaded, folder, jobs)
    if json:
        print_json(result.record() | {"folder": str(folder)})
    else:
        print_table(words.response_table(result.diagnosis), right=(1, 2, 3))
        for finding in result.diagnosis.findings:
            say(f"{'Doubtful' if finding.doubtful else 'Worth knowing'}: {finding.words}.")
        say(words.headline(result), good=result.passed)
        for line in words.cure_lines(result) or [words.BLIND_SPOTS]:
            say(line)
        say(f"Report: {folder / REPORT}")
    exit_unless(result.passed)
