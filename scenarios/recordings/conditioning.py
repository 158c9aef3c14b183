"""Turn a recorded displacement, velocity or acceleration into a displacement that the deck can follow."""

import numpy as np
from scipy.interpolate import CubicSpline

from sealegs.arrays import Array
from sealegs.errors import InputError

DEFAULT_HIGHPASS = 0.05  # Hz, for integrated signals
FILTER_ORDER = 4

_PADDING = 3.0  # periods of the cut-off frequency, mirrored at each end
_LOWEST_CUTOFF = 1e-7  # of the sample rate; below this the filter's poles round to one
_MOST_SAMPLES = 20_000_000


def to_displacement(
    times: Array, values: Array, order: int, highpass: float | None, lowpass: float | None
) -> tuple[Array, Array]:
    """Integrate `order` times, then filter without phase shift.

    The drift filter removes the best-fitting parabola, which is what a sensor's bias and the unknown initial
    state integrate to, and then applies a Butterworth high-pass forwards and backwards.
    """
    highpass = highpass or (DEFAULT_HIGHPASS if order else None)
    if not (highpass or lowpass):
        return times, values
    count = round((times[-1] - times[0]) / np.median(np.diff(times))) + 1
    if count > _MOST_SAMPLES:
        raise InputError("its sampling is too uneven to filter")
    even = np.linspace(times[0], times[-1], max(count, 4))
    displacement = CubicSpline(times, values).antiderivative(order)(even)
    rate = 1 / (even[1] - even[0])
    if highpass:
        displacement -= np.polynomial.Polynomial.fit(even, displacement, 2)(even)
        displacement = _butterworth(displacement, "highpass", highpass, rate)
    if lowpass:
        displacement = _butterworth(displacement, "lowpass", lowpass, rate)
    return even, displacement


def _butterworth(signal: Array, kind: str, cutoff: float, rate: float) -> Array:
    from scipy.signal import butter, sosfiltfilt  # slow to import, and most runs filter nothing

    if not _LOWEST_CUTOFF * rate < cutoff < rate / 2:
        raise InputError(
            f"{kind} = {cutoff:g} Hz must lie between {_LOWEST_CUTOFF * rate:.3g} and {rate / 2:.4g} Hz"
        )
    padding = min(len(signal) - 1, round(_PADDING * rate / cutoff))
    return np.asarray(
        sosfiltfilt(butter(FILTER_ORDER, cutoff, kind, fs=rate, output="sos"), signal, padlen=padding)
    )
