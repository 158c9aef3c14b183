"""Turn recorded samples into a motion, changing the specific force that the robot feels as little as
possible."""

import numpy as np
from scipy.interpolate import CubicSpline, PPoly

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.deck.kinematics import AXES, ROLL
from sealegs.models.deck.motions.recording import Recording
from sealegs.models.deck.motions.signals import Piecewise
from sealegs.readers.recordings import quantization
from sealegs.readers.recordings.signal import Signal
from sealegs.readers.recordings.window import unbroken_rows
from sealegs.readers.tables.table import ReversedAxis
from sealegs.readers.tables.units import STANDARD_GRAVITY

TILT_HIGHPASS = 0.05  # Hz, for an integrated roll or pitch, whose drift would capsize the deck
FILTER_ORDER = 4
NOTABLE_CHANGE = 0.1  # in the specific force, as a share of its RMS

# What is kept on each side of the run.
_MARGIN = 30.0  # s
_MARGIN_PERIODS = 15.0  # of a filter's cut-off frequency
_PADDING = 3.0  # periods of the cut-off frequency, mirrored at each end
_MIN_CUTOFF = 1e-7  # of the sample rate; below this the filter's poles round to one
_MAX_SAMPLES = 20_000_000
_NEGLIGIBLE = 0.01  # m/s²
_ROUNDING_SHARE = 0.01  # of the acceleration, past which rounding is fitted away
# White noise in a displacement, a velocity or an acceleration puts this share of the spline's acceleration
# in the top quarter of the band.
_HIGH_BAND_NOISE_SHARE = (0.77, 0.21, 0.25)
_IMPLAUSIBLE_SPEED = 80.0  # m/s gained over a recording


