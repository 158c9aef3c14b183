"""Exactly what a trial tested, in words: its settings, its commands and its assumptions."""

import json
import shlex

from sealegs.assembly.controllers import users_code
from sealegs.scenarios.edge import outline_of, why_edge_is_unjudged
from sealegs.scenarios.settings import settings_of, settings_toml
from sealegs.studies.trial.findings import Findings
from sealegs.studies.trial.sea_conditions import HEADING, HEIGHT, PERIOD

SCENARIO_FILE = "tested.toml"

_KNOWLEDGE = {
    "preview": "A controller that can use it is told the deck's future motion.",
    "measured": "A controller that can use it reads a sensor on the deck.",
    "none": "No controller reads a sensor on the deck.",
}


def settings_line(found: Findings) -> str:
    """Return the settings in a sentence, without those that the trial replaces or its headlines name."""
    replaced = {"controller.name", HEIGHT, HEADING, *[PERIOD] * found.by_rate}
    settings = settings_of(found.scenario)
    pairs = (
        f"{key} = {json.dumps(settings[key], ensure_ascii=False)}" for key in settings if key not in replaced
    )
    return f"These settings differ from their defaults: {', '.join(pairs) or 'none'}."


def scenario_file(found: Findings) -> str:
    return settings_toml(settings_of(found.scenario))


def commands(found: Findings) -> str:
    """Return the commands that run the trial's episodes again, in the order in which they were given."""
    words = (
        ["sealegs", "trial", SCENARIO_FILE, *options, "--out=again"] for options in found.inputs.commands
    )
    return "\n".join(map(shlex.join, words))


def assumptions(found: Findings) -> list[str]:
    """Return what the limits take for granted, beside their settings, as a paragraph for each subject."""
    return [_sea(), _search(found), _deck(found), _hardware(found), _verdict(found), _simulator(found)]


def _sea() -> str:
    return (
        "The sea is one steady JONSWAP spectrum in deep water, with no swell beside it, and the air is "
        "still. The ship holds its heading and speed, is loaded as its RAOs have it, and moves linearly, "
        "with no slamming, water on deck or parametric rolling."
    )


def _search(found: Findings) -> str:
    text = "The limits hold at the headings and periods in the tables, and none between those was tried. "
    text += (
        "Periods and sides are chosen by the deck's accelerations, and not by the robot's own frequencies "
    )
    text += "or any lack of symmetry in it. "
    if found.facings:
        return text + (
            "Facings were tried 45° apart, at each heading's roughest period. Its other periods were "
            "tried at the one facing that meets the deck's main motion as the worst does. The facings are "
            "taken to share one curve of the rate against the height, so those with few hours are drawn "
            "towards the others."
        )
    if not found.scenario.gait.keeps_facing:
        return (
            text + "The job turns one way only, and its limit is a mean over the ways that the robot faces."
        )
    return text + "Only one facing was tried, and another may have a lower limit."


def _deck(found: Findings) -> str:
    scenario = found.sea_conditions[0].campaign.scenario
    judged = len(outline_of(scenario)) and not why_edge_is_unjudged(scenario)
    return (
        "The limits hold for this place on the ship, and this route. The deck is flat, rigid and clear, "
        f"with the same friction everywhere, and its edge is {'' if judged else 'not '}judged."
    )


def _hardware(found: Findings) -> str:
    sentences = ["The robot is its model, with no backlash, heating, battery sag or failed sensor."]
    for tested in found.tested.values():
        scenario = tested.scenario
        if scenario.hardware == "realistic":
            sentences.append("Its realistic hardware is generic, and was measured on no robot.")
        if scenario.sensors.base == "onboard":
            filtering = f"{scenario.sensors.imu.time_constant:g} s"
            sentences.append(f"Its IMU starts at the true attitude, and its filter takes {filtering}.")
        else:
            sentences.append("It is shown its base's position and velocity, which no real robot knows.")
            sentences.append(_KNOWLEDGE[scenario.controller.deck_knowledge])
        delay = 1e3 * tested.delay
        told = ", and robust is told so" * (
            scenario.controller.name == "robust" and scenario.controller.delay is None
        )
        sentences.append(
            f"Its sensors and drives add {delay:.3g} ms of delay{told}. Computing takes no time."
        )
        if users_code(scenario.controller):
            sentences.append(
                "Your code is taken to do the same with the same files, whatever its surroundings."
            )
    return " ".join(dict.fromkeys(sentences))


def _verdict(found: Findings) -> str:
    scenario = found.scenario
    task = scenario.task
    rules = [
        f"straying by {task.distance:g} m or turning away by {task.heading:g} rad",
        *["stepping for over a fifth of a minute"] * scenario.gait.must_stand,
        *([f"missing its pace by {task.pace:.0%}"] if scenario.route()["command"].any() else []),
        *(
            []
            if task.stop_load is None
            else [f"loading a stop with {task.stop_load:g} of its motor's torque"]
        ),
        *([] if task.joint_overrun is None else [f"going {task.joint_overrun:g} rad past a stop"]),
        *([] if task.foot_load is None else [f"loading a foot with {task.foot_load:g} body weights"]),
    ]
    failure = (
        "Only a fall is a failure." if found.falls_only else f"A failure is a fall, or {', or '.join(rules)}."
    )
    steering = (
        "An operator who sees exactly where it is steers it" if scenario.gait.steer else "Nobody steers it"
    )
    start = "Each episode starts in one pose on a level deck, so nothing builds up for longer."
    return f"{failure} {steering}. {start}"


def _simulator(found: Findings) -> str:
    steps = {f"{1e3 * each.scenario.physics.timestep:g}": None for each in found.tested.values()}
    return (
        f"Contacts are MuJoCo's, at a time step of {' or '.join(steps)} ms, and no limit has been "
        "compared with a real robot's. An interval covers the luck of counting and the shape of the fitted "
        "curve, and none of the above."
    )
