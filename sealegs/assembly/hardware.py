"""What `hardware = "realistic"` means. Its figures are generic, and measured on no robot."""

import functools
from typing import Any

from sealegs.errors import InputError
from sealegs.models.robot.robot import Robot
from sealegs.scenarios.components import unfit_keys
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario

FIVE_LINK = {
    "robot.speed_limit": 20.0,
    "robot.actuation_delay": 0.002,
    "robot.rotor_inertia": 0.01,
    "robot.joint_damping": 0.1,
    "sensors.latency": 0.002,
    "sensors.position_noise": 0.0002,
    "sensors.velocity_noise": 0.005,
    "sensors.encoder_position_noise": 0.0001,
    "sensors.encoder_velocity_noise": 0.02,
    "sensors.deck_position_noise": 0.0001,
    "sensors.deck_velocity_noise": 0.001,
    "sensors.force_noise": 2.0,
}
ANY_OTHER = {
    "robot.speed_limit": 30.0,
    "robot.actuation_delay": 0.006,
    "robot.joint_damping": 0.2,
    "robot.mass_scale": 1.1,
    "sensors.base": "onboard",
    "sensors.foot_forces": False,
    "sensors.latency": 0.004,
    "sensors.encoder_position_noise": 0.001,
    "sensors.encoder_velocity_noise": 0.05,
    "sensors.imu.gyro_noise": 0.01,
    "sensors.imu.accelerometer_noise": 0.1,
}


def preset_of(scenario: Scenario, robot: Robot) -> dict[str, Any]:
    """The defaults that the scenario's hardware gives this robot."""
    if scenario.hardware == "ideal":
        return {}
    return FIVE_LINK if robot.five_link else ANY_OTHER


def hardware_keys(scenario: Scenario, robot: Robot, timestep: float) -> tuple[dict[str, Any], list[str]]:
    """The keys that the scenario leaves to its hardware, and notes. A key that cannot apply is refused."""
    for key, reason in unfit_keys(scenario, robot).items():
        raise InputError(f"{key} {reason}")
    keys: dict[str, Any] = {}
    notes = []
    if scenario.hardware == "realistic":
        preset = preset_of(scenario, robot)
        keys = {key: value for key, value in preset.items() if _given(scenario, key) is None}
        if own := [key for key in preset if _given(scenario, key) not in (None, preset[key])]:
            notes.append(f"its hardware is realistic but for the scenario's own {', '.join(own)}")
        for key, reason in unfit_keys(load(scenario, keys), robot).items():
            del keys[key]
            notes.append(f"realistic hardware leaves out {key}, which {reason}")
    for key in ("robot.actuation_delay", "sensors.latency"):
        delay = keys.get(key) or _given(scenario, key) or 0.0
        if abs((rounded := round(delay / timestep) * timestep) - delay) > 0.1 * delay:
            notes.append(f"{key} is {rounded:g} s and not {delay:g}, as a whole number of physics steps")
    return keys, notes


def true_delay(scenario: Scenario, robot: Robot) -> float:
    """The time [s] from a reading until the drives act on the answer to it, in whole physics steps."""
    timestep = scenario.physics.timestep
    own = robot.own_motors.delay.max(initial=0.0)
    parts = scenario.sensors.latency, scenario.robot.actuation_delay + own
    return float(timestep * sum(round(part / timestep) for part in parts))


def _given(scenario: Scenario, key: str) -> Any:
    *tables, name = key.split(".")
    table: Any = functools.reduce(getattr, tables, scenario)
    return table.given(name)
