"""A swing path that can be redirected at any moment and lands gently."""

from typing import Annotated

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel, record
from sealegs.planners.bezier import Sample, bezier, cubic

_SHORTEST_PIECE = 0.008  # s; a shorter one would ask for a jolt


@record
class Cubic:
    """A cubic, continued in a straight line once it ends."""

    start: float  # s
    duration: float  # s
    coefficients: Annotated[Array, (4,)]


@record
class Swing:
    forward: Cubic  # from the stance foot
    sideways: Cubic
    upward: Cubic  # above the deck
    rising: bool
    clearance: float  # m
    landing_speed: float  # m/s, downward
    search_rate: float  # m/s² by which a late foot hurries down


@kernel
def _sample(piece: Cubic, time: float) -> Sample:
    overtime = time - piece.start - piece.duration
    if overtime < 0:
        return bezier(piece.coefficients, (time - piece.start) / piece.duration, piece.duration)
    position, velocity, _ = bezier(piece.coefficients, 1.0, piece.duration)
    return position + velocity * overtime, velocity, 0.0


@kernel
def _restart(
    piece: Cubic, time: float, start: tuple[float, float], end: tuple[float, float], until: float
) -> None:
    piece.start = time
    piece.duration = max(until - time, _SHORTEST_PIECE)
    cubic(piece.coefficients, start, end, piece.duration)


@kernel
def _redirect(piece: Cubic, time: float, end: tuple[float, float], until: float) -> None:
    position, velocity, _ = _sample(piece, time)
    _restart(piece, time, (position, velocity), end, until)


@kernel
def lift_off(swing: Swing, time: float, forward: float, sideways: float, upward: float) -> None:
    """Start at rest from where the foot is."""
    _restart(swing.forward, time, (forward, 0.0), (forward, 0.0), time)
    _restart(swing.sideways, time, (sideways, 0.0), (sideways, 0.0), time)
    _restart(swing.upward, time, (upward, 0.0), (upward, 0.0), time)
    swing.rising = True


@kernel
def retarget_swing(
    swing: Swing, time: float, step: float, aside: float, start: float, duration: float
) -> None:
    """Head for a landing at (`step`, `aside`), at time `start + duration`, with no speed along the deck."""
    landing = start + duration
    apex = start + duration / 2
    if landing - time < _SHORTEST_PIECE:
        return
    _redirect(swing.forward, time, (step, 0.0), landing)
    _redirect(swing.sideways, time, (aside, 0.0), landing)
    if swing.rising and apex - time > 0.1 * duration:
        _redirect(swing.upward, time, (swing.clearance, 0.0), apex)
    else:
        swing.rising = False
        _redirect(swing.upward, time, (0.0, -swing.landing_speed), landing)


@kernel
def sample_swing(swing: Swing, time: float) -> tuple[Sample, Sample, Sample]:
    """The desired forward and sideways position, and height, of the swing foot."""
    height, climb, acceleration = _sample(swing.upward, time)
    late = time - swing.upward.start - swing.upward.duration
    if late > 0 and not swing.rising:
        height = height - swing.search_rate * late**2 / 2
        climb = climb - swing.search_rate * late
        acceleration = -swing.search_rate
    return _sample(swing.forward, time), _sample(swing.sideways, time), (height, climb, acceleration)
