"""The controller that a scenario names: built in, a policy, or the user's own."""

from typing import Any

from sealegs.assembly.orbit import Orbit
from sealegs.assembly.plugins import load_factory
from sealegs.compiled.jit import new
from sealegs.controllers.biped.scaling import biped_controller, why_unsupported
from sealegs.controllers.biped.soles import can_stand
from sealegs.controllers.estimation.strapdown import with_strapdown
from sealegs.controllers.five_link.callback import FiveLinkController
from sealegs.controllers.five_link.geometry import why_unfit
from sealegs.controllers.five_link.paper import PaperLaw, PaperMemory
from sealegs.controllers.five_link.planner_hook import Planner
from sealegs.controllers.five_link.robust_tuning import Tuning, make_robust_law
from sealegs.controllers.five_link.walker import Walker
from sealegs.controllers.policies.binding import unstable_joint
from sealegs.controllers.policies.controller import PolicyController
from sealegs.controllers.policies.policy import Policy
from sealegs.controllers.protocol import Callback, Compiled
from sealegs.controllers.setup import Setup
from sealegs.errors import InputError, choices
from sealegs.files import Files
from sealegs.models.robot.transmission import first_motors, transmission_of
from sealegs.models.specs import joint_names
from sealegs.scenarios.schema import BUILT_IN_CONTROLLERS, ControllerTable

# An episode's Python holds the GIL, so more threads than these would queue for it.
_COMPILED_THREADS = 8
_POLICY_THREADS = 3


