"""Check a controller, and save the findings."""

from pathlib import Path

from sealegs.api.folders import REPORT
from sealegs.report.pages.check import check_page
from sealegs.report.text.check import CURED, cured_policy_toml
from sealegs.scenarios.schema import Scenario
from sealegs.storage import check_output_folder, staged, to_json, write_text
from sealegs.studies.check.checking import Check, run_check

_INDEX = "check.json"


def check(scenario: Scenario, folder: Path, jobs: int | None) -> Check:
    check_output_folder(folder, _INDEX)
    result = run_check(scenario, jobs)
    with staged(folder, last=_INDEX, outdated=[CURED]) as stage:
        write_text(stage / _INDEX, to_json(result.record()))
        write_text(stage / REPORT, check_page(result))
        if result.cures:
            write_text(stage / CURED, cured_policy_toml(result.cures[0]))
    return result
