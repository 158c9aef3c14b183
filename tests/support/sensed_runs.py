"""A run whose controller keeps a copy of all that its sensors showed it."""

import numpy as np

import sealegs

STANDING = {"robot.model": "humanoid", "gait.speed": 0.0, "deck.x.kind": "still"}


def shown(name, changes):
    """(the run, and a copy of the data at each call of a controller that holds its pose)."""
    seen, scenario = [], sealegs.load(name, changes)

    def spy(model, data):
        keys = "qpos", "qvel", "sensordata", "userdata", "qfrc_actuator", "actuator_force"
        seen.append({key: getattr(data, key).copy() for key in keys})
        if model.nq > 19:
            data.ctrl[:12] = 900 * (model.key_qpos[0, 7:19] - data.qpos[7:19]) - 6 * data.qvel[6:18]

    return sealegs.simulate(scenario, spy), {key: np.array([row[key] for row in seen]) for key in seen[0]}
