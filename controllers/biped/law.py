"""One tick of `robust` on any biped: sense, switch stance, plan, and solve for the torques."""

from typing import NamedTuple

from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import assign
from sealegs.compiled.vectors import minus, triple
from sealegs.controllers.biped.body import Body, stand_on, update_body
from sealegs.controllers.biped.footing import Footing, follow_deck, follow_foot, land
from sealegs.controllers.biped.stepping import Stepping, plan_step
from sealegs.controllers.biped.tasks import Tasks, set_tasks
from sealegs.controllers.biped.whole_body import WholeBody, begin, drive
from sealegs.controllers.deck_sensor import NONE
from sealegs.controllers.protocol import SAME_TIME, Signals, control
from sealegs.planners.grip import Grip, feel_grip
from sealegs.planners.step_timing import set_reach


@record
class Senses:
    replan_period: float  # s
    least_load: float  # N that a foot's sensor must read for it to count as loaded
    earliest_landing: float  # of the step; contact before then is the lift-off, or a scuff
    planted_after: float  # s that a foot must carry load before it is taken to move with the deck


class BipedLaw(NamedTuple):
    senses: Senses
    body: Body
    footing: Footing
    stepping: Stepping
    tasks: Tasks
    qp: WholeBody
    grip: Grip


@control.register
def tick(law: BipedLaw, signals: Signals, time: float) -> tuple[bool, float]:
    stride, body, footing = law.stepping.stride, law.body, law.footing
    interval = (time - stride.time) * stride.started
    update_body(body, signals.qpos, signals.qvel)
    _switch_stance(law, signals, time)
    stand_on(body, stride.stance)
    if footing.deck.knowledge == NONE:
        planted = time - stride.planted_since >= law.senses.planted_after
        follow_foot(footing.ground, body.limbs[stride.stance], planted, interval)
    else:
        follow_deck(footing, signals, body.limbs[stride.stance], time, interval)
        slide = minus(triple(body.limbs[stride.stance].twist), triple(footing.ground.velocity))
        feel_grip(law.grip, slide, signals.forces[stride.stance], triple(footing.ground.normal), interval)
    law.qp.limits.friction = law.grip.friction
    set_reach(law.stepping.rules, law.grip.friction)
    if time >= stride.next_replan - SAME_TIME:
        stride.next_replan = max(stride.next_replan + law.senses.replan_period, time + 2 * SAME_TIME)
        plan_step(law.stepping, body, footing, signals.command)
    begin(law.qp, body)
    set_tasks(law.tasks, law.qp, body, footing.ground, law.stepping, interval)
    drive(law.qp, body, stride.stance, signals.drives)
    return True, stride.step[0]


@kernel
def _switch_stance(law: BipedLaw, signals: Signals, time: float) -> None:
    """Contact ends the step, early or late."""
    stride, senses, ground, limbs = law.stepping.stride, law.senses, law.footing.ground, law.body.limbs
    due = time - stride.start > senses.earliest_landing * stride.duration
    stride.fresh = not stride.started or (due and signals.forces[1 - stride.stance, 2] > senses.least_load)
    if stride.fresh:
        if not stride.started:
            assign(ground.position, limbs[stride.stance].position)
            assign(ground.velocity, limbs[stride.stance].twist)
        stride.stance, stride.duration = 1 - stride.stance, law.stepping.style.period
        stride.start = stride.planted_since = stride.next_replan = time
        land(ground, limbs[stride.stance])
    stride.started, stride.time = True, time
    if signals.forces[stride.stance, 2] <= senses.least_load:
        stride.planted_since = time
