"""The `check` command."""

from sealegs.cli.options import Jobs, Json, Out, ScenarioName, Settings, overrides
from sealegs.cli.terminal import finish, print_json, print_table, say, working


def check(
    scenario: ScenarioName, settings: Settings = None, out: Out = None, jobs: Jobs = None, json: Json = False
) -> None:
    """Is the policy wired correctly? Map its response on a still deck, and try the usual mistakes."""
    from sealegs.report.pages import check as page
    from sealegs.scenarios.loader import load
    from sealegs.storage import claim_folder, fresh_folder
    from sealegs.studies.check import checking

    loaded = load(scenario, overrides(settings))
    folder = out or fresh_folder(f"check-{loaded.name}")
    claim_folder(folder, page.INDEX)
    with working():
        result = checking.check(loaded, jobs)
        report = page.save_check(result, folder)
    if json:
        print_json(result.record() | {"folder": str(folder)})
    else:
        print_table(page.response_table(result.behaviour), right=(1, 2, 3))
        for symptom in result.behaviour.symptoms:
            say(f"{'Doubtful' if symptom.doubtful else 'Worth knowing'}: {symptom.words}.")
        say(page.headline(result), good=result.passed)
        for line in page.cure_lines(result) or [page.BLIND_SPOTS]:
            say(line)
        say(f"Report: {report}")
    finish(result.passed)
