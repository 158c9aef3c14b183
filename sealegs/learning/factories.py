"""The public functions that make environments. Each one's library is imported only when it is asked for."""

import importlib
from collections.abc import Callable
from typing import Any

from sealegs.controllers.protocol import Callback
from sealegs.controllers.setup import Setup
from sealegs.learning.controller import AgentFactory, Policy
from sealegs.learning.environment import Environment
from sealegs.learning.interface import check_actions
from sealegs.scenarios.loader import Source
from sealegs.scenarios.variation import Vary


def dm_environment(
    scenario: Source, actions: str = "torque", *, randomize: Vary | None = None, seed: int | None = None
) -> Any:
    """Return the scenario as a dm_control environment, with "torque" or "footstep" actions.

    `randomize` maps dotted keys to lists, or to the text "LOW:HIGH". They are drawn anew for each episode.
    """
    advice = "dm_control, on Python 3.11 or 3.12; in the Sealegs checkout: pip install '.[learning]'"
    return _import("dm", advice).DmEnv(Environment(scenario, actions, randomize, seed))


def gym_environment(
    scenario: Source,
    actions: str = "torque",
    *,
    randomize: Vary | None = None,
    seed: int | None = None,
    render_mode: str | None = None,
) -> Any:
    """Return the scenario as a Gymnasium environment, with the same arguments as `dm_environment`."""
    advice = "Gymnasium; in the Sealegs checkout: pip install '.[gymnasium]'"
    return _import("gym", advice).GymEnv(scenario, actions, randomize, seed, render_mode)


def as_controller(policy: Policy, actions: str = "torque") -> Callable[[Setup], Callback]:
    """Make a controller factory of `policy(observation)`, for `controller.name` and `sealegs compare`."""
    check_actions(actions)
    return AgentFactory(actions, policy)


def _import(module: str, needs: str) -> Any:
    try:
        return importlib.import_module(f"sealegs.learning.{module}")
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"this environment needs {needs}", name=error.name) from None
