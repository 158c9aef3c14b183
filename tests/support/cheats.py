"""Controllers that stay up without doing the job. The tests copy this file beside the example planner."""

import dataclasses
from types import SimpleNamespace

from my_planner import CapturePoint

from sealegs.controllers.five_link.callback import FiveLinkController
from sealegs.controllers.five_link.geometry import measure_five_link
from sealegs.controllers.five_link.robust_tuning import Tuning, make_robust_law


class Stander:
    """Holds its first pose, with both feet down."""

    kp, kd = 900, 4

    def __init__(self, setup):
        self.pose, self.count = None, setup.model.nu

    def __call__(self, model, data):
        joints = model.actuator_trnid[: self.count, 0]
        angles, rates = data.qpos[model.jnt_qposadr[joints]], data.qvel[model.jnt_dofadr[joints]]
        self.pose = angles if self.pose is None else self.pose
        data.ctrl[: self.count] = self.kp * (self.pose - angles) - self.kd * rates


class Lunger(Stander):
    """Takes one long step, and then stands."""

    kp, kd = 3000, 8

    def __init__(self, setup):
        super().__init__(setup)
        linkage = measure_five_link(setup.robot)
        self.walk = FiveLinkController(
            setup,
            linkage,
            lambda walker: make_robust_law(walker, setup, linkage, Tuning()),
            SimpleNamespace(plan=lambda state: (0.7, 0.6)),
        )

    def __call__(self, model, data):
        (super().__call__ if self.walk.law.walker.stride.stance else self.walk)(model, data)


class Flipped(CapturePoint):
    def plan(self, state):
        turned = state.nominal_step - 2 * state.speed * self.period
        return super().plan(dataclasses.replace(state, speed=-state.speed, nominal_step=turned))


class Blind(CapturePoint):
    def plan(self, state):
        return super().plan(dataclasses.replace(state, deck_forecast=0.0))


class Quitter(CapturePoint):
    def plan(self, state):
        stopped = dataclasses.replace(state, speed=0.0, nominal_step=0.0)
        return super().plan(stopped if state.time > 20 else state)
