"""White noise on the base, the encoders, the deck's sensor and the foot forces."""

from collections.abc import Iterator

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel
from sealegs.compiled.stages import Stage, stage
from sealegs.fields import NonNegative
from sealegs.models.component import Context
from sealegs.models.sensors.imu import Imu
from sealegs.models.sensors.sensor import Reading, Sensor

_ROBOT_STREAM = 100  # of random numbers; saved seeds rest on these two
_DECK_AND_FEET_STREAM = 101


class WhiteNoise(Sensor):
    order = 60

    class Keys(Imu.Keys):
        """Each is the standard deviation of one reading."""

        deferred_keys = (
            "position_noise", "velocity_noise", "deck_position_noise", "deck_velocity_noise", "force_noise",
        )  # fmt: skip

        position_noise: NonNegative = 0.0
        velocity_noise: NonNegative = 0.0
        encoder_position_noise: NonNegative | None = None  # the two above, if absent
        encoder_velocity_noise: NonNegative | None = None
        deck_position_noise: NonNegative = 0.0
        deck_velocity_noise: NonNegative = 0.0
        force_noise: NonNegative = 0.0

    keys: Keys

    def unused_keys(self) -> Iterator[tuple[str, str]]:
        for name in ("position_noise", "velocity_noise"):
            if self.keys.base == "onboard" and getattr(self.keys, f"encoder_{name}") is not None:
                yield f"sensors.{name}", f"with onboard sensing; sensors.encoder_{name} and sensors.imu count"

    def uses_seed(self) -> bool:
        return any(getattr(self.keys, name) for name in self.Keys.model_fields if name.endswith("_noise"))

    def stages(self, reading: Reading, context: Context) -> list[Stage]:
        return self._on_robot(reading, context) + self._on_deck_and_feet(reading, context)

    def _on_robot(self, reading: Reading, context: Context) -> list[Stage]:
        keys = self.keys
        model = context.robot.model
        in_base = np.isin(model.dof_jntid, context.robot.base.joints)

        def by_coordinate(base: float, encoder: float | None) -> Array:
            return np.where(
                in_base, 0.0 if keys.base == "onboard" else base, base if encoder is None else encoder
            )

        positions = by_coordinate(keys.position_noise, keys.encoder_position_noise)
        spread = np.array([positions, by_coordinate(keys.velocity_noise, keys.encoder_velocity_noise)])
        if not spread.any():
            return []
        noise = spread * context.random(_ROBOT_STREAM).standard_normal((context.ticks, *spread.shape))
        return [stage(_add_to_state, model._address, reading.qpos, reading.qvel, noise)]

    def _on_deck_and_feet(self, reading: Reading, context: Context) -> list[Stage]:
        keys = self.keys
        robot = context.robot
        targets = reading.forces.reshape(-1), reading.qpos[robot.model.nq :], reading.qvel[robot.model.nv :]
        forces = keys.force_noise * np.array([1, not robot.base.planar, 1] * len(robot.feet))
        spread = np.r_[
            forces, np.repeat([keys.deck_position_noise, keys.deck_velocity_noise], len(targets[1]))
        ]
        if not spread.any():
            return []
        noise = spread * context.random(_DECK_AND_FEET_STREAM).standard_normal((context.ticks, len(spread)))
        parts = np.split(noise, np.cumsum([len(target) for target in targets[:-1]]), axis=1)
        return [stage(_add, target, part.copy()) for target, part in zip(targets, parts, strict=True)]


@kernel
def _add_to_state(tick: int, model: int, qpos: Array, qvel: Array, noise: Array) -> None:
    """Add the noise [tick, position or velocity, coordinate], so that each quaternion stays a rotation."""
    engine.mj_integratePos(model, qpos.ctypes.data, noise[tick, 0].ctypes.data, 1.0)
    _add(tick, qvel, noise[:, 1])


@kernel
def _add(tick: int, values: Array, noise: Array) -> None:
    for i in range(noise.shape[1]):
        values[i] += noise[tick, i]
