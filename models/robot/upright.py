"""The pose in which a robot is measured: standing tall on level soles, and facing +x."""

from collections.abc import Sequence

import mujoco
import numpy as np
from scipy.spatial import ConvexHull

from sealegs.arrays import Array
from sealegs.models.robot.base import Base
from sealegs.models.robot.feet import centres, heights
from sealegs.models.robot.loops import Loops, closure_errors, fit_pose
from sealegs.models.specs import BALL, posed, quaternion, rotation, within_ranges

_LEVEL = 0.02  # rad
_ASKEW = 0.06, 0.5  # rad, the tilts of a sole that its ankle is to take out. A steeper face is no sole
_ANKLE = 0.15  # of the way from the foot to the hip
_CLOSED = 1e-4  # m or rad
_HANGING = 0.8  # the cosine of a leg's angle from the vertical
_THIN = 0.01  # of a foot's length
_STRETCHING = 0.1  # the weight of a leg's length, beside that of a level sole


def upright_pose(loops: Loops, base: Base, legs: Sequence[list[int]], points: list[np.ndarray]) -> Array:
    """Return the reference pose, turned upright if need be, and with its soles level.

    Legs with loops are often drawn as their parts were machined. Those are then brought to a stand.
    """
    model = loops.model
    pose = model.qpos0.copy() if base.planar else _turn_upright(model, base, legs, points)
    if len(legs) > 2:
        return _stand_on_all_legs(loops, legs, points, pose)
    data = posed(model, pose)
    soles = [_sole_axes(foot, data, data.xanchor[leg[-1]]) for foot, leg in zip(points, legs, strict=True)]
    joints = [
        j
        for j in {*loops.joints, *np.concatenate(legs)}
        if model.jnt_limited[j] and model.jnt_type[j] != BALL
    ]
    addresses = model.jnt_qposadr[joints]
    low, high = model.jnt_range[joints].T
    outside = (pose[addresses] < low - _LEVEL) | (pose[addresses] > high + _LEVEL)

    def tilts(data: mujoco.MjData) -> Array:
        frames = (data.xmat[foot["body"][0]].reshape(3, 3) for foot in points)
        return np.concatenate([axes @ frame[2] for axes, frame in zip(soles, frames, strict=True)])

    if not loops.joints:
        foot_top = max(heights(foot, data).max() for foot in points)
        ankles = [
            joint
            for leg in legs
            for joint in leg[2:]
            if data.xanchor[joint, 2] < foot_top + _ANKLE * (data.xanchor[leg[0], 2] - foot_top)
        ]
        askew = _ASKEW[0] < np.abs(tilts(data)).max(initial=0) < _ASKEW[1]
        return fit_pose(loops, ankles, pose, tilts) if ankles and askew else np.asarray(pose)
    if (
        not outside.any()
        and (np.abs(tilts(data)) < _LEVEL).all()
        and (np.abs(closure_errors(loops, data)[0]) < _CLOSED).all()
    ):
        return np.asarray(pose)
    pose[addresses[outside]] = (low + high)[outside] / 2
    hips = data.xanchor[[leg[0] for leg in legs]].copy()
    length = float(np.linalg.norm(hips[0] - centres(points[0], data).mean(axis=0)))

    def residuals(data: mujoco.MjData, stretching: float) -> Array:
        feet = (np.array([centres(foot, data).mean(axis=0) for foot in points]) - hips) / length
        yaws = [axes[:1] @ data.xmat[foot["body"][0], 3:6] for axes, foot in zip(soles, points, strict=True)]
        under = feet[:, : 1 if base.planar else 2].ravel()
        return np.r_[tilts(data), *yaws, under, np.diff(feet[:, 2]), stretching * (feet[:, 2] + 1.5)]

    moved = np.concatenate(legs).tolist()
    pose = fit_pose(loops, moved, pose, lambda data: residuals(data, _STRETCHING))
    return fit_pose(loops, moved, pose, lambda data: residuals(data, 0.0))


def _turn_upright(
    model: mujoco.MjModel, base: Base, legs: Sequence[list[int]], points: list[np.ndarray]
) -> Array:
    """Turn a free base by quarter turns, so the hips are above the feet and a biped's left foot is on the
    left."""
    qpos = model.qpos0.copy()
    biped = len(legs) == 2
    data = posed(model, qpos if biped else within_ranges(model, qpos))
    feet = np.array([centres(foot, data).mean(axis=0) for foot in points])
    rise = (data.xanchor[[leg[0] for leg in legs]] - feet).mean(axis=0)
    up = np.sign(rise) * (np.arange(3) == np.abs(rise).argmax())
    across = (feet[0] - feet[1] if biped else np.cross(up, [1.0, 0.0, 0.0])) * (up == 0)
    side = np.sign(across) * (np.arange(3) == np.abs(across).argmax())
    if side.any():
        turned = slice(model.jnt_qposadr[base.joints[0]] + 3, model.jnt_qposadr[base.joints[0]] + 7)
        qpos[turned] = quaternion(np.array([np.cross(side, up), side, up]) @ rotation(qpos[turned]))
    return np.asarray(qpos)


def _stand_on_all_legs(
    loops: Loops, legs: Sequence[list[int]], points: list[np.ndarray], reference: Array
) -> Array:
    """Stand a many-legged robot within its joints' ranges. Knees often cannot be as straight as they are
    drawn, and hanging feet then stay under their hips."""
    pose = within_ranges(loops.model, reference)
    data = posed(loops.model, reference)
    tips = np.concatenate([foot[[heights(foot, data).argmin()]] for foot in points])
    positions = centres(tips, data)
    reach = positions - data.xanchor[[leg[0] for leg in legs]]
    if (reach[:, 2] > -_HANGING * np.linalg.norm(reach, axis=1)).any():
        return fit_pose(loops, [], pose, lambda _: np.zeros(0))
    return fit_pose(
        loops, np.concatenate(legs).tolist(), pose, lambda data: (centres(tips, data) - positions).ravel()
    )


def _sole_axes(points: np.ndarray, data: mujoco.MjData, ankle: Array) -> Array:
    """Return axes that lie in the sole, in its body's frame: none for a ball, one for a blade, and else two.

    A sole is the foot's largest face, by its area and its distance from the ankle.
    """
    corners = (centres(points, data) - ankle) @ data.xmat[points["body"][0]].reshape(3, 3)
    _, sizes, axes = np.linalg.svd(corners - corners.mean(axis=0))
    count = int((sizes > max(_THIN * sizes[0], 1e-9)).sum())
    if count < 3:
        return np.asarray(axes[:count])
    hull = ConvexHull(corners)
    first, second, third = corners[hull.simplices].transpose(1, 0, 2)
    areas = np.linalg.norm(np.cross(second - first, third - first), axis=1)
    normal = hull.equations[(-(areas**2) * hull.equations[:, 3]).argmax(), :3]
    across = np.cross(normal, axes[int(abs(normal @ axes[0]) > 0.99)])  # it may stand on its end
    across /= np.linalg.norm(across)
    return np.array([np.cross(across, normal), across])
