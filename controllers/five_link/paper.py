"""The paper's controller, and two baselines that plan with a still-ground ALIP."""

from typing import Annotated, NamedTuple

from sealegs.arrays import Array, Pair
from sealegs.compiled.jit import record
from sealegs.controllers.five_link.linearization import SWING_X, linearizing_torque
from sealegs.controllers.five_link.walker import (
    Walker,
    actuate,
    alip_state,
    deck_response_at,
    linearize,
    plan,
    shape,
    tick,
)
from sealegs.controllers.protocol import SAME_TIME, control
from sealegs.planners.alip import flow, footstep, forced_flow
from sealegs.planners.bezier import ORDER, straight_line, swing_pattern
from sealegs.planners.gait import commanded_speed, nominal_step, orbit_end


@record
class PaperMemory:
    gain: Pair  # K
    deck_term: bool  # plan for the deck's previewed motion
    rides_deck: bool  # or else as if the deck kept its present velocity; with neither, as if it stood still
    forward: Annotated[Array, (ORDER + 1,)]  # α₃, the swing foot's forward path


class PaperLaw(NamedTuple):
    walker: Walker
    memory: PaperMemory


control.register(PaperLaw, tick)


@plan.register
def plan_footstep(law: PaperLaw) -> None:
    """Algorithm 1, first half: predict x⁻ with the ALIP, then apply the footstep law."""
    walker = law.walker
    stride = law.walker.stride
    landing = stride.start + stride.duration
    if stride.time > landing + SAME_TIME:
        return
    speed = commanded_speed(walker.gait, stride.time)
    target = orbit_end(walker.alip, walker.gait, speed, stride.stance)
    state = alip_state(
        walker, (walker.support.velocity[0] * law.memory.rides_deck, walker.support.velocity[1])
    )
    if not law.memory.deck_term:
        pre_impact = flow(walker.alip, state, landing - stride.time)
    else:
        deck_now = deck_response_at(walker.preview, walker.response, stride.time)
        deck_then = deck_response_at(walker.preview, walker.response, landing)
        pre_impact = forced_flow(walker.alip, state, landing - stride.time, deck_now, deck_then)
        target = target[0] + deck_then[0], target[1] + deck_then[1]
    stride.step = footstep(
        nominal_step(walker.gait, speed, stride.stance), law.memory.gain, pre_impact, target
    )


@shape.register
def update_coefficients(law: PaperLaw) -> None:
    """Algorithm 1, second half: α₃ runs from where the foot lifted off to the planned step."""
    stride = law.walker.stride
    forward = law.memory.forward
    if stride.time <= stride.start + stride.duration + SAME_TIME:
        straight_line(forward, law.walker.outputs.value[SWING_X] if stride.fresh else forward[0], stride.step)


@actuate.register
def track_pattern(law: PaperLaw) -> None:
    walker = law.walker
    stride = law.walker.stride
    swing_x, swing_z = swing_pattern(
        law.memory.forward, (stride.time - stride.touchdown) / stride.duration, stride.duration
    )
    linearize(walker, (walker.alip.height, 0.0, 0.0), swing_x, swing_z)
    linearizing_torque(stride.torque, walker.outputs)
