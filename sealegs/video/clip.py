"""What a video shows of one run, frame by frame."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.video.deck_shape import DeckShape
from sealegs.video.water import Water

_CAMERA_SMOOTHING = (0.5, 0.5, 0.2)  # s, along x, y and z; a camera that followed every sway would hide it


class Frame(NamedTuple):
    """One instant of a run. Its vectors are in the world frame."""

    time: float
    qpos: Array
    deck: Array  # the deck's six axes
    camera: Array  # the point that the camera looks at
    com: Array
    feet: Array
    foothold_x: float  # planned; NaN where the controller does not tell
    push: Array  # N
    steps: int
    fallen: bool


class Clip(NamedTuple):
    """One run's frames, with what stays the same through them."""

    model_xml: str
    com_height: float  # m, which scales the view
    planar: bool
    lowest: float  # m, the world height of the lowest foot
    deck_shape: DeckShape
    water: Water | None = None
    title: str = ""
    fall: str = ""  # the caption once the robot has fallen
    deck_range: Array = np.zeros(6)  # the largest excursion of each axis in the whole run
    frames: Sequence[Frame] = ()


class RenderJob(NamedTuple):
    """A job for the rendering process. Its clips stand side by side."""

    clips: list[Clip]
    size: tuple[int, int]  # of each clip, in pixels
    columns: int
    frame_rate: int
    speed: float
    path: str


def camera_path(com: Array, timestep: float, rows: np.ndarray) -> Array:
    """Return the CoM at `rows`, smoothed without lag. Mirroring about each end keeps the trend there."""
    path = np.zeros((len(rows), 3))
    for axis, sigma in enumerate(_CAMERA_SMOOTHING):
        reach = round(3 * sigma / timestep)
        weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) * timestep / sigma) ** 2)
        padded = np.pad(com[:, axis], reach, mode="reflect", reflect_type="odd")
        path[:, axis] = [padded[row : row + len(weights)] @ weights / weights.sum() for row in rows]
    return path
