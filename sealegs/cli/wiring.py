"""The `check` command."""

from sealegs.cli.options import Jobs, Json, Out, ScenarioName, Settings, overrides
from sealegs.cli.terminal import exit_unless, print_json, print_table, say, showing_progress


def check(
    scenario: ScenarioName, settings: Settings = None, out: Out = None, jobs: Jobs = None, json: Json = False
) -> None:
    """Is the policy wired correctly? Map its response on a still deck, and try the usual mistakes."""
    from sealegs.report.pages import check as page
    from sealegs.scenarios.loader import load
    from sealegs.storage import check_output_folder, unused_folder
    from sealegs.studies.check import checking

    loaded = load(scenario, overrides(settings))
    folder = out or unused_folder(f"check-{loaded.name}")
    check_output_folder(folder, page.INDEX)
    with showing_progress():
        result = checking.check(loaded, jobs)
        report = page.save_check(result, folder)
    if json:
        print_json(result.record() | {"folder": str(folder)})
    else:
        print_table(page.response_table(result.diagnosis), right=(1, 2, 3))
        for finding in result.diagnosis.findings:
            say(f"{'Doubtful' if finding.doubtful else 'Worth knowing'}: {finding.words}.")
        say(page.headline(result), good=result.passed)
        for line in page.cure_lines(result) or [page.BLIND_SPOTS]:
            say(line)
        say(f"Report: {report}")
    exit_unless(result.passed)
