"""Whether the robot can feel the deck's force on its feet. A real G1 cannot."""

from collections.abc import Iterator

import mujoco
import numpy as np
from pydantic import StrictBool

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.stages import Stage, stage
from sealegs.fields import DeferredDefaults
from sealegs.models.component import Context
from sealegs.models.robot.robot import Robot
from sealegs.models.sensors.sensor import Reading, Sensor
from sealegs.models.specs import subtree

_SENSOR = mujoco.mjtSensor


class FootForces(Sensor):
    """Without force sensors in the feet, their forces read zero. So do the model's own sensors of them."""

    order = 90

    class Keys(DeferredDefaults):
        deferred_keys = ("foot_forces",)

        foot_forces: StrictBool = True

    keys: Keys

    def unused_keys(self) -> Iterator[tuple[str, str]]:
        if not self.keys.foot_forces:
            yield "sensors.force_noise", "unless sensors.foot_forces = true"

    def stages(self, reading: Reading, context: Context) -> list[Stage]:
        if self.keys.foot_forces:
            return []
        hidden = np.flatnonzero(np.repeat(_feel_the_deck(context.robot), context.robot.model.sensor_dim))
        return [stage(_hide, reading.forces, reading.sensordata, hidden)]


def _feel_the_deck(robot: Robot) -> np.ndarray:
    """For each of the model's own sensors, whether it is one of contact, or of force on a foot."""
    model = robot.model
    feet = [body for foot in robot.feet for body in subtree(model, foot)]
    at_sites = (_SENSOR.mjSENS_TOUCH, _SENSOR.mjSENS_FORCE, _SENSOR.mjSENS_TORQUE)
    return np.array(
        [
            kind in (_SENSOR.mjSENS_CONTACT, _SENSOR.mjSENS_TACTILE)
            or (kind in at_sites and model.body_weldid[model.site_bodyid[site]] in feet)
            for kind, site in zip(map(_SENSOR, model.sensor_type), model.sensor_objid, strict=True)
        ],
        bool,
    )


@kernel
def _hide(tick: int, forces: Array, sensordata: Array, hidden: np.ndarray) -> None:
    forces[:] = 0.0
    for place in hidden:
        sensordata[place] = 0.0
