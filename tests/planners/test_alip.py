import numpy as np
import pytest
from scipy.integrate import solve_ivp

from sealegs.models.deck.motions.sines import Sines, Term
from sealegs.planners.alip import Alip, deck_response, flow, forced_flow, impact, monodromy
from sealegs.planners.gait import LEFT, RIGHT, Gait, commanded_speed, nominal_step, orbit_end, orbit_start

ALIP = Alip(39.8, 0.81)


def response(deck, times):
    return deck_response(ALIP, *deck.sample(times)[1:], times[1] - times[0])


def test_forced_flow_solves_the_equation_on_a_deck_of_any_period():
    deck, times = (
        Sines(
            (
                Term(amplitude=0.03, period=0.4, phase=0.0),
                Term(amplitude=0.5, period=5.3, phase=1.0),
            )
        ),
        np.arange(-5000, 5001) / 1000,
    )
    ends = response(deck, times)[:, [5100, 5450]].T

    def rates(t, x):
        return x[1] / (39.8 * 0.81) - deck.sample(np.array([t]))[1, 0], 39.8 * 9.81 * x[0]

    expected = solve_ivp(rates, (0.1, 0.45), (0.05, 7.0), rtol=1e-11, atol=1e-11).y[:, -1]
    assert forced_flow(ALIP, (0.05, 7.0), 0.35, *ends) == pytest.approx(expected, rel=1e-4)


def test_response_to_a_sine_is_the_pendulums_transfer_function():
    times, rate = np.arange(-5000, 5001) / 1000, 2 * np.pi / 2.0
    x_sc = response(Sines((Term(amplitude=0.05, period=2.0, phase=0.0),)), times)[0, 5500]
    assert x_sc == pytest.approx(-0.05 * rate**2 / (rate**2 + 9.81 / 0.81), rel=1e-5)


@pytest.mark.parametrize(("speed", "width"), [(0.5, 0.0), (-0.3, 0.0), (0.0, 0.2)])
@pytest.mark.parametrize("foot", [LEFT, RIGHT])
def test_orbit_closes_through_stance_and_impact(speed, width, foot):
    gait = Gait(0.4, width, np.zeros(1), np.array([speed]))
    end = flow(ALIP, orbit_start(ALIP, gait, speed, foot), 0.4)
    assert end == pytest.approx(orbit_end(ALIP, gait, speed, foot))
    assert impact(end, nominal_step(gait, speed, foot)) == pytest.approx(
        orbit_start(ALIP, gait, speed, 1 - foot)
    )


def test_monodromy_determinant_is_one_less_the_first_gain():
    assert np.linalg.det(monodromy(ALIP, 0.4, np.array([0.3, 0.02]))) == pytest.approx(0.7)


def test_speed_command_changes_at_its_time():
    gait = Gait(0.4, 0.0, np.array([0.0, 2.0]), np.array([0.5, -0.2]))
    assert [commanded_speed(gait, time) for time in (1.99, 2.0, 9.0)] == [0.5, -0.2, -0.2]
