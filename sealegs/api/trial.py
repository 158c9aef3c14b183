"""Run a sea trial, and save its tables, report and video."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sealegs.api.arguments import as_list
from sealegs.api.folders import REPORT, VIDEO, save_report
from sealegs.api.run import simulate
from sealegs.report.figures.panels import save_picture
from sealegs.report.figures.trial import limits_figure
from sealegs.report.pages.trial import trial_page
from sealegs.report.text.trial import failure_command, trial_record
from sealegs.scenarios.loader import Source, load
from sealegs.scenarios.schema import FORMAT_VERSION
from sealegs.simulation.summary import provenance
from sealegs.storage import PathLike, read_index, staged, to_json, write_csv, write_text
from sealegs.studies.trial.findings import Findings, representative_failure
from sealegs.studies.trial.sea_conditions import exposure
from sealegs.studies.trial.sea_trial import INDEX, TrialOptions, sea_trial
from sealegs.video.render import VideoOptions, render_if_possible

_OPERABILITY = "operability.csv"
_BEFORE = 7.0  # s of video before the failure
_AFTER = 3.0  # s of video after it


@dataclass(frozen=True)
class Trial:
    """A trial holds the operating limits that `trial` found. docs/trials.md defines its entries' keys."""

    folder: Path
    headlines: list[str]
    limits: list[dict[str, Any]] = field(repr=False)
    operability: list[dict[str, Any]] = field(repr=False)
    conditions: dict[str, Any] = field(repr=False)
    warnings: list[str] = field(repr=False)
    facings: list[dict[str, Any]] = field(default_factory=list, repr=False)
    settings: dict[str, Any] = field(default_factory=dict, repr=False)
    digests: dict[str, str] = field(default_factory=dict, repr=False)
    assumptions: list[str] = field(default_factory=list, repr=False)


def trial(
    scenario: Source,
    out: PathLike,
    *,
    controllers: Sequence[str] = (),
    headings: Sequence[float] = (),
    rate: float | None = None,
    periods: Sequence[float] = (),
    hours: float | None = None,
    falls_only: bool = False,
    climate: PathLike | None = None,
    episodes: int | None = None,
    highest: float | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    video: bool = True,
) -> Trial:
    """Find the highest sea in which each controller does the scenario's job. The same call resumes."""
    options = TrialOptions(
        as_list("controllers", controllers, str),
        as_list("headings", headings, float),
        rate,
        as_list("periods", periods, float),
        hours,
        falls_only,
        None if climate is None else Path(climate),
        episodes,
        highest,
    )
    found = sea_trial(scenario, overrides or {}, options, Path(out), jobs, scheduler)
    save_trial(found, Path(out))
    if video:
        add_failure_video(found, Path(out))
    result = Trial(Path(out), **trial_record(found))
    for caveat in result.warnings:
        warnings.warn(caveat, stacklevel=2)
    return result


def save_trial(found: Findings, folder: Path) -> None:
    """Save everything but the video, which can take a minute."""
    record = trial_record(found)
    index = read_index(folder / INDEX, "trial", FORMAT_VERSION)
    with staged(folder, last=INDEX, outdated=[VIDEO, _OPERABILITY]) as stage:
        write_csv(stage / "limits.csv", [_limit_row(limit, record["conditions"]) for limit in found.limits])
        if found.climate:
            shared = {"climate": found.climate.name, "rate": found.rate} | record["conditions"]
            write_csv(stage / _OPERABILITY, [row | shared for row in _by_month(found.operability)])
        write_text(stage / INDEX, to_json(index | provenance() | record | {"rerun": failure_command(found)}))
        write_text(stage / REPORT, trial_page(found, None))
        save_picture(limits_figure(found), stage / "limits.png")


def add_failure_video(found: Findings, folder: Path) -> None:
    """Run the representative failure again, only as far as is shown, and embed its video in the report."""
    if not (failure := representative_failure(found)):
        return
    condition, row = failure
    scenario = condition.campaign.episode(row["episode"])
    time, _ = exposure(row, 0.0, found.falls_only)
    run = simulate(load(scenario, {"duration": min(scenario.duration, time + _AFTER)}))
    options = VideoOptions(max(0.0, run.summary.time - _BEFORE - _AFTER))
    if render_if_possible([run], folder / VIDEO, options=options):
        save_report(folder, trial_page(found, folder / VIDEO))


def _limit_row(limit: Mapping[str, Any], conditions: Mapping[str, Any]) -> dict[str, Any]:
    """Return a row of limits.csv, which gains its new columns at the end."""
    first = {key: value for key, value in limit.items() if key not in ("facing", "motion")}
    motion = {f"rms_{key}": value for key, value in limit["motion"].items()}
    return {**first, **conditions, "facing": limit["facing"], **motion}


def _by_month(entries: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Return each entry as a row for all the time, and a row for each month."""
    return [
        {"controller": entry["controller"], "heading": entry["heading"], "month": "all"}
        | {key: value for key, value in part.items() if key != "months"}
        for entry in entries
        for part in (entry, *entry["months"])
    ]
