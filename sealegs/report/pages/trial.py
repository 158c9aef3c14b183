"""The report of a sea trial."""

from pathlib import Path

from sealegs.models.sea.keys import Criteria
from sealegs.report.figures.trial import heading_section, period_sections, rate_section
from sealegs.report.figures.vessel import position_section
from sealegs.report.pages.page import render_page, video_url
from sealegs.report.text import trial as words
from sealegs.report.text import trial_inputs, trial_tables
from sealegs.report.text.wording import as_sentences
from sealegs.sources import fingerprint
from sealegs.studies.trial.findings import Findings, representative_failure


def trial_page(found: Findings, video: Path | None) -> str:
    sea = found.scenario.deck.sea
    assert sea
    climate = found.climate
    failure = representative_failure(found)
    return render_page(
        "trial.html",
        found=found,
        record=words.trial_record(found),
        words=words,
        tables=trial_tables,
        inputs=trial_inputs,
        fingerprint=fingerprint(),
        periods=period_sections(found),
        chart=heading_section(found),
        rates=rate_section(found),
        position=position_section(found.vessel, sea.position, found.scenario.deck.outline),
        criteria=sea.criteria or Criteria(),
        climate=climate and as_sentences([f"the climate is {climate.name}", *climate.notes]),
        failure=failure and words.failure_in_words(found, *failure),
        rerun=words.failure_command(found),
        video=video_url(video),
    )
