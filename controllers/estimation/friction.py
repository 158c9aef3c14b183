"""Learn the deck's friction from slip. While a loaded foot slides, its force lies on the friction cone."""

import math

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel, new, record
from sealegs.compiled.vectors import Triple, inner, plus, triple

_OPPOSED = 0.8  # the cosine between the slide and the force against it; a rolling foot has less
_SAFETY = 0.9
_LEAST = 0.3  # a planner that believes in less cannot take a useful step
_FORGETTING = 20.0  # s in which the belief returns to what was assumed


@record
class FrictionEstimate:
    assumed: float
    friction: float  # as believed
    slow: float  # m/s; a slower slide is creep
    brief: float  # s; a shorter one is a landing
    least_load: float  # N
    sliding: float  # s so far
    ratio: float  # the largest of force along the deck to force into it, in this slide


def make_friction_estimate(
    assumed: float, length: float, gravity: float, mass: float, brief: float
) -> FrictionEstimate:
    """An estimate that starts at the `assumed` friction. `brief` is in units of √(length / gravity)."""
    time = math.sqrt(length / gravity)
    return new(
        FrictionEstimate, assumed=assumed, friction=assumed, slow=0.04 * length / time, brief=brief * time,
        least_load=0.3 * mass * gravity,
    )  # fmt: skip


@kernel
def estimate_friction(
    grip: FrictionEstimate, slide: Triple, force: Array, normal: Triple, interval: float
) -> None:
    """Update the estimate from the stance foot's velocity over the deck, and the deck's force on it."""
    load = inner(triple(force), normal)
    shear = plus(triple(force), normal, -load)
    slide = plus(slide, normal, -inner(slide, normal))
    speed = math.sqrt(inner(slide, slide))
    strength = math.sqrt(inner(shear, shear))
    grip.friction += (grip.assumed - grip.friction) * interval / _FORGETTING
    if load < grip.least_load or speed < grip.slow or -inner(slide, shear) < _OPPOSED * speed * strength:
        grip.sliding = grip.ratio = 0.0
        return
    grip.sliding = grip.sliding + interval
    grip.ratio = max(grip.ratio, strength / load)
    if grip.sliding > grip.brief:
        grip.friction = min(grip.friction, max(_SAFETY * grip.ratio, _LEAST))
