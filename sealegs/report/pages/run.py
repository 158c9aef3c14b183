"""The report of one run."""

from pathlib import Path

from sealegs.report.figures.run import run_sections
from sealegs.report.pages.page import render_page, video_url
from sealegs.report.text import run as words
from sealegs.scenarios.loader import to_toml
from sealegs.simulation.record import Record


def run_page(run: Record, video: Path | None) -> str:
    return render_page(
        "run.html",
        run=run,
        versions=run.versions,
        verdict=words.verdict(run.summary),
        warning=words.deck_warning(run.summary),
        harmful=bool(words.harm_in_words(run.summary)),
        metrics=words.metric_rows(run.summary),
        footnote=words.FOOTNOTE,
        video=video_url(video),
        sections=run_sections(run),
        toml=to_toml(run.scenario),
    )
