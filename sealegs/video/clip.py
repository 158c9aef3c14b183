"""What a video shows of one run, frame by frame."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.video.hull import Edge
from sealegs.video.water import Water

_CAMERA_SMOOTHING = (0.5, 0.5, 0.2)  # s, along x, y and z; a camera that followed every sway would hide it


class Frame(NamedTuple):
    """Vectors are in the world frame."""

    time: float
    qpos: Array
    deck: Array  # its six axes
    camera: Array  # where it looks
    com: Array
    feet: Array
    foothold_x: float  # planned; NaN where the controller does not tell
    push: Array  # N
    steps: int
    fallen: bool


class Clip(NamedTuple):
    model_xml: str
    title: str
    com_height: float  # m, which scales the view
    deck_range: Array  # the largest excursion of each axis in the whole run
    planar: bool
    lowest: float  # m, the world height of the lowest foot
    edge: Edge
    water: Water | None
    fall: str  # the caption once the robot has fallen
    frames: list[Frame]


class Film(NamedTuple):
    """A job for the rendering process. Its clips stand side by side."""

    clips: list[Clip]
    size: tuple[int, int]  # of each clip, in pixels
    columns: int
    frame_rate: int
    speed: float
    path: str


def camera_path(com: Array, timestep: float, rows: np.ndarray) -> Array:
    """The CoM at `rows`, smoothed without lag. Mirroring about each end keeps the trend there."""
    path = np.zeros((len(rows), 3))
    for axis, spread in enumerate(_CAMERA_SMOOTHING):
        reach = round(3 * spread / timestep)
        weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) * timestep / spread) ** 2)
        padded = np.pad(com[:, axis], reach, mode="reflect", reflect_type="odd")
        path[:, axis] = [padded[row : row + len(weights)] @ weights / weights.sum() for row in rows]
    return path
