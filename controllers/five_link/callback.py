"""The five-link laws as controllers."""

import functools
from collections.abc import Callable
from typing import Any

import mujoco

from sealegs.compiled.jit import new
from sealegs.controllers.estimation.deck_sensor import make_deck_sensor
from sealegs.controllers.five_link.constrained import Constrained
from sealegs.controllers.five_link.geometry import FiveLink
from sealegs.controllers.five_link.linearization import Outputs
from sealegs.controllers.five_link.nominal import make_nominal
from sealegs.controllers.five_link.planner_hook import Planner, PlannerHook
from sealegs.controllers.five_link.support import Support
from sealegs.controllers.five_link.walker import Settings, Stride, Walker
from sealegs.controllers.protocol import Compiled, LawStage, Signals
from sealegs.controllers.setup import Setup
from sealegs.models.deck.kinematics import X
from sealegs.planners.alip import deck_response, natural_rate
from sealegs.planners.forecast import Forecast, learn_history


def make_walker(setup: Setup, linkage: FiveLink, data: mujoco.MjData) -> Walker:
    """A walker that has seen nothing yet. `data` is scratch space of the nominal model."""
    settings = new(
        Settings,
        kp=setup.kp,
        kd=setup.kd,
        replan_period=1 / setup.replan_rate,
        least_load=setup.least_load,
    )
    forecast = new(Forecast)
    (_, velocities, accelerations) = setup.history.values[X]
    if len(velocities) and not setup.onboard:
        learn_history(forecast, natural_rate(setup.alip), setup.history.times, velocities, accelerations)
    _, velocity, acceleration = setup.preview.values[X]
    return Walker(
        make_nominal(linkage, data), setup.alip, setup.gait, settings,
        setup.preview, deck_response(setup.alip, velocity, acceleration, setup.preview.timestep),
        forecast, make_deck_sensor(setup), new(Support), new(Stride), new(Constrained), new(Outputs),
    )  # fmt: skip


class FiveLinkController(Compiled):
    """A five-link law, whose footsteps a user's `planner` may choose in place of its own."""

    def __init__(
        self,
        setup: Setup,
        linkage: FiveLink,
        make_law: Callable[[Walker], Any],
        planner: Planner | None = None,
    ) -> None:
        self._planner = planner
        scratch = mujoco.MjData(linkage.model)
        super().__init__(setup.coordinates, lambda: make_law(make_walker(setup, linkage, scratch)))

    def stages(self, signals: Signals) -> list[LawStage]:
        if self._planner is None:
            return super().stages(signals)
        return [functools.partial(PlannerHook(self.law, signals).tick, self._planner)]
