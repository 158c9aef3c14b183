"""Sealegs: will this robot, with this controller, do its job on this moving deck, and with how much margin?

The names here are the public API; docs/python.md describes them. Every submodule is internal.
"""

import importlib
import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sealegs.api.compare import Comparison, compare
    from sealegs.api.run import Run, load_run, simulate
    from sealegs.api.sweep import sweep
    from sealegs.api.trial import Trial, trial
    from sealegs.controllers.five_link.planner_hook import StepState
    from sealegs.controllers.setup import Setup
    from sealegs.errors import InputError, VideoUnavailableError
    from sealegs.learning.factories import as_controller, dm_environment, gym_environment
    from sealegs.scenarios.loader import load
    from sealegs.scenarios.schema import Scenario
    from sealegs.simulation.own_loop import Simulation
    from sealegs.simulation.summary import Summary
    from sealegs.studies.margin import Margin, margin
    from sealegs.studies.runner.results import Sweep, load_sweep

# ONNX Runtime reports its use to Microsoft unless this is set before it is imported. Every worker, in a pool
# or on a cluster, imports this package before it loads a network or a user's controller.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

# Each name is imported at its first use, which keeps `sealegs --help` and the video process quick to start.
_NAMES = {
    "api.compare": ["Comparison", "compare"],
    "api.run": ["Run", "load_run", "simulate"],
    "api.sweep": ["sweep"],
    "api.trial": ["Trial", "trial"],
    "controllers.five_link.planner_hook": ["StepState"],
    "controllers.setup": ["Setup"],
    "errors": ["InputError", "VideoUnavailableError"],
    "learning.factories": ["as_controller", "dm_environment", "gym_environment"],
    "scenarios.loader": ["load"],
    "scenarios.schema": ["Scenario"],
    "simulation.own_loop": ["Simulation"],
    "simulation.summary": ["Summary"],
    "studies.margin": ["Margin", "margin"],
    "studies.runner.results": ["Sweep", "load_sweep"],
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names}
__all__ = [
    "Comparison", "InputError", "Margin", "Run", "Scenario", "Setup", "Simulation", "StepState", "Summary",
    "Sweep", "Trial", "VideoUnavailableError", "as_controller", "compare", "dm_environment",
    "gym_environment", "load", "load_run", "load_sweep", "margin", "simulate", "sweep", "trial",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'sealegs' has no attribute {name!r}")
    return getattr(importlib.import_module(f"sealegs.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(_MODULES)
