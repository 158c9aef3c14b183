"""The report of a comparison."""

from pathlib import Path

from sealegs.report.figures.comparison import score_section
from sealegs.report.pages.page import render_page, video_url
from sealegs.report.text.comparison import score_table, trial_table
from sealegs.studies.compare.comparing import SuiteResults


def comparison_page(comparison: SuiteResults, video: Path | None) -> str:
    return render_page(
        "comparison.html",
        comparison=comparison,
        scores=score_table(comparison),
        video=video_url(video),
        trials=trial_table(comparison, in_full=True),
        sections=[score_section(comparison)],
    )
