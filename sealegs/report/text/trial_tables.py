"""A trial's findings as tables, for the terminal and the report alike."""

import calendar
from collections import Counter

import numpy as np

from sealegs.report.text.trial_terms import (
    CRITERIA,
    degrees,
    facing_in_words,
    height_in_words,
    interval_in_words,
    label,
)
from sealegs.report.text.wording import number
from sealegs.studies.runner.rows import Row, failure_kind
from sealegs.studies.trial.findings import Entry, Findings, capped
from sealegs.studies.trial.sea_conditions import exposure

Rows = list[list[str]]
_WHERE = ("Controller", "From", "Period [s]", "Facing")


def limit_table(found: Findings, every_period: bool = False) -> Rows:
    """Return a table of the limits at each heading's worst period, or at every period."""
    header = [*_WHERE, "Limit [m]", "95% interval [m]", "Basis", "Hours", "Failures", "Falls"]
    limits = found.limits if every_period else found.worst_periods()
    return [[*header, "Ship's limit [m]", "Set by", "First"], *(_limit_row(found, limit) for limit in limits)]


def _limit_row(found: Findings, limit: Entry) -> list[str]:
    first = "unknown" if limit["significant_height"] is None else "robot"
    return [
        *_where(found, limit),
        height_in_words(limit),
        interval_in_words(limit),
        limit["basis"],
        f"{limit['hours']:.2f}",
        str(limit["failures"]),
        str(limit["falls"]),
        f"{limit['ship_limit']:.2f}",
        CRITERIA[limit["ship_criterion"]],
        "ship" if limit["ship_limit"] < capped(limit) else first,
    ]


def facing_table(found: Findings) -> Rows:
    """Return a table of the limit at each facing. It is empty unless several were tried."""
    rows = [
        [
            *_where(found, limit),
            height_in_words(limit),
            interval_in_words(limit),
            f"{limit['hours']:.2f}",
            str(limit["failures"]),
        ]
        for limit in found.facings
    ]
    return [[*_WHERE, "Limit [m]", "95% interval [m]", "Hours", "Failures"], *rows] if rows else []


def standing_table(found: Findings) -> Rows:
    """Return a table of the robot's and a person's interruptions. It is empty unless the job is to stand."""
    keys = ("interruptions_height", "interruptions_per_minute", "person_interruptions_per_minute")
    rows = [
        [*_where(found, limit), *(f"{limit[key]:.2f}" for key in keys)]
        for limit in found.worst_periods()
        if limit.get(keys[0])
    ]
    header = [*_WHERE, "Sea [m]", "Robot's interruptions a minute", "A person's"]
    return [header, *rows] if rows else []


def operability_table(found: Findings) -> Rows:
    header = ["Workable time", "Interval", "Outside the periods tried", "With the ship's limits"]
    rows = [
        [
            label(found, entry["controller"]),
            degrees(entry["heading"]),
            f"{entry['share']:.1%}",
            f"{entry['low']:.1%} to {entry['high']:.1%}",
            f"{entry['outside']:.1%}",
            f"{entry['share_with_ship']:.1%}",
        ]
        for entry in found.operability
    ]
    return [["Controller", "From", *header], *rows] if rows else []


def month_table(found: Findings) -> Rows:
    entries = [entry for entry in found.operability if entry["months"]]
    if not entries:
        return []
    months = [calendar.month_abbr[month["month"]] for month in entries[0]["months"]]
    rows = [
        [
            label(found, entry["controller"]),
            degrees(entry["heading"]),
            kind,
            *(f"{month[key]:.0%}" for month in entry["months"]),
        ]
        for entry in entries
        for key, kind in (("share", "workable"), ("outside", "outside the periods tried"))
        if key == "share" or entry["outside"] >= 0.005
    ]
    return [["Controller", "From", "Time", *months], *rows]


def motion_table(found: Findings) -> Rows:
    header = [*_WHERE, "Sea [m]", "Roll [°]", "Pitch [°]", "Fore-aft [m/s²]"]
    rows = [[*header, "Across [m/s²]", "Vertical [m/s²]", "A person's limit [m]"]]
    for limit in found.worst_periods():
        deck = found.deck_of(limit)
        beyond = limit["significant_height"] is None
        height = capped(limit)
        figures = (f"{height * value:.2f}" for value in (*np.degrees(deck.tilt), *deck.accelerations))
        rows.append(
            [*_where(found, limit), f"{height:g}" + "+" * beyond, *figures, number(deck.person_limit)]
        )
    return rows


def cause(row: Row) -> str:
    if row["deck_followed"] != 1:
        return "no result"
    if row["outcome"] == "fell" and row["failure_time"] < row["fall_time"]:
        return "off task, and later fell"
    return "fell: " * (row["outcome"] == "fell") + failure_kind(row["fall_cause"], row["off_task_reason"])


def cause_table(found: Findings) -> Rows:
    rows = {name: found.rows(name) for name in found.controllers}
    counts = [Counter(cause(row) for row in own if exposure(row, 0.0, False)[1]) for own in rows.values()]
    kinds = [kind for kind, _ in sum(counts, Counter()).most_common()]
    return [
        ["Cause", *(label(found, name) for name in rows)],
        *([kind, *(str(count[kind]) for count in counts)] for kind in kinds),
        ["of episodes", *(str(len(own)) for own in rows.values())],
    ]


def _where(found: Findings, limit: Entry) -> list[str]:
    return [
        label(found, limit["controller"]),
        degrees(limit["heading"]),
        f"{limit['peak_period']:g}",
        facing_in_words(limit["facing"]),
    ]
