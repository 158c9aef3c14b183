"""A run's summary as sentences and a table."""

from sealegs.report.text.wording import as_sentences, number
from sealegs.simulation.summary import DECK_TOLERANCE, Summary, harms

_METRICS = (  # key, label, factor from SI, unit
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
    ("foot_load_max", "Largest sustained load on a foot", 1, "body weights"),
    ("stop_load_max", "Largest sustained load on a joint's stop", 100, "% of its motor's torque"),
    ("impact_max", "Hardest impact on a foot", 1, "body weights"),
    ("joint_overrun_max", "Farthest past a joint's stop", 1, "rad"),
    ("torque_max", "Peak torque", 1, "N·m"),
    ("joint_speed_max", "Peak joint speed", 1, "rad/s"),
    ("power_max", "Peak power at one joint", 1, "W"),
    ("mean_power", "Mean motor power", 1, "W"),
    ("cost_of_transport", "Cost of transport", 1, ""),
    ("deck_error_max", "Largest deck tracking error", 1e3, "mm"),
)
_HARMS = {
    "stop_load_max": "the stop of {stop_load_joint} bore {stop_load_max:.2f} of its motor's torque",
    "joint_overrun_max": "{overrun_joint} went {joint_overrun_max:.2f} rad past its stop",
    "foot_load_max": "a foot bore {foot_load_max:.1f} body weights",
    "impact_max": "a foot struck with {impact_max:.1f} body weights",
}
FOOTNOTE = "* after the first five steps"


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
    figures = vars(summary)
    return ", and ".join(_HARMS[key].format(**figures) for key, found in harms(figures).items() if found)


def deck_warning(summary: Summary) -> str | None:
    if summary.deck_followed:
        return None
    return (
        f"The deck did not follow its command: it strayed by {number(summary.deck_error_max)} m or rad, "
        f"past the {DECK_TOLERANCE:g} allowed, so this is no result for the motion asked for. Its actuator "
        "gives about 10 g; check the motion's unit, or smooth a recording with lowpass."
    )


def metric_rows(summary: Summary) -> list[tuple[str, str]]:
    """Return a label, and a value with its unit, for each metric that the run has."""
    values = ((label, getattr(summary, key), factor, unit) for key, label, factor, unit in _METRICS)
    return [
        (label, f"{number(value * factor)} {unit}".strip())
        for label, value, factor, unit in values
        if value is not None
    ]


def conditioning_in_words(steps: list[str], cautions: list[str]) -> str:
    steps = steps or ["a spline is drawn through its samples, and nothing else is done"]
    return as_sentences([*steps, *(f"warning: {text}" for text in cautions)])
