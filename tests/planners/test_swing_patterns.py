from math import comb

import numpy as np
import pytest
from scipy.interpolate import BPoly

from sealegs.compiled.jit import new
from sealegs.planners.bezier import SWING_HEIGHT, bezier, straight_line, swing_pattern
from sealegs.planners.swing import Swing, lift_off, retarget_swing, sample_swing


@pytest.mark.parametrize("s", [0.0, 0.3, 1.0])
def test_bezier_and_its_time_derivatives_match_scipy(s):
    curve = BPoly(SWING_HEIGHT[:, None], [0, 0.4])
    assert bezier(SWING_HEIGHT, s, 0.4) == pytest.approx(
        [float(curve(0.4 * s, order)) for order in range(3)], abs=1e-12
    )


def test_swing_height_has_the_papers_coefficients():
    middle = sum(a * comb(6, m) for m, a in enumerate([0, 0.075, 0.05, 0.045, 0.05, 0.075, 0])) / 64
    assert bezier(SWING_HEIGHT, 0.5, 0.4)[0] == pytest.approx(middle)


def test_late_foot_holds_its_target_and_keeps_descending():
    forward = np.zeros(7)
    straight_line(forward, -0.2, 0.25)
    along, (height, climb, _) = swing_pattern(forward, 1.1, 0.4)
    assert along == (0.25, 0.0, 0.0)
    assert (height, climb) == pytest.approx((-0.045, -1.125))


def test_redirected_swing_is_smooth_and_lands_gently():
    swing = new(Swing, clearance=0.04, landing_speed=0.2, search_rate=20.0)
    lift_off(swing, 0.0, -0.2, 0.2, 0.0)
    retarget_swing(swing, 0.0, 0.2, 0.2, 0.0, 0.4)
    before = np.array(sample_swing(swing, 0.19))[:, :2]
    retarget_swing(swing, 0.19, 0.35, 0.1, 0.0, 0.3)
    assert np.array(sample_swing(swing, 0.19))[:, :2] == pytest.approx(before)
    assert np.array(sample_swing(swing, 0.3))[:, :2] == pytest.approx(
        np.array([[0.35, 0], [0.1, 0], [0, -0.2]]), abs=1e-9
    )
