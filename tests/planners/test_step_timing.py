import math

import numpy as np
import pytest

from sealegs.compiled.jit import new
from sealegs.planners.forecast import Forecast, learn_history, predict_velocity_change
from sealegs.planners.step_timing import (
    Plane,
    StepRules,
    TargetOrbit,
    Timing,
    centre_of_pressure,
    choose_duration,
    foothold,
)

RATE = 3.5
RULES = new(
    StepRules, leg_reach=0.4, grip_reach=0.6, agility=200, shortest=0.12, longest=0.5, commit=0.02,
    timing_cost=0.03, change_cost=0.01, miss_cost=30, overreach_cost=100,
)  # fmt: skip


def choose(velocity, sole=0.0, side=0.0):
    """Stepping on the spot, with the CoM over the foot."""
    now = Timing(RATE, 0.4, 0.05, 0.4, 0.01)
    plane = Plane(
        0.0, velocity, 0.0, 0.0, 0.0, 0.0, TargetOrbit((0.0, 0.0), (0.0, 0.0)), sole, side, 0.1, 0.0
    )
    duration = choose_duration(RULES, now, (plane,))
    assert abs(centre_of_pressure(now, plane, duration)) <= sole
    return foothold(RULES, now, plane, duration), duration


def test_a_sole_meets_a_small_error_without_a_step():
    assert choose(0.05, sole=0.05) == pytest.approx((0, 0.4))


def test_the_swing_foot_keeps_to_its_side():
    assert choose(-0.5, side=1.0)[0] == pytest.approx(0.1)


def test_small_error_is_met_by_stepping_on_the_capture_point_on_time():
    assert choose(0.05) == pytest.approx((0.05 / RATE * math.exp(RATE * 0.35), 0.4))


@pytest.mark.parametrize("sign", [1, -1])
def test_large_error_brings_the_step_forward_and_keeps_it_in_reach(sign):
    step, duration = choose(1.5 * sign)
    com = 1.5 * sign * math.sinh(RATE * (duration - 0.05)) / RATE
    assert 0.12 <= duration < 0.25
    assert 0 < sign * (step - com) <= 0.4 + 1e-9


@pytest.mark.parametrize("period", [0.4, 6.0])
def test_forecast_learns_a_sines_future_from_its_past(period):
    omega, times, model = 2 * np.pi / period, np.arange(2000) / 100, new(Forecast)
    learn_history(model, RATE, times, np.cos(omega * times), -omega * np.sin(omega * times))
    predicted = predict_velocity_change(
        model, RATE, 20.0, math.cos(omega * 20), -omega * math.sin(omega * 20)
    )
    gain = 1j * omega / (RATE - 1j * omega)
    assert predicted == pytest.approx((gain * np.exp(20j * omega)).real, abs=0.1 * abs(gain))


@pytest.mark.parametrize("sign", [1, -1])
def test_on_a_slope_the_foothold_stays_in_the_cone_about_the_decks_normal(sign):
    rules, now = RULES.copy(), Timing(RATE, 0.4, 0.3, 0.4, 0.01)
    rules.grip_reach, rules.agility = 0.2, 1e4
    plane = Plane(0.0, sign, 0.0, 0.0, 0.0, 0.0, TargetOrbit((0.0, 0.0), (0.0, 0.0)), 0.0, 0.0, 0.0, 0.1)
    com = sign * math.sinh(RATE * 0.1) / RATE
    assert foothold(rules, now, plane, 0.4) - com == pytest.approx(0.1 + 0.2 * sign)