class Trace:
    """One axis's samples as they are conditioned, with a log of each step. Times are the run's."""

    def __init__(self, signal: Signal, spec: Recording, axis: str, duration: float) -> None:
        self.spec = spec
        self.axis = axis
        self.duration = duration
        self.order = signal.unit.order
        self.steps = [*signal.table.steps, *signal.timeline.steps, *signal.steps]
        self.cautions = [signal.timeline.caution] if signal.timeline.caution else []
        self._is_angle = AXES.index(axis) >= ROLL
        tilts = axis in ("roll", "pitch") and self.order > 0
        self._highpass = (TILT_HIGHPASS if tilts else 0.0) if spec.highpass is None else spec.highpass

        rows = unbroken_rows(signal, spec.start, spec.start + duration, spec.max_gap)
        times = signal.timeline.times[rows] - spec.start
        values = signal.values[rows]
        margin = max(
            [_MARGIN, *(_MARGIN_PERIODS / cutoff for cutoff in (self._highpass, spec.lowpass) if cutoff)]
        )
        first, last = np.searchsorted(times, [-margin, duration + margin])
        near = slice(max(0, first - 30), last + 30)
        self.times = times[near]
        self.values = values[near].copy()
        self._gain = spec.sign * spec.scale
        self._apply_sign_convention(signal.table.reversed_axes.get(signal.table.names[signal.column]))
        self.recorded = self._gain * self.values
        self._resolution = quantization.resolution_of(self.values / signal.unit.factor) * signal.unit.factor

        if (even := quantization.even_times(self.times, signal.timeline.resolution)) is not None:
            self.times = even
            self.steps.append(
                f"its times are rounded, and are put back on an even {1 / np.median(np.diff(even)):.6g} Hz"
            )
        if self._is_angle and self.order == 0:
            self._unwrap()
        self.has_gravity = self._remove_gravity(float(np.mean(values)))
        self._raw = self.values.copy()
        self._remove_bias(times, values - (values[near] - self.values)[0] * self.has_gravity)
        self._smooth_quantization()
        self.values *= self._gain
        self._raw *= self._gain

    def replace(self, values: Array, step: str) -> None:
        """Replace the samples by what the deck must do for the instrument to read as it did."""
        self._raw += values - self.values
        self.values = values
        self.steps.append(step)

    def motion(self) -> Piecewise:
        """Integrate and filter the samples into a position."""
        position = self._integral(self.values)
        if self.order:
            self.steps.append(f"it is integrated {('once', 'twice')[self.order - 1]}")
        if self._highpass or self.spec.lowpass:
            position = self._filter(position)
        self._warn_of_distortion(position)
        return Piecewise(position)

    def _apply_sign_convention(self, reversal: ReversedAxis | None) -> None:
        """Flip a column that its format counts against the deck's axis, unless the user has flipped it."""
        if reversal is None or reversal.axis != self.axis or min(self.spec.sign, self.spec.scale) < 0:
            return
        if reversal.certain:
            self._gain *= -1
            self.steps.append(f"its format counts it {reversal.words}, so its sign is changed")
        else:
            self.cautions.append(
                f"such logs count it {reversal.words}, against the deck's axis; set sign = -1"
            )

    def _unwrap(self) -> None:
        if np.abs(np.diff(self.values)).max() > np.pi:
            self.values = np.unwrap(self.values)
            self.steps.append("its jumps of a whole turn are taken out")

    def _remove_gravity(self, mean: float) -> bool:
        """Subtract the 1 g that a vertical accelerometer reads at rest, and return whether there was any."""
        if self.axis != "z" or self.order != 2 or self.spec.gravity is False:
            return False
        if not 0.6 < abs(mean) / STANDARD_GRAVITY < 1.4:
            if self.spec.gravity:
                raise InputError(f"its mean is {mean:.3g} m/s², so it holds no gravity; set gravity = false")
            return False
        self.values -= np.sign(mean) * STANDARD_GRAVITY
        self.steps.append("1 g is taken out")
        if mean < 0 and self.spec.sign > 0:
            self._gain *= -1
            self.cautions.append("it reads −1 g at rest, so it is taken to point down; sign = -1 settles it")
        return True

    def _remove_bias(self, times: Array, values: Array) -> None:
        """Subtract the bias, which is estimated from the whole unbroken stretch, or warn of a likely one."""
        bias = self.spec.bias
        if bias is None:
            speed_change = float(np.mean(values) * np.ptp(times))
            drifts = self.order == 2 and not self._is_angle and not self._highpass
            if drifts and abs(speed_change) > _IMPLAUSIBLE_SPEED:
                self.cautions.append(
                    f"its mean of {np.mean(values):.3g} m/s² is kept, and adds up to {speed_change:.0f} m/s; "
                    'if that is a tilted or biased sensor, set bias = "mean", and otherwise bias = "none"'
                )
        elif bias != "none":
            offset = float(np.mean(values if bias == "mean" else values[times <= times[0] + 1]))
            self.values -= offset
            self.steps.append(
                f"a bias of {offset:.3g} in SI units, its {'mean' if bias == 'mean' else 'first second'}, "
                f"is taken out"
            )

    def _smooth_quantization(self) -> None:
        """Smooth the samples within their resolution, if quantization would pass for acceleration."""
        given = self.spec.resolution
        resolution = self._resolution if given is None else np.full_like(self.values, given)
        if self.order == 2 or not resolution.any() or len(self.times) < 4:
            return
        noise = quantization.rounding_noise(self.times, resolution, self.order)
        acceleration = CubicSpline(self.times, self.values)(self.times, 2 - self.order)
        if noise < max(_NEGLIGIBLE, _ROUNDING_SHARE * _rms(acceleration)):
            return
        if (fitted := quantization.fit_within(self.times, self.values, resolution)) is not None:
            self.values = fitted
            self.steps.append(
                f"it is rounded to {resolution.max():.3g} in SI units, "
                f"and a smooth curve is fitted within that"
            )
            if given is not None:
                self._raw = fitted.copy()

    def _integral(self, values: Array) -> PPoly:
        """Integrate to a position. A steady speed or offset is not felt, so the constants of integration are
        chosen to keep the deck near its start."""
        position = CubicSpline(self.times, values).antiderivative(self.order)
        if self.order == 2:
            speed = np.average(position(self.times, 1), weights=np.hanning(len(self.times) + 2)[1:-1])
            position.c[-2] -= speed
            position.c[-1] -= speed * position.x[:-1]
        if self.order:
            position.c[-1] -= position(0.0)
        return position

    def _filter(self, position: PPoly) -> PPoly:
        """Apply zero-phase Butterworth filters. A high-pass first removes the best-fitting parabola."""
        count = round(np.ptp(self.times) / np.median(np.diff(self.times))) + 1
        if count > _MAX_SAMPLES:
            raise InputError("its sampling is too uneven to filter")
        even = np.linspace(self.times[0], self.times[-1], max(count, 4))
        values = position(even)
        if self._highpass:
            values -= np.polynomial.Polynomial.fit(even, values, 2)(even)
        for kind, cutoff in (("highpass", self._highpass), ("lowpass", self.spec.lowpass)):
            if cutoff:
                values = _butterworth(values, kind, cutoff, 1 / (even[1] - even[0]))
                self.steps.append(f"a {kind} filter at {cutoff:g} Hz is applied, without delay")
        return CubicSpline(even, values)

    def _warn_of_distortion(self, position: PPoly) -> None:
        """Warn where the run's specific force differs from the recording's, or is mostly noise."""
        first, last = np.searchsorted(self.times, [0.0, self.duration])
        times = self.times[max(0, min(first, last - 8)) : last + 8 * (last - first < 8)]

        def specific_force(motion: PPoly) -> Array:
            """Return the specific force [m/s²]; for an angle, at a metre from its axis."""
            return np.asarray(
                motion(times, 2) + STANDARD_GRAVITY * motion(times) * (self.axis in ("roll", "pitch"))
            )

        before = specific_force(self._integral(self._raw))
        after = specific_force(position)
        if _rms(after - before) > max(NOTABLE_CHANGE * _rms(before), _NEGLIGIBLE):
            advice = {
                "highpass = 0 keeps what is slow": self._highpass,
                "a higher lowpass keeps what is fast": self.spec.lowpass,
                'bias = "none" keeps its mean': self.spec.bias in ("mean", "start"),
            }
            remedies = "; ".join(remedy for remedy, applies in advice.items() if applies)
            self.cautions.append(
                f"conditioning changes the felt acceleration by "
                f"{_rms(after - before) / max(_rms(before), _NEGLIGIBLE):.0%}, "
                f"from a peak of {np.abs(before).max():.3g} m/s² to {np.abs(after).max():.3g}; "
                f"{remedies or 'that is its rounding, and resolution settles it'}"
            )
        power = np.abs(np.fft.rfft((after - after.mean()) * np.hanning(len(after)))) ** 2
        if (
            len(after) > 30
            and after.std() > 5 * _NEGLIGIBLE
            and power[3 * len(power) // 4 :].sum() > 0.6 * _HIGH_BAND_NOISE_SHARE[self.order] * power.sum()
        ):
            self.cautions.append(
                f"noise dominates its acceleration, which peaks at {np.abs(after).max():.3g} m/s²; "
                f"set lowpass, well below {0.5 / np.median(np.diff(times)):.3g} Hz"
            )


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _butterworth(signal: Array, kind: str, cutoff: float, rate: float) -> Array:
    from scipy.signal import butter, sosfiltfilt  # slow to import, and most runs filter nothing

    if not _MIN_CUTOFF * rate < cutoff < rate / 2:
        raise InputError(
            f"{kind} = {cutoff:g} Hz must lie between {_MIN_CUTOFF * rate:.3g} and {rate / 2:.4g} Hz"
        )
    padding = min(len(signal) - 1, round(_PADDING * rate / cutoff))
    return np.asarray(
        sosfiltfilt(butter(FILTER_ORDER, cutoff, kind, fs=rate, output="sos"), signal, padlen=padding)
    )
