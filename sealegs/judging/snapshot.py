"""The plant's true state at one physics step, as the judge keeps it."""

from typing import Annotated

from sealegs.arrays import Array, PerAxis, Vector
from sealegs.compiled.jit import record

PerFoot = Annotated[Array, (-1, 3)]


@record
class Snapshot:
    """The true state before one physics step, in the world frame, with the forces during that step."""

    time: float
    stance: int  # the foot that landed last, before this step
    com: Vector
    com_velocity: Vector
    spin: Vector  # L_CoM
    attitude: Vector  # the base's roll, pitch and yaw
    place: Vector  # on the deck: x and y under the CoM, and the base's heading
    feet: PerFoot  # the middle of each sole, or the lowest point of a round foot
    forces: PerFoot  # N, from the deck
    deck: PerAxis
    deck_velocity: PerAxis
    command: Vector
    planned_step: float  # m, for display only; NaN where the controller does not tell
    slip: float  # m, the farthest that the stance foot has slid
    friction: float  # the deck's coefficient
