"""A footstep planner of your own. Try: sealegs compare robust scripts/examples/my_planner.py:CapturePoint"""

import math

import sealegs


class CapturePoint:
    """Steps so that the next stance starts on the gait's orbit. It is told what the deck is about to do."""

    def __init__(self, setup: sealegs.Setup) -> None:
        self.period, self.rate = setup.step_period, math.sqrt(9.81 / setup.com_height)
        self.momentum_per_speed = setup.mass * setup.com_height

    def plan(self, state: sealegs.StepState) -> float:
        remaining = max(self.period - state.elapsed, 0.0)
        capture = state.x_sc + (state.momentum / self.momentum_per_speed - state.deck_forecast) / self.rate
        growth, forward = math.exp(self.rate * self.period), state.speed * self.period
        offset = forward / (growth - 1) - (state.nominal_step - forward) / (growth + 1)
        return capture * math.exp(self.rate * remaining) - offset
