"""The tables, report and video of a sea trial, and their folder."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from sealegs.api.run import simulate
from sealegs.models.sea.keys import Criteria
from sealegs.report.figures.panels import save_picture
from sealegs.report.figures.trial import by_period, polar, rates
from sealegs.report.figures.vessel import position_section
from sealegs.report.pages.page import fill, video_url
from sealegs.report.text import trial as words
from sealegs.report.text.wording import as_sentences
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import FORMAT_VERSION
from sealegs.simulation.summary import provenance
from sealegs.storage import csv_line, read_index, staged, to_json, write_text
from sealegs.studies.runner.rows import Row
from sealegs.studies.trial.findings import Findings
from sealegs.studies.trial.sea_conditions import SeaCondition, exposure, is_fall
from sealegs.studies.trial.sea_trial import INDEX
from sealegs.video.render import Framing, render_if_possible

REPORT = "report.html"
VIDEO = "video.mp4"
OPERABILITY = "operability.csv"

_BEFORE, _AFTER = 7.0, 3.0  # s of video around the failure


def record_of(found: Findings) -> dict[str, Any]:
    """What trial.json and `--json` hold."""
    return {
        "limits": found.limits,
        "operability": found.operability,
        "headlines": [words.headline(found, name) for name in found.controllers],
        "conditions": found.conditions(),
        "warnings": words.caveats(found),
    }


def save_trial(found: Findings, folder: Path, video: bool, saved: Callable[[], None] = lambda: None) -> Path:
    """`saved` is called once all but the video is, since that can take a minute."""
    sea = found.scenario.deck.sea
    record = record_of(found)
    failure = representative_failure(found)
    assert sea
    rerun = failure and f"sealegs run {shlex.quote(str(failure[0].folder))} --episode {failure[1]['episode']}"
    chart = polar(found)
    page: dict[str, Any] = {
        "found": found,
        "versions": provenance()["versions"],
        "record": record,
        "words": words,
        "periods": by_period(found),
        "chart": chart,
        "rates": rates(found),
        "station": position_section(found.vessel, sea.position, found.scenario.deck.outline),
        "criteria": sea.criteria or Criteria(),
        "climate": found.climate
        and as_sentences([f"the climate is {found.climate.name}", *found.climate.notes]),
        "failure": failure and _in_words(*failure),
        "rerun": rerun,
    }
    index = read_index(folder / INDEX, "trial", FORMAT_VERSION)
    with staged(folder, last=INDEX, outdated=[VIDEO, OPERABILITY]) as stage:
        _write_table(stage / "limits.csv", [limit | record["conditions"] for limit in found.limits])
        if found.climate:
            shared = {"climate": found.climate.name, "rate": found.rate} | record["conditions"]
            _write_table(stage / OPERABILITY, [row | shared for row in _by_month(record["operability"])])
        write_text(stage / INDEX, to_json(index | provenance() | record | {"rerun": rerun}))
        write_text(stage / REPORT, fill("trial.html", video=None, **page))
        shown = page["periods"][0] if page["periods"] and len(found.headings) == 1 else chart
        save_picture(shown.panels[0].figure, stage / "limits.png")
    saved()
    if video and failure and _film(*failure, found.falls_only, folder / VIDEO):
        with staged(folder) as stage:
            write_text(stage / REPORT, fill("trial.html", video=video_url(folder / VIDEO), **page))
    return folder / REPORT


def _write_table(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    write_text(path, "".join(map(csv_line, [rows[0], *(row.values() for row in rows)])))


def _by_month(entries: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """A row for all the time, and one for each month."""
    return [
        {"controller": entry["controller"], "heading": entry["heading"], "month": "all"}
        | {key: value for key, value in part.items() if key != "months"}
        for entry in entries
        for part in (entry, *entry["months"])
    ]


def _in_words(condition: SeaCondition, row: Row) -> str:
    sea = f"{row['height']:.3g} m from {words.degrees(condition.heading)} at {condition.period:g} s"
    return f"{words.short_name(condition.controller)}, in {sea}: {words.cause(row)}"


def _film(condition: SeaCondition, row: Row, falls_only: bool, path: Path) -> Path | None:
    """The episode is run only as far as is shown."""
    scenario = condition.campaign.episode(row["episode"])
    time = exposure(row, 0.0, falls_only)[0]
    run = simulate(load(scenario, {"duration": min(scenario.duration, time + _AFTER)}))
    return render_if_possible([run], path, framing=Framing(max(0.0, run.summary.time - _BEFORE - _AFTER)))


def representative_failure(found: Findings) -> tuple[SeaCondition, Row] | None:
    """One little past a low limit, soon in its episode, and a fall if there is one.

    An error is not run again in this process.
    """
    failures = []
    for i, (condition, limit) in enumerate(zip(found.sea_conditions, found.limits, strict=True)):
        height = limit["significant_height"]
        worst = found.lowest(condition.controller)
        lowest = worst["highest_tried" if worst["significant_height"] is None else "significant_height"]
        for j, row in enumerate(condition.rows):
            time, failed = exposure(row, 0.0, found.falls_only)
            if failed and not row["error"] and height is not None and row["height"] >= height:
                stayed_up = not is_fall(row, found.falls_only)
                failures.append((row["height"] / max(lowest, 0.01) + time / 600 + 0.3 * stayed_up, i, j))
    if not failures:
        return None
    _, i, j = min(failures)
    return found.sea_conditions[i], found.sea_conditions[i].rows[j]
