"""A scenario's ALIP orbit and footstep laws, as plain data."""

import time
from typing import Any

from sealegs.errors import InputError
from sealegs.scenarios.schema import Scenario
from sealegs.scenarios.task import Task


def describe_plan(scenario: Scenario) -> dict[str, Any]:
    """Both ways of designing the gain. Only a refusal of the scenario's own way is an error."""
    task, method = Task(scenario), scenario.controller.gain
    chosen = task.design(method)
    designs = {name: _timed_design(task, name) for name in ("optimize", "place")}
    return {
        "mass": task.alip.mass,
        "com_height": task.alip.height,
        "step_period": task.gait.period,
        "periodic": task.deck_repeats_each_step,
        "steps": chosen.steps.tolist(),
        "targets": chosen.targets.tolist(),
        "method": method,
        **designs[method],
        "designs": designs,
    }


def _timed_design(task: Task, method: str) -> dict[str, Any]:
    start = time.perf_counter()
    try:
        design = task.design(method)
    except InputError as error:
        return {"refused": str(error)}
    return {
        "gain": design.gain.tolist(),
        "eigenvalues": [[value.real, value.imag] for value in design.eigenvalues.tolist()],
        "solve_time": time.perf_counter() - start,
    }
