import numpy as np
import pytest
from scipy.signal import welch

from sealegs.models.deck.motions.axis import AxisContext
from sealegs.models.deck.motions.jonswap import Jonswap
from sealegs.models.deck.motions.profile import Profile
from sealegs.models.deck.motions.signals import Distorted, Sampled
from sealegs.models.deck.motions.sines import Sines, Term

SEA = Jonswap(2.0, 8.0, 3.3, (1,))
MOTIONS = {
    "sines": Sines(
        (
            Term(amplitude=0.03, period=0.4, phase=0.0),
            Term(amplitude=0.5, period=5.0, phase=1.0),
        )
    ),
    "samples": Sampled(np.array([0, 0.7, 1.1, 2.0, 3.0]), np.array([0, 0.2, -0.1, 0.3, 0.0])),
    "profile": Profile(accelerations=[(1, 0), (2, -2), (2.5, 0)], speed=20).build(AxisContext("x", 0, {})),
    "jonswap": SEA,
    "distorted": Distorted(SEA, 1.2, 0.9, 0.3),
}


@pytest.mark.parametrize("name", MOTIONS)
def test_rates_are_derivatives_and_acceleration_is_continuous(name):
    position, velocity, acceleration = MOTIONS[name].sample(np.arange(-10_000, 40_000) * 1e-4)
    assert np.gradient(position, 1e-4)[1:-1] == pytest.approx(velocity[1:-1], abs=1e-5)
    assert np.gradient(velocity, 1e-4)[1:-1] == pytest.approx(acceleration[1:-1], abs=1e-3)
    assert np.abs(np.diff(acceleration)).max() < 0.02


def test_jonswap_has_its_significant_height_and_peak_period():
    position = SEA.sample(np.arange(0, 8000, 0.5))[0]
    frequencies, power = welch(position, 2.0, nperseg=512)
    assert (4 * position.std(), 1 / frequencies[power.argmax()]) == pytest.approx((2.0, 8.0), rel=0.04)


def test_jonswap_depends_on_its_seed_and_not_on_the_span_sampled():
    times = np.linspace(0, 10, 50)
    assert SEA.sample(np.r_[times, 500.0])[:, :-1] == pytest.approx(SEA.sample(times), abs=1e-9)
    assert np.abs(Jonswap(2.0, 8.0, 3.3, (2,)).sample(times) - SEA.sample(times)).max() > 0.1
