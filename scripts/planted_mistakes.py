"""Which mistakes in a policy file does `sealegs check` flag, and which can it cure?

python scripts/planted_mistakes.py ROBOT POLICY...

Each policy must be right as it is. A cure counts only if it gives the right policy's response back.
"""

import copy
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tomli_w

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.policies.binding import motor_joints
from sealegs.studies.check.checking import run_check

Tree = dict[str, Any]

# The two orders in which G1's joints are usually listed: by depth as in Isaac Lab, and leg by leg.
BY_DEPTH = [
    0, 6, 12, 1, 7, 13, 2, 8, 14, 3, 9, 15, 22, 4, 10, 16, 23, 5, 11, 17, 24, 18, 25, 19, 26, 20, 27, 21, 28,
]  # fmt: skip


def term(tree: Tree, kind: str) -> Tree:
    return next(each for each in tree["observations"] if each["term"] == kind)


def other_order(tree: Tree, motors: list[str]) -> list[str]:
    return [motors[i] for i in BY_DEPTH] if tree["joints"] == motors else motors


def reorder_gains(tree: Tree, motors: list[str]) -> None:
    places = [tree["joints"].index(name) for name in other_order(tree, motors)]
    tree |= {key: [tree[key][i] for i in places] for key in ("kp", "kd")}


def exchange(tree: Tree, *kinds: str) -> None:
    terms = tree["observations"]
    i, j = (terms.index(term(tree, kind)) for kind in kinds)
    terms[i], terms[j] = terms[j], terms[i]


def mistake_history(tree: Tree) -> None:
    """Stack whole observations in place of single terms, or if there is no history, swap two terms."""
    if term(tree, "gravity")["history"] == 1:
        exchange(tree, "joint_position", "joint_velocity")
        return
    for each in tree["observations"]:
        tree["history"] = each["history"]
        each["history"] = 1


def mistake_scale(tree: Tree, kind: str, usual: float) -> None:
    """Leave a term's scale out, or if it has none, put the usual one in."""
    own = term(tree, kind)
    own["scale"] = usual if own["scale"] == 1 else 1.0


MISTAKES: dict[str, Callable[[Tree, list[str]], object]] = {
    "joint order": lambda tree, motors: tree.update(joints=other_order(tree, motors)),
    "gain order": reorder_gains,
    "term order": lambda tree, _: exchange(tree, "angular_velocity", "gravity"),
    "history layout": lambda tree, _: mistake_history(tree),
    "scale of the gyro": lambda tree, _: mistake_scale(tree, "angular_velocity", 0.25),
    "scale of joint speeds": lambda tree, _: mistake_scale(tree, "joint_velocity", 0.05),
    "offset of joint angles": lambda tree, _: term(tree, "joint_position").update(relative=False),
    "half the rate": lambda tree, _: tree.update(rate=tree["rate"] / 2),
    "twice the rate": lambda tree, _: tree.update(rate=tree["rate"] * 2),
    "twice the action": lambda tree, _: tree.update(
        action_scale=np.multiply(tree["action_scale"], 2).tolist()
    ),
    "order of commands": lambda tree, _: term(tree, "command").update(
        axes=np.roll(term(tree, "command")["axes"], 1).tolist()
    ),
    "scale of commands": lambda tree, _: term(tree, "command").update(scale=[2.0, 2.0, 0.25]),
}


def planted(robot: str, policy: str, mistake: str, folder: Path) -> sealegs.Scenario:
    scenario = sealegs.load("sway", {"robot.model": robot, "controller.name": policy})
    experiment = Experiment(scenario, quiet=True)
    assert experiment.policy
    tree = copy.deepcopy(experiment.policy.file.model_dump(mode="json", exclude_none=True))
    if mistake != "none":
        MISTAKES[mistake](tree, motor_joints(experiment.robot))
    path = folder / "planted.toml"
    path.write_text(tomli_w.dumps(tree | {"check_metadata": False}), encoding="utf-8")
    return sealegs.load(scenario, {"controller.name": path})


class Outcome(NamedTuple):
    mistake: str
    flagged: bool
    cured: bool
    cure: str  # the first that is named


def outcomes(robot: str, policy: str) -> Iterator[Outcome]:
    """Yield the check's outcome for the policy as it is, and then with each mistake."""
    right = np.zeros(0)
    for mistake in ("none", *MISTAKES):
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            found = run_check(planted(robot, policy, mistake, Path(folder)))
        best = found.cures[0].diagnosis if found.cures else found.diagnosis
        velocity = np.array([best.responses[command].velocity for command in best.plan.walking])
        right = velocity if mistake == "none" else right
        cured = bool(found.cures) and np.allclose(velocity, right, 0, 0.01)
        yield Outcome(mistake, not found.passed, cured, found.cures[0].change.words if found.cures else "")


if __name__ == "__main__":
    for policy in sys.argv[2:]:
        print(f"{Path(policy).name}: flagged, cured, and the first cure that is named")
        for own in outcomes(sys.argv[1], policy):
            print(f"  {own.mistake:24} {own.flagged!s:6} {own.cured!s:6} {own.cure}", flush=True)
