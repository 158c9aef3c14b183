"""The report of a sweep."""

from collections.abc import Iterable

import numpy as np

from sealegs.report.figures.sweep import sweep_sections
from sealegs.report.pages.page import render_page
from sealegs.report.text import sweep as words
from sealegs.report.text.wording import number, rerun_command
from sealegs.scenarios.loader import to_toml
from sealegs.studies.runner.result_writer import TRACEBACKS
from sealegs.studies.runner.results import Sweep
from sealegs.studies.sweep.statistics import overview

_MOST_LISTED = 300


def sweep_page(sweep: Sweep, notes: Iterable[str]) -> str:
    totals = overview(sweep)
    results = sweep.results
    campaign = sweep.campaign
    keys = [variable.key for variable in campaign.variation.variables]
    listed = np.argsort(results["passed"] == 1, kind="stable")[:_MOST_LISTED]
    tracebacks = (sweep.folder / TRACEBACKS).glob("*.txt")
    first = min(tracebacks, key=lambda path: (len(path.name), path.name), default=None)
    return render_page(
        "sweep.html",
        versions=sweep.versions,
        scenario=campaign.scenario,
        totals=totals,
        notes=notes,
        sampled=bool(campaign.variation.samples),
        headline=words.success_rate(totals),
        caveats=words.sweep_caveats(totals, results),
        traceback=first and first.read_text(encoding="utf-8"),
        sections=sweep_sections(sweep, totals),
        keys=keys,
        episodes=[
            (
                [results[key][row] for key in keys],
                _outcome(sweep, row),
                rerun_command(sweep.folder.absolute(), results["episode"][row]),
            )
            for row in listed
        ],
        command=rerun_command(sweep.folder.absolute(), "N"),
        toml=to_toml(campaign.scenario),
    )


def _outcome(sweep: Sweep, row: int) -> str:
    outcome, cause, time = (sweep.results[key][row] for key in ("outcome", "fall_cause", "fall_time"))
    if sweep.results["deck_followed"][row] == 0:
        return "deck not followed"
    if outcome == "fell":
        return f"{cause} at {number(time)} s"
    return str(sweep.results["off_task_reason"][row] or outcome)
