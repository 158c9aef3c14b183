"""The usual mistakes in a policy's description, each as the change that would undo it."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sealegs.controllers.policies.binding import motor_joints
from sealegs.controllers.policies.observation import joint_ids
from sealegs.controllers.policies.policy import Policy
from sealegs.models.robot.poses import standing_pose, walking_pose
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import joints_above

Tree = dict[str, Any]

_PER_JOINT = ("default_pose", "kp", "kd", "action_scale", "action_offset", "torque_limit", "clip_targets")
_SCALES: dict[str, tuple[Any, ...]] = {  # that frameworks use
    "angular_velocity": (1.0, 0.25, 0.2),
    "joint_velocity": (1.0, 0.05, 0.1),
    "linear_velocity": (1.0, 2.0),
    "joint_position": (1.0,),
    "gravity": (1.0,),
    "last_action": (1.0,),
}
_COMMAND_SCALES = ((1.0, 1.0, 1.0), (2.0, 2.0, 0.25))
_RATES = (25.0, 50.0, 100.0)
_ACTION_SCALES = (0.25, 0.5, 1.0)
_PERIODS = (0.6, 0.8, 1.0)
_SIDES = [("left", "right"), ("Left", "Right"), ("l_", "r_"), ("_L", "_R"), ("FL", "FR"), ("RL", "RR")]
_SIDES += [("HL", "HR"), ("LF", "RF"), ("LH", "RH"), ("fl_", "fr_"), ("hl_", "hr_")]
_MOST_TERMS = 12  # that are exchanged with each other


class Change(NamedTuple):
    kind: str
    words: str
    keys: Tree  # of the policy file, that it replaces


def changes(policy: Policy, robot: Robot) -> list[Change]:
    """Return the changes to try. Each differs from the policy, and from those before it."""
    tree = policy.file.model_dump(mode="json", exclude_none=True)
    found = [*_orders(tree, robot), *_term_orders(tree), *_histories(tree), *_scales(tree)]
    found += [*_offsets(tree, policy, robot), *_commands(tree), *_rates(tree)]
    distinct = {repr(tree | change.keys): change for change in reversed(found)}
    return [change for key, change in reversed(distinct.items()) if key != repr(tree)]


def _orders(tree: Tree, robot: Robot) -> Iterator[Change]:
    model = robot.model
    joints = tree["joints"]
    ids = dict(zip(joints, joint_ids(model, tuple(joints)), strict=True))
    depth = {name: joints_above(model, model.jnt_bodyid[i]).index(i) for name, i in ids.items()}
    motors = [name for name in motor_joints(robot) if name in ids]
    orders = {
        "the order of the robot's motors": motors,
        "the order of the robot's joints": sorted(joints, key=ids.__getitem__),
        "Isaac Lab's order, by depth in the tree": sorted(joints, key=lambda name: (depth[name], ids[name])),
        "order of depth, and then of name": sorted(joints, key=lambda name: (depth[name], name)),
        "alphabetical order": sorted(joints),
        "the order with left and right exchanged": [_mirrored(name, joints) for name in joints],
    }
    lists = [key for key in _PER_JOINT if isinstance(tree.get(key), list) and len(tree[key]) == len(joints)]

    def moved(keys: list[str], places: list[int]) -> Tree:
        return {key: [tree[key][place] for place in places] for key in keys if key in lists}

    for words, order in orders.items():
        if sorted(order) != sorted(joints) or order == joints:
            continue
        there = [joints.index(name) for name in order]
        back = [order.index(name) for name in joints]
        yield Change("joint order", f"list the joints in {words}", {"joints": order})
        keys = {"joints": order} | moved(lists, there)
        yield Change("joint order", f"list the joints and their values in {words}", keys)
        yield Change("gain order", f"take kp and kd to be listed in {words}", moved(["kp", "kd"], back))
        yield Change("gain order", f"list kp and kd as the joints are in {words}", moved(["kp", "kd"], there))
        for key, kind in (("default_pose", "offset"), ("action_scale", "scale")):
            yield Change(kind, f"take {key} to be listed in {words}", moved([key], back))
    inverse = [motors[joints.index(name)] for name in motors]
    yield Change("joint order", "read the map from joints to motors the other way round", {"joints": inverse})
    if "kp" in tree and np.mean(tree["kd"]) > np.mean(tree["kp"]):
        yield Change("gain order", "exchange kp and kd", {"kp": tree["kd"], "kd": tree["kp"]})


def _mirrored(name: str, joints: list[str]) -> str:
    for sides in _SIDES:
        for one, other in (sides, sides[::-1]):
            if one in name and name.replace(one, other, 1) in joints:
                return name.replace(one, other, 1)
    return name


def _with_terms(tree: Tree, *kinds: str, **keys: Any) -> Tree:
    return {"observations": [term | keys if term["term"] in kinds else term for term in tree["observations"]]}


def _term_orders(tree: Tree) -> Iterator[Change]:
    terms = tree["observations"]
    names = [f"{term['wave']} clock" if term["term"] == "clock" else term["term"] for term in terms]
    for i, j in itertools.combinations(range(min(len(terms), _MOST_TERMS)), 2):
        order = list(terms)
        order[i], order[j] = order[j], order[i]
        yield Change("term order", f"exchange the terms {names[i]} and {names[j]}", {"observations": order})
    for i, j in itertools.permutations(range(min(len(terms), _MOST_TERMS)), 2):
        # Frameworks differ most in where they put these two.
        if abs(i - j) > 1 and terms[i]["term"] in ("command", "last_action"):
            order = [*terms[:i], *terms[i + 1 :]]
            order.insert(j, terms[i])
            yield Change("term order", f"move the term {names[i]} to place {j + 1}", {"observations": order})


def _histories(tree: Tree) -> Iterator[Change]:
    lengths = {tree["history"] * term["history"] for term in tree["observations"]}
    if lengths == {1}:
        return
    layouts: dict[str, Tree] = {"as it is": {}}
    if len(lengths) == 1:
        kinds = tuple(term["term"] for term in tree["observations"])
        length = max(lengths)
        layouts = {
            "term by term": {"history": 1} | _with_terms(tree, *kinds, history=length),
            "as whole observations": {"history": length} | _with_terms(tree, *kinds, history=1),
        }
    for (words, keys), order in itertools.product(layouts.items(), ("oldest-first", "newest-first")):
        yield Change("history layout", f"keep the history {words}, {order}", keys | {"history_order": order})


def _scales(tree: Tree) -> Iterator[Change]:
    for kind, scales in _SCALES.items():
        for scale in scales:
            yield Change("scale", f"scale {kind} by {scale:g}", _with_terms(tree, kind, scale=scale))
    for gyro, speeds in itertools.product(_SCALES["angular_velocity"], _SCALES["joint_velocity"]):
        both = _with_terms(_with_terms(tree, "angular_velocity", scale=gyro), "joint_velocity", scale=speeds)
        yield Change("scale", f"scale angular_velocity by {gyro:g} and joint_velocity by {speeds:g}", both)
    for scale in _ACTION_SCALES:
        yield Change("scale", f"set action_scale to {scale:g}", {"action_scale": scale})
    for factor in (0.25, 0.5, 2.0, 4.0):
        scaled = np.multiply(tree["action_scale"], factor).tolist()
        yield Change("scale", f"multiply action_scale by {factor:g}", {"action_scale": scaled})


def _offsets(tree: Tree, policy: Policy, robot: Robot) -> Iterator[Change]:
    for relative, words in ((True, "less the default pose"), (False, "as plain angles")):
        keys = _with_terms(tree, "joint_position", relative=relative)
        yield Change("offset", f"give joint_position {words}", keys)
    if "action_offset" in tree:
        yield Change("offset", "add the default pose to the actions", {"action_offset": tree["default_pose"]})
    else:
        yield Change("offset", "add nothing to the scaled actions", {"action_offset": 0.0})
    places = robot.model.jnt_qposadr[joint_ids(robot.model, policy.joints)]
    if not np.any(tree["default_pose"]):
        poses = {"standing pose": standing_pose(robot, None)[0], "crouch": walking_pose(robot)}
        for words, pose in poses.items():
            keys = {"default_pose": pose[places].round(3).tolist()}
            yield Change("offset", f"give it a default_pose, such as the robot's {words}", keys)


def _commands(tree: Tree) -> Iterator[Change]:
    terms = [term for term in tree["observations"] if term["term"] == "command"]
    if len(terms) != 1 or sorted(terms[0]["axes"]) != ["x", "y", "yaw"]:
        return
    axes = terms[0]["axes"]
    own = np.broadcast_to(terms[0]["scale"], 3)
    for order in map(list, itertools.permutations(axes)):
        keys = _with_terms(tree, "command", axes=order)
        yield Change("command", f"give the commands in the order {order}", keys)
    for axis, signs in zip(axes, 1 - 2 * np.eye(3), strict=True):
        keys = _with_terms(tree, "command", scale=(own * signs).tolist())
        yield Change("command", f"reverse the command {axis}", keys)
    for scales in _COMMAND_SCALES:
        scale = [scales[("x", "y", "yaw").index(axis)] for axis in axes]
        if scale != own.tolist():
            keys = _with_terms(tree, "command", scale=scale)
            yield Change("command", f"scale the commands by {scale}", keys)


def _rates(tree: Tree) -> Iterator[Change]:
    for rate in _RATES:
        yield Change("rate", f"run it at {rate:g} Hz", {"rate": rate})
    if periods := {term["period"] for term in tree["observations"] if term["term"] == "clock"}:
        for period in (*_PERIODS, max(periods) / 2, max(periods) * 2):
            keys = _with_terms(tree, "clock", period=period)
            yield Change("clock", f"give the clock a period of {period:g} s", keys)
