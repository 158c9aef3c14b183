"""Small helpers on MuJoCo's specs and models, shared by everything that reads or edits one."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.library import handle_messages, refuse_callbacks
from sealegs.errors import InputError

MJCF = Path(__file__).with_name("mjcf")
SURFACE = "deck_surface"  # the geom that is walked on: first the model's own floor, and in a plant the deck's
ACTUATOR_GROUPS = 31  # that a model can disable

FREE, BALL, SLIDE, HINGE = (
    int(getattr(mujoco.mjtJoint, f"mjJNT_{kind}")) for kind in ("FREE", "BALL", "SLIDE", "HINGE")
)


@contextlib.contextmanager
def compiling(failure: str) -> Iterator[None]:
    """Turn MuJoCo's complaints into an `InputError` that starts with `failure`."""
    handle_messages()
    refuse_callbacks()
    try:
        yield
    except InputError:
        raise
    except (ValueError, mujoco.FatalError) as error:
        raise InputError(f"{failure}: {error}") from None


def exact_xml(spec: mujoco.MjSpec) -> str:
    """MJCF with every digit. MuJoCo's default of six turns a flat plate's inertia into an impossible one."""
    spec.compiler.savecompiled = False
    return str(spec.to_xml())


def posed(model: mujoco.MjModel, qpos: Array) -> mujoco.MjData:
    """Data with the bodies and the centres of mass in place."""
    data = mujoco.MjData(model)
    data.qpos = qpos
    mujoco.mj_kinematics(model, data)
    mujoco.mj_comPos(model, data)
    return data


def within_ranges(model: mujoco.MjModel, qpos: Array) -> Array:
    """A copy of a pose, with each hinge moved to the nearest angle that it can take."""
    pose = qpos.copy()
    limited = np.flatnonzero(model.jnt_limited & (model.jnt_type == HINGE))
    pose[model.jnt_qposadr[limited]] = pose[model.jnt_qposadr[limited]].clip(*model.jnt_range[limited].T)
    return pose


def mass_matrix(model: mujoco.MjModel, data: mujoco.MjData) -> Array:
    """The dense inertia matrix M, for data that `posed` gave."""
    matrix = np.zeros((model.nv, model.nv))
    mujoco.mj_tendon(model, data)
    mujoco.mj_makeM(model, data)
    mujoco.mj_fullM(model, data, matrix)
    return matrix


def lineage(model: mujoco.MjModel, body: int) -> list[int]:
    """A body's ancestors from the world's child down, and the body itself."""
    bodies: list[int] = []
    while body:
        bodies.insert(0, int(body))
        body = model.body_parentid[body]
    return bodies


def subtree(model: mujoco.MjModel, top: int) -> list[int]:
    return [body for body in range(top, model.nbody) if top in lineage(model, body)]


def joints_of(model: mujoco.MjModel, body: int) -> list[int]:
    return list(range(model.body_jntadr[body], model.body_jntadr[body] + model.body_jntnum[body]))


def joints_above(model: mujoco.MjModel, body: int) -> list[int]:
    """The joints that move a body, from the world down."""
    return [joint for link in lineage(model, body) for joint in joints_of(model, link)]


def joint_names(model: mujoco.MjModel, joints: list[int]) -> str:
    return "[" + ", ".join(model.joint(joint).name for joint in joints) + "]"


def rotation(quat: Array) -> Array:
    matrix = np.zeros(9)
    mujoco.mju_quat2Mat(matrix, np.asarray(quat, float))
    return matrix.reshape(3, 3)


def quaternion(matrix: Array) -> Array:
    quat = np.zeros(4)
    mujoco.mju_mat2Quat(quat, matrix.ravel())
    return quat


def mesh_of(model: mujoco.MjModel, mesh: int) -> tuple[Array, np.ndarray]:
    """A mesh's vertices, in the frame of any geom that uses it, and its faces."""
    vertices = model.mesh_vert[model.mesh_vertadr[mesh] :][: model.mesh_vertnum[mesh]]
    return vertices.astype(float), model.mesh_face[model.mesh_faceadr[mesh] :][: model.mesh_facenum[mesh]]


def set_inertia(body: mujoco.MjsBody, mass: float, centre: Array, axes: Array, moments: Array) -> None:
    """Set a body's inertia. A flat plate's largest moment must not pass the others' sum by rounding."""
    body.explicitinertial = True
    body.fullinertia = [np.nan] * 6
    body.ialt.type = mujoco.mjtOrientation.mjORIENTATION_QUAT
    others = np.roll(moments, 1) + np.roll(moments, 2)
    body.mass = mass
    body.ipos = centre
    body.iquat = axes
    body.inertia = np.minimum(moments, others)


def enabled_group(spec: mujoco.MjSpec) -> int:
    """A group of actuators that the model does not turn off."""
    return next(group for group in range(ACTUATOR_GROUPS + 1) if not spec.option.disableactuator >> group & 1)
