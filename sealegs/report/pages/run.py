"""The report of one run."""

from pathlib import Path

from sealegs.report.figures.run import run_sections
from sealegs.report.pages.page import fill, video_url
from sealegs.report.text import wording
from sealegs.scenarios.loader import to_toml
from sealegs.simulation.record import Record


def run_page(run: Record, video: Path | None) -> str:
    return fill(
        "run.html",
        run=run,
        versions=run.versions,
        verdict=wording.verdict(run.summary),
        warning=wording.deck_warning(run.summary),
        harmful=bool(wording.harm_in_words(run.summary)),
        figures=wording.figures(run.summary),
        footnote=wording.FOOTNOTE,
        video=video_url(video),
        sections=run_sections(run),
        toml=to_toml(run.scenario),
    )
