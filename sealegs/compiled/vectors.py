"""Vectors in space as tuples, which compiled code keeps in registers.

A rotation is nine numbers, row by row.
"""

import math
from typing import Any

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel

Triple = tuple[float, float, float]


@kernel
def triple(values: Array) -> Triple:
    return values[0], values[1], values[2]


@kernel
def store(target: Array, v: Triple) -> None:
    target[0], target[1], target[2] = v


@kernel
def plus(a: Triple, b: Triple, scale: float = 1.0) -> Triple:
    """The vector a + scale · b."""
    return a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]


@kernel
def minus(a: Triple, b: Triple) -> Triple:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@kernel
def times(scale: float, v: Triple) -> Triple:
    return scale * v[0], scale * v[1], scale * v[2]


@kernel
def inner(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def column(matrix: Any, i: int) -> Triple:
    return matrix[i], matrix[3 + i], matrix[6 + i]


@kernel
def to_world(matrix: Any, v: Triple) -> Triple:
    """Rotate a vector from a frame to the world."""
    return (
        matrix[0] * v[0] + matrix[1] * v[1] + matrix[2] * v[2],
        matrix[3] * v[0] + matrix[4] * v[1] + matrix[5] * v[2],
        matrix[6] * v[0] + matrix[7] * v[1] + matrix[8] * v[2],
    )


@kernel
def to_local(matrix: Any, v: Triple) -> Triple:
    """Rotate a vector from the world to a frame."""
    return inner(column(matrix, 0), v), inner(column(matrix, 1), v), inner(column(matrix, 2), v)


@kernel
def euler_angles(forward: Triple, left: Triple, up: Triple) -> Triple:
    """Roll, pitch and yaw of a frame with these axes."""
    pitch = math.atan2(-forward[2], math.hypot(forward[0], forward[1]))
    return math.atan2(left[2], up[2]), pitch, math.atan2(forward[1], forward[0])
