"""The report of a check."""

from pathlib import Path

from sealegs.report.figures.check import check_sections
from sealegs.report.pages.page import render_page
from sealegs.report.text.check import BLIND_SPOTS, cure_lines, headline, response_table
from sealegs.studies.check.checking import Check


def check_page(check: Check) -> str:
    return render_page(
        "check.html",
        check=check,
        robot=Path(check.scenario.robot.model).name,
        headline=headline(check),
        cures=cure_lines(check),
        table=response_table(check.diagnosis),
        sections=check_sections(check),
        blind_spots=BLIND_SPOTS,
    )
