"""Results in words, shared by the terminal and the reports."""

import math
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sealegs.arrays import Channels
from sealegs.simulation.summary import (
    DECK_TOLERANCE,
    HARM,
    HARMFUL_IMPACT,
    HARMFUL_OVERRUN,
    Summary,
    harmful_passes,
)

_FIGURES = (  # key, label, factor from SI, unit
    ("steps", "Steps", 1, ""),
    ("interruptions", "Interruptions", 1, ""),
    ("mean_speed", "Mean speed along the deck", 1, "m/s"),
    ("step_period_mean", "Mean step period*", 1, "s"),
    ("step_period_min", "Shortest step", 1, "s"),
    ("step_error_max", "Largest step error*", 1e3, "mm"),
    ("x_sc_error_max", "Largest pre-impact error in x_SC*", 1e3, "mm"),
    ("momentum_error_max", "Largest pre-impact error in L_S*", 1, "kg·m²/s"),
    ("com_height_error_max", "Largest CoM height error*", 1e3, "mm"),
    ("slip_max", "Largest slip in one stance", 1e3, "mm"),
    ("impact_max", "Hardest impact on a foot", 1, "body weights"),
    ("joint_overrun_max", "Farthest past a joint's stop", 1, "rad"),
    ("torque_max", "Peak torque", 1, "N·m"),
    ("joint_speed_max", "Peak joint speed", 1, "rad/s"),
    ("power_max", "Peak power at one joint", 1, "W"),
    ("mean_power", "Mean motor power", 1, "W"),
    ("cost_of_transport", "Cost of transport", 1, ""),
    ("deck_error_max", "Largest deck tracking error", 1e3, "mm"),
)
FOOTNOTE = "* after the first five steps"


def number(value: Any, digits: int = 3) -> str:
    """Format a measurement to a few significant digits, or any other value as it is."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e7 else f"{value + 0.0:.{digits}g}"


def verdict(summary: Summary) -> str:
    if not summary.deck_followed:
        return "No result: the deck did not follow its command"
    if not summary.walked:
        strayed = summary.failure_time not in (None, summary.fall_time)
        earlier = f", and was off task from {summary.failure_time:.1f} s" if strayed else ""
        return f"Failed: fell at {summary.time:g} s ({summary.fall_cause}){earlier}"
    if summary.on_task is None:
        return f"Stayed up for {summary.time:g} s; its task was not judged"
    if summary.on_task:
        harm = harm_in_words(summary)
        but = f", but would harm a real robot: {harm}" if harm else ""
        job = "walked" if summary.interruptions is None else "stood"
        return f"Passed: {job} {summary.time:g} s on task{but}"
    return f"Failed: stayed up, but off task ({summary.off_task_reason})"


def harm_in_words(summary: Summary) -> str:
    """Describe what in a run would harm a real robot, if anything."""
    harms = []
    if (summary.joint_overrun_max or 0) > HARMFUL_OVERRUN:
        harms.append(f"{summary.overrun_joint} went {summary.joint_overrun_max:.2f} rad past its stop")
    if (summary.impact_max or 0) > HARMFUL_IMPACT:
        harms.append(f"a foot struck with {summary.impact_max:.1f} body weights")
    return ", and ".join(harms)


def harm_caveat(count: int) -> list[str]:
    return [f"Passes that would harm a real robot, with {HARM}: {count:,}"] if count else []


def deck_warning(summary: Summary) -> str | None:
    if summary.deck_followed:
        return None
    return (
        f"The deck did not follow its command: it strayed by {number(summary.deck_error_max)} m or rad, "
        f"past the {DECK_TOLERANCE:g} allowed, so this is no result for the motion asked for. Its actuator "
        "gives about 10 g; check the motion's unit, or smooth a recording with lowpass."
    )


def figures(summary: Summary) -> list[tuple[str, str]]:
    """Return a label, and a value with its unit, for each metric that the run has."""
    values = ((label, getattr(summary, key), factor, unit) for key, label, factor, unit in _FIGURES)
    return [
        (label, f"{number(value * factor)} {unit}".strip())
        for label, value, factor, unit in values
        if value is not None
    ]


def conditioning_in_words(steps: list[str], cautions: list[str]) -> str:
    sentences = [
        *(steps or ["a spline is drawn through its samples, and nothing else is done"]),
        *(f"warning: {text}" for text in cautions),
    ]
    return as_sentences(sentences)


def as_sentences(clauses: list[str]) -> str:
    """Join clauses as sentences. One that opens with a file's name keeps its case."""
    return " ".join(
        f"{text}." if "." in text.split()[0] else f"{text[0].upper()}{text[1:]}." for text in clauses
    )


def place_in_words(position: Sequence[float]) -> str:
    """Describe a position [m] from a vessel's origin."""
    ways = (("aft", "forward"), ("to starboard", "to port"), ("down", "up"))
    parts = [f"{abs(at):g} m {way[at > 0]}" for at, way in zip(position, ways, strict=True) if at]
    return f"{', '.join(parts)} from the origin" if parts else "at the origin"


def rerun_command(folder: Path, episode: int | str) -> str:
    """Return the command that runs one episode of a saved sweep alone."""
    return f"sealegs run {shlex.quote(str(folder))} --episode {episode}"


def success_rate(totals: dict[str, Any]) -> str:
    """Describe the share of episodes that passed, from a sweep's overview."""
    if totals["success_rate"] is None:
        return "No episode could be judged"
    low, high = totals["confidence_interval"]
    return (
        f"Passed {totals['passed']:,} of {totals['walked'] + totals['fell']:,} episodes: "
        f"{totals['success_rate']:.1%} (95% interval {low:.1%} to {high:.1%})"
    )


def sweep_caveats(totals: dict[str, Any], results: Channels) -> list[str]:
    caveats = []
    for count, what, rows in (
        (totals["refused"], "refused, and left out", results["outcome"] == "refused"),
        (
            totals["fall_causes"].get("controller error"),
            "ended by the controller's error",
            results["fall_cause"] == "controller error",
        ),
    ):
        if count:
            caveats.append(f"Episodes {what}: {count:,}. The first: {results['error'][rows][0]}")
    if totals["not_judged"]:
        caveats.append(
            f"Episodes saved before tasks were judged, which count if they stayed up: "
            f"{totals['not_judged']:,}"
        )
    if totals["deck_not_followed"]:
        caveats.append(f"Episodes left out because the deck did not follow: {totals['deck_not_followed']:,}")
    return caveats + harm_caveat(harmful_passes(**results))
