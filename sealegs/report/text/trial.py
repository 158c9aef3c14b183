"""A trial's findings as sentences: its headlines, its conditions and its warnings."""

from pathlib import Path
from typing import Any

import numpy as np

from sealegs.report.text.trial_inputs import assumptions
from sealegs.report.text.trial_tables import cause
from sealegs.report.text.trial_terms import (
    CRITERIA,
    degrees,
    facing_in_words,
    floored,
    height_in_words,
    interval_in_words,
    label,
    rate_in_words,
)
from sealegs.report.text.wording import harm_caveat, number, place_in_words, rerun_command
from sealegs.scenarios.settings import settings_of
from sealegs.simulation.summary import harmful_passes
from sealegs.studies.runner.rows import Row
from sealegs.studies.trial.findings import Entry, Findings, capped, lowest_of, representative_failure
from sealegs.studies.trial.rate_trial import LONG_EPISODE
from sealegs.studies.trial.route_motion import MUCH, route_points
from sealegs.studies.trial.sea_conditions import SeaCondition, exposure

_CALM = 0.2  # m
_NOTABLY_OUTSIDE = 0.05  # of a climate's time


def trial_record(found: Findings) -> dict[str, Any]:
    """Return the results that trial.json and `--json` hold."""
    return {
        "limits": found.limits,
        "operability": found.operability,
        "headlines": [headline(found, name) for name in found.controllers],
        "conditions": found.conditions(),
        "warnings": caveats(found),
        "facings": found.facings,
        "settings": settings_of(found.scenario),
        "digests": found.inputs.digests,
        "assumptions": assumptions(found),
    }


def headline(found: Findings, controller: str) -> str:
    """Return the advice for one controller, with whatever must be read beside it."""
    rows = found.rows(controller)
    if rows and all(row["error"] for row in rows):
        error = min(rows, key=lambda row: row["height"])["error"].splitlines()[-1]
        name = label(found, controller)
        return f"There is no limit for {name}, since every episode ended in an error: {error}"
    sentences = [_advice(found, controller)]
    limit = found.lowest(controller)
    best = found.best_facing(limit)
    if best and limit["significant_height"]:
        sentences.append(_best_facing(best, limit["significant_height"]))
    if found.tested[controller].scenario.robot.model != found.scenario.robot.model:
        sentences.append(f"That is on {limit['robot']}, and not on {Path(found.scenario.robot.model).name}.")
    if off_task := _off_task_passes(found, controller):
        job = found.scenario.gait.describe()
        sentences.append(f"That counts only falls, and is no limit for {job}: it was off task {off_task}.")
    return " ".join(sentences)


def _best_facing(best: Entry, worst: float) -> str:
    if capped(best) <= worst:
        return "These hours do not tell the facings apart."
    facing = facing_in_words(best["facing"])
    where = (
        f"best there facing {facing}, with a limit of {height_in_words(best)} m ({interval_in_words(best)})"
    )
    return (
        f"It does {where}." if best["low"] > worst else f"It may do {where}, but these hours leave that open."
    )


def _off_task_passes(found: Findings, controller: str) -> str | None:
    """Say how often a robot left its task in the episodes that count as passes because it stayed up."""
    passes = [row for row in found.rows(controller) if not exposure(row, 0.0, found.falls_only)[1]]
    if not (strays := [row for row in passes if row["passed"] != 1]):
        return None
    lowest = min(strays, key=lambda row: row["height"])
    return (
        f"in {len(strays)} of the {len(passes)} episodes without a fall, from a sea of "
        f"{lowest['height']:.2g} m ({lowest['off_task_reason']})"
    )


def _advice(found: Findings, controller: str) -> str:
    """Return one sentence that an operator can act on. It gives the low end of the lowest interval."""
    limit = found.lowest(controller)
    own = found.of(controller)
    name = label(found, controller)
    height = limit["significant_height"]
    safe = min(each["low"] for each in own)
    rate = rate_in_words(found)
    sea = f"waves from {degrees(limit['heading'])} with a peak period of {limit['peak_period']:g} s"
    if limit["facing"] is not None:
        sea += f", facing {facing_in_words(limit['facing'])}"
    where = f"in {sea}" + (", the worst of those tried" if len(own) > 1 or found.best_facing(limit) else "")
    if height == 0 and limit["high"] is not None and limit["high"] < 0.1 * limit["highest_tried"]:
        exceeds = f"it exceeds {rate} even in seas of {limit['high']:.2g} m"
        if limit["high"] <= _CALM:
            return f"Do not use {name} for this job: {exceeds}, a near calm."
        return f"Try {name} again with a smaller highest sea: {exceeds}, and hardly any lower were tried."
    top = limit["highest_tried"]
    estimate = f"no limit was found up to {top:g} m" if height is None else f"its limit is {height:.2f} m"
    if not safe:
        return (
            f"Run a longer trial before relying on {name}: {estimate} {where}, but no height is yet shown to "
            f"keep it within {rate}."
        )
    if (loosest := min(own, key=lambda each: each["low"]))["low"] < limit["low"]:
        other = f"{degrees(loosest['heading'])} at {loosest['peak_period']:g} s"
        where += f"; the height to keep under is that of waves from {other}, whose limit is less well known"
    ship = min(own, key=lambda each: each["ship_limit"])
    if ship["ship_limit"] < safe:
        return (
            f"Keep {name} to seas under {floored(ship['ship_limit'])} m, where the ship gives up first, "
            f"by {CRITERIA[ship['ship_criterion']]}; the robot keeps within {rate} up to {floored(safe)} m, "
            f"and {estimate} {where}."
        )
    return f"Keep {name} to seas under {floored(safe)} m to stay within {rate}: {estimate} {where}."


