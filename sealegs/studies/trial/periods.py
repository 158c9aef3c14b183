"""Choose the peak periods that a trial tries: a standard series, and those at which the vessel resonates."""

import numpy as np

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.sea.keys import Sea
from sealegs.models.sea.seaway import NOTABLY_UNCOVERED, sea_state, unit_sea
from sealegs.models.sea.waves import motion_response, rms, specific_force
from sealegs.readers.climates.loading import Climate
from sealegs.readers.vessels.loading import load_vessel
from sealegs.studies.trial.severity import WEIGHTS

_SCANNED = np.geomspace(2.0, 32.0, 65).round(1)
_STANDARD_PERIODS = (2.8, 4.0, 5.6, 8.0, 11.3, 16.0, 22.6, 32.0)
_LONGEST = 20.0  # s, without a climate
_NEAR = 1.15  # the ratio within which two periods are as good as one
_MILD = 0.4  # of the worst period's motion; a milder one cannot have the lowest limit
_RARE = 0.002  # of a climate's time, that may lie beyond each end


def choose_periods(sea: Sea, climate: Climate | None, files: Files) -> list[float]:
    """Return the peak periods [s] to try at the sea's heading, of those that the vessel's table covers."""
    vessel = load_vessel(sea, files)
    periods = []
    motions = []
    for period in _SCANNED:
        state = sea_state(unit_sea(sea))._replace(peak_period=period)
        response = motion_response(vessel, state, (0,), 256)
        if response.uncovered <= NOTABLY_UNCOVERED:
            periods.append(float(period))
            motions.append(rms(specific_force(response)) * WEIGHTS)
    if not periods:
        raise InputError(f"{vessel.name} covers too few frequencies for any sea; name the periods to try")
    severity = np.linalg.norm(motions, axis=1)
    wanted = (severity >= _MILD * severity.max()) & (np.array(periods) <= max(_LONGEST, periods[0]))

    # The worst of all comes first, and then each axis's own peak.
    peaks = [int(severity.argmax())]
    peaks += [int(axis.argmax()) for axis in np.transpose(motions) if axis.max() >= _MILD * severity.max()]
    candidates = [periods[peak] for peak in peaks]
    candidates += [period for period in _STANDARD_PERIODS if np.interp(period, periods, wanted, 0, 0) > 0.5]
    chosen: list[float] = []
    _add(chosen, candidates, _NEAR)
    if climate:
        shares = (_RARE, 1 - _RARE)
        short, long = np.quantile(climate.periods, shares, weights=climate.weights, method="inverted_cdf")
        low, high = np.clip([np.floor(10 * short) / 10, np.ceil(10 * long) / 10], periods[0], periods[-1])
        _add(chosen, [float(end) for end in (low, high) if not min(chosen) <= end <= max(chosen)], 1.001)
        _add(chosen, [period for period in _STANDARD_PERIODS if min(chosen) < period < max(chosen)], _NEAR)
    return sorted(chosen)


def _add(chosen: list[float], candidates: list[float], apart: float) -> None:
    for period in candidates:
        if all(max(period / other, other / period) > apart for other in chosen):
            chosen.append(period)