class ControllerFactory:
    """A maker of a fresh controller for each episode. A wrong name or file is refused when it is built."""

    def __init__(
        self, table: ControllerTable, setup: Setup, orbit: Orbit | None, policy: Policy | None, files: Files
    ) -> None:
        self._table = table
        self._setup = setup
        self._orbit = orbit
        self._policy = policy
        built_in = table.name in BUILT_IN_CONTROLLERS
        if table.planner and not built_in:
            raise InputError(
                f"controller.planner needs a built-in controller.name; {choices('', BUILT_IN_CONTROLLERS)}"
            )
        if table.name == "paper" and orbit and table.deck_knowledge != "preview":
            raise InputError(
                'the paper controller needs deck_knowledge = "preview"; the other built-ins do not'
            )
        reference = users_code(table)
        self._users = load_factory(reference, table.options, files) if reference else None
        self._gain = orbit.design(table.gain).gain if orbit and built_in and table.name != "robust" else None

    @property
    def runs_users_code(self) -> bool:
        return bool(self._users or (self._policy and self._policy.runs_code))

    @property
    def is_users_own_law(self) -> bool:
        """Whether a user's class is the whole controller, and no planner. A function may make either."""
        return isinstance(self._users, type) and not hasattr(self._users, "plan") and not self._table.planner

    @property
    def most_threads(self) -> int:
        """The most threads that may run this controller's episodes: none, if a user's code may crash."""
        return 0 if self.runs_users_code else _POLICY_THREADS if self._policy else _COMPILED_THREADS

    @property
    def fits(self) -> bool:
        """Whether the controller can drive the robot, as far as is known without running it."""
        if self._is_general:
            return why_unsupported(self._setup.robot) is None
        return self._orbit is not None or self._table.name not in BUILT_IN_CONTROLLERS

    @property
    def _is_general(self) -> bool:
        """Whether the controller is `robust` on a robot that has no five-link fast path."""
        return self._orbit is None and self._table.name == "robust" and not self._table.planner

    def check(self) -> None:
        """Refuse a controller that cannot drive the robot."""
        if self._policy:
            self._policy_controller(self._policy)
        elif self._gain is not None and self._setup.onboard:
            raise InputError(
                f'the controller {self._table.name!r} needs sensors.base = "exact"; robust does not'
            )
        elif self._is_general and not self.fits:
            raise InputError(
                f"robust cannot drive {self._setup.robot_name}: {why_unsupported(self._setup.robot)}"
            )
        elif not self.fits:
            self._need_orbit(f"the controller {self._table.name!r}")

    def notes(self) -> list[str]:
        notes = []
        if (
            self._is_general
            and self._setup.onboard
            and (assumed := transmission_of(self._setup.robot).assumed)
        ):
            notes.append(
                f"robust is taken to have encoders on {joint_names(self._setup.robot.model, assumed)}, "
                "which have no motor, and no sensor in the model"
            )
        robot = self._setup.robot
        spare = sorted(set(robot.motors.joint[~first_motors(robot)].tolist()) - {-1})
        if self._is_general and spare:
            notes.append(f"robust drives only the first of the motors on {joint_names(robot.model, spare)}")
        return notes

    def cautions(self, rotor_inertia: float) -> list[str]:
        """The reasons why the controller may be bound to fail, whatever the deck does."""
        name = self._table.name
        cautions = []
        five_link = name in BUILT_IN_CONTROLLERS and not self._is_general
        if five_link and not self._setup.foot_forces:
            cautions.append(
                f"on a five-link robot, {name} finds touchdown from the foot forces, and has none; "
                "set sensors.foot_forces = true to give it those"
            )
        if (
            self._setup.must_stand
            and name in BUILT_IN_CONTROLLERS
            and not can_stand(self._setup.robot, self._setup.torque_limit)
        ):
            cautions.append(
                f"{name} cannot stand on point feet or limp ankles, as {self._setup.robot_name} has, "
                "so it will step in place, which is off task"
            )
        if self._setup.must_stand and self._policy and self._policy.has_free_running_clock:
            cautions.append(
                f"the clocks of {self._policy.name} run on at rest, so it may keep stepping; "
                "if its authors stop them, give each clock at_rest"
            )
        if self._policy and (
            joint := unstable_joint(self._policy, self._setup.robot, self._setup.timestep, rotor_inertia)
        ):
            cautions.append(
                f"the gains of {self._policy.name} are too stiff for the time step at {joint!r}, which will "
                "chatter; lower physics.timestep, or give the joint its rotor inertia"
            )
        return cautions

    def __call__(self) -> Callback:
        """Make a controller. A user's factory runs here, and may raise anything."""
        if self._policy:
            return self._policy_controller(self._policy)
        if self._is_general:
            return self._sensing(biped_controller(self._setup))
        if self._users is None:
            return self._five_link(None)
        made = self._users(self._setup)
        if hasattr(made, "plan"):
            return self._five_link(made)
        if self._table.planner or not callable(made):
            raise TypeError(
                f"the factory returned {made!r}, which has no plan(state) and is no controller(model, data)"
            )
        callback: Callback = made
        return callback

    def five_link_law(self, walker: Walker) -> Any:
        """The named built-in's law, or that of `robust` where the name is a user's."""
        if self._gain is None:
            return make_robust_law(walker, self._setup, self._need_orbit("robust").linkage, Tuning())
        name = self._table.name
        return PaperLaw(
            walker,
            new(PaperMemory, gain=self._gain, deck_term=name == "paper", rides_deck=name == "static-alip"),
        )

    def _five_link(self, planner: Planner | None) -> Compiled:
        orbit = self._need_orbit("a footstep planner" if planner else f"the controller {self._table.name!r}")
        return self._sensing(FiveLinkController(self._setup, orbit.linkage, self.five_link_law, planner))

    def _sensing(self, controller: Compiled) -> Compiled:
        return with_strapdown(self._setup, controller) if self._setup.onboard else controller

    def _need_orbit(self, who: str) -> Orbit:
        if self._orbit is None:
            raise InputError(unfit_message(who, self._setup))
        return self._orbit

    def _policy_controller(self, policy: Policy) -> PolicyController:
        try:
            return PolicyController(policy, self._setup)
        except InputError as error:
            raise InputError(f"{policy.name}: {error}") from None


def users_code(table: ControllerTable) -> str | None:
    """Return the reference to the user's own planner or controller, if the table names one."""
    return table.planner or (None if table.name in BUILT_IN_CONTROLLERS or table.is_policy else table.name)


def unfit_message(who: str, setup: Setup) -> str:
    reason = why_unfit(setup.robot) or "a policy drives it"
    return (
        f"{who} needs a planar robot with five links, four motors and point feet, "
        f"but in {setup.robot_name} {reason}; "
        "name robust, a policy or a controller of your own in controller.name"
    )