def conditions(found: Findings) -> str:
    facts = found.conditions()
    periods = sorted({condition.period for condition in found.sea_conditions})
    span = f"{periods[0]:g}" + f" to {periods[-1]:g}" * (len(periods) > 1)
    criterion = ("" if found.by_rate else "nine passes in ten, which is ") + rate_in_words(found)
    robots = {label(found, limit["controller"]): limit["robot"] for limit in found.limits}
    robot = ", ".join(f"{robot} for {name}" for name, robot in robots.items())
    if len(set(robots.values())) == 1:
        robot = found.limits[0]["robot"]
    return (
        f"Heights are significant wave heights, for {criterion}. The robot is {robot}. "
        f"The job is {facts['job']}, in episodes of "
        f"{facts['duration']:g} s, on {facts['hardware']} hardware at a friction of {facts['friction']:g}. "
        f"The vessel is {facts['vessel']} at {facts['ship_speed']:g} m/s, with the robot "
        f"{place_in_words(facts['position'])}. The peak period is {span} s, the spreading "
        f"{facts['spreading']:g} rad, and gamma {facts['gamma']:g}."
    )


def failure_in_words(found: Findings, condition: SeaCondition, row: Row) -> str:
    sea = f"{row['height']:.3g} m from {degrees(condition.heading)} at {condition.period:g} s"
    return f"{label(found, condition.controller)}, in {sea}: {cause(row)}"


def failure_command(found: Findings) -> str | None:
    """Return the command that runs the representative failure again, if there is one."""
    if not (failure := representative_failure(found)):
        return None
    condition, row = failure
    return rerun_command(condition.folder, row["episode"])


def caveats(found: Findings) -> list[str]:
    """Return warnings on the scenario, on too few hours, and on failures that the sea did not cause."""
    rows = [row for name in found.controllers for row in found.rows(name)]
    lines = [*found.cautions, *_route_caveats(found)]
    duration = found.conditions()["duration"]
    if found.by_rate and duration < LONG_EPISODE / 2:
        lines.append(
            f"episodes last {duration:g} s, so a failure that takes longer to build up is not counted"
        )
    for name in found.controllers:
        searches = [each.search for each in found.sea_conditions if each.controller == name and found.by_rate]
        calm = min((search.calm_rate() for search in searches), default=0.0)
        if calm > found.rate and found.lowest(name)["significant_height"] != 0:
            lines.append(
                f"counting alone cannot rule out that {label(found, name)} fails {number(float(calm), 2)} "
                "times an hour even in a calm, so its limit rests on the fitted curve; "
                "more hours would settle that"
            )
        lines += _episode_caveats(found, name)
    if (outside := max((entry["outside"] for entry in found.operability), default=0)) > _NOTABLY_OUTSIDE:
        lines.append(
            f"{outside:.0%} of the climate's time has periods that were not tried, or that the vessel "
            "lacks; none of it counts as workable, so the true shares may be that much higher"
        )
    if strays := sum(row["deck_followed"] == 0 for row in rows):
        lines.append(f"in {strays} episodes the deck did not follow the sea, and they count as failures")
    return lines + harm_caveat(sum(map(harmful_passes, rows)))


def _route_caveats(found: Findings) -> list[str]:
    """Return a warning if the deck moves much differently along the route."""
    limit = lowest_of(found.limits)
    along = found.deck_of(limit).along_route
    point, axis = np.unravel_index(np.abs(along - along[0]).argmax(), along.shape)
    if abs(along[point, axis] - along[0, axis]) <= MUCH * along[0].max():
        return []
    distance = np.linalg.norm(route_points(found.condition_of(limit).campaign.scenario)[point])
    return [
        f"the deck's motion differs along the route: its {('fore-aft', 'lateral', 'vertical')[axis]} "
        f"acceleration is {along[point, axis] / max(along[0, axis], 1e-9):.2g} times as much "
        f"{distance:.0f} m from the start, and the ship's own limits are those of the worst place"
    ]


def _episode_caveats(found: Findings, name: str) -> list[str]:
    rows = found.rows(name)
    lines = []
    if remark := found.tested[name].robot_remark:
        lines.append(f"{label(found, name)} {remark}")
    if off_task := _off_task_passes(found, name):
        lines.append(f"{label(found, name)} did not do its task {off_task}")
    if errors := [row["error"].splitlines()[-1] for row in rows if row["error"]]:
        lines.append(
            f"{len(errors)} episodes of {label(found, name)} were refused or ended in an error, and count as "
            f"failures: {errors[0]}"
        )
    if rows and all(exposure(row, 0.0, found.falls_only)[1] for row in rows):
        lines.append(
            f"{label(found, name)} failed in all {len(rows)} episodes, down to a sea of "
            f"{min(row['height'] for row in rows):.2g} m; `sealegs check` may show why"
        )
    elif found.lowest(name)["significant_height"] == 0:
        lines.append(f"{label(found, name)} fails in the lowest seas too; `sealegs check` may show why")
    return lines
