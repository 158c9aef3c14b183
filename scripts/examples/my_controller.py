"""A whole controller of your own, on plain MuJoCo calls.

Try: sealegs run sway --set controller.name=scripts/examples/my_controller.py:Raibert
"""

import mujoco
import numpy as np

import sealegs

FEET = ("left_foot", "right_foot")
CLEARANCE = 0.04  # m


class Raibert:
    """The stance leg holds height and posture, and a spring draws the swing foot to its foothold.

    It ignores the legs' inertia and the deck's heave, so it suits the paper's robot on a gentle sway.
    """

    def __init__(self, setup: sealegs.Setup) -> None:
        self.setup, self.stance, self.start = setup, 0, 0.0
        self.planned_step = 0.0  # optional: drawn in the video

    def __call__(self, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        setup = self.setup
        phase = (data.time - self.start) / setup.step_period
        if phase > 0.5 and data.sensor(f"{FEET[1 - self.stance]}_force").data[2] > 0:
            self.stance, self.start, phase = 1 - self.stance, data.time, 0.0
        (foot, foot_jacobian), (swing, swing_jacobian) = (
            site(model, data, FEET[side]) for side in (self.stance, 1 - self.stance)
        )
        jacobian = np.zeros((3, model.nv))
        mujoco.mj_jacSubtreeCom(model, data, jacobian, model.body("trunk").id)
        x, z = data.body("trunk").subtree_com[::2] - foot
        vx, vz = (jacobian[::2] - foot_jacobian) @ data.qvel

        # The deck's force holds the weight, and passes the centre of mass by what rights the trunk.
        pitch = data.joint("base_pitch")
        up = setup.mass * (9.81 + 200 * (setup.com_height - z) - 25 * vz)
        forward = (x * up + 400 * pitch.qpos[0] + 40 * pitch.qvel[0]) / z
        torque = -foot_jacobian.T @ [forward, up]

        speed = setup.speed(data.time)
        self.planned_step = x + speed * setup.step_period / 2 + 0.35 * (vx - speed)
        error = foot + np.array([self.planned_step, CLEARANCE * np.sin(np.pi * min(phase, 1.3))]) - swing
        pull = 600 * error * [min(1.0, 2 * phase), 1] - 15 * (swing_jacobian - foot_jacobian) @ data.qvel
        torque += swing_jacobian.T @ pull
        data.ctrl[:4] = torque[model.actuator_trnid[:4, 0]]


def site(model: mujoco.MjModel, data: mujoco.MjData, name: str) -> tuple[np.ndarray, np.ndarray]:
    """A site's (x, z), and the Jacobian of that."""
    jacobian = np.zeros((3, model.nv))
    mujoco.mj_jacSite(model, data, jacobian, None, model.site(name).id)
    return data.site(name).xpos[::2], jacobian[::2]
