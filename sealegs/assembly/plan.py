"""A scenario's ALIP orbit and footstep laws, as plain data."""

import time
from typing import Any

from sealegs.assembly.experiment import Experiment
from sealegs.assembly.orbit import Orbit
from sealegs.errors import InputError
from sealegs.scenarios.schema import Scenario


def describe_plan(scenario: Scenario) -> dict[str, Any]:
    """The orbit, with both ways of designing the gain. Only a refusal of the scenario's own is an error."""
    orbit = Experiment(scenario).need_orbit("plan")
    method = scenario.controller.gain
    chosen = orbit.design(method)
    designs = {name: _timed_design(orbit, name) for name in ("optimize", "place")}
    return {
        "mass": orbit.alip.mass,
        "com_height": orbit.alip.height,
        "step_period": orbit.gait.period,
        "periodic": orbit.deck_repeats_each_step,
        "steps": chosen.steps.tolist(),
        "targets": chosen.targets.tolist(),
        "method": method,
        **designs[method],
        "designs": designs,
    }


def _timed_design(orbit: Orbit, method: str) -> dict[str, Any]:
    start = time.perf_counter()
    try:
        design = orbit.design(method)
    except InputError as error:
        return {"refused": str(error)}
    return {
        "gain": design.gain.tolist(),
        "eigenvalues": [[value.real, value.imag] for value in design.eigenvalues.tolist()],
        "solve_time": time.perf_counter() - start,
    }
