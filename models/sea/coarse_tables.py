"""Tell when a sea falls between a table's rows, and those are too far apart to trust what lies between."""

import numpy as np

from sealegs.models.sea.vessel import MOTIONS, Vessel
from sealegs.models.sea.waves import (
    GRAVITY,
    Response,
    SeaState,
    make_waves,
    motion_response,
    rms,
    specific_force,
)

# How far straight lines may miss the curves. On thinned public tables, no RMS motion was 7% out below these.
_MAX_DIFFERENCES = {"headings": 0.12, "speeds": 0.2, "frequencies": 0.2}
_WIDE_STEP = 0.3  # of the frequency; a resonance can hide in it
_ALIKE = 0.25  # of the water's own motion
_SLIGHT = 0.03  # of the largest motion of its kind, below which errors count against that instead
_WAVES = 256
_SEED = (0,)
_QUANTITIES = (*MOTIONS, *(f"the {way} acceleration" for way in ("fore-aft", "sideways", "vertical")))


def coarse_grid_warnings(vessel: Vessel, sea: SeaState) -> list[str]:
    """Return a warning for each grid that is too coarse for this sea. Where rows are close enough, it hardly
    matters how they are interpolated."""
    curved = _motions(motion_response(vessel, sea, _SEED, _WAVES))
    cautions = []
    magnitudes = rms(curved)
    scale = np.maximum(magnitudes, _SLIGHT * np.repeat(magnitudes.reshape(3, 3).max(axis=1), 3)) + 1e-12
    for grid, limit in _MAX_DIFFERENCES.items():
        difference = rms(_motions(motion_response(vessel, sea, _SEED, _WAVES, grid)) - curved) / scale
        if difference.max() > limit:
            worst = _QUANTITIES[difference.argmax()]
            reason = f"{worst} changes by {difference.max():.0%} with how they are interpolated"
        elif grid == "frequencies" and (step := _frequency_step(vessel, sea)) > _WIDE_STEP:
            reason = f"they are {step:.0%} apart where the waves are, and a resonance could lie between them"
        else:
            continue
        advice = (
            "compute more of them"
            if grid == "frequencies" or (grid == "headings" and sea.spreading)
            else "choose one that it holds, or compute more"
        )
        cautions.append(f"the {grid} of {vessel.name} are too coarse for this sea: {reason}; {advice}")
    return cautions


def _motions(response: Response) -> np.ndarray:
    return np.asarray(np.c_[response.amplitudes, specific_force(response)])


def _frequency_step(vessel: Vessel, sea: SeaState) -> float:
    """Return the step between the rows around each wave, over its frequency, in a mean weighted by energy.

    Nothing hides between two rows at which the vessel follows the water alike.
    """
    waves = make_waves(sea, _SEED, _WAVES)
    known = vessel.frequencies
    slopes = known[:, None] ** 2 / GRAVITY
    shares = vessel.raos[..., :5] / slopes ** [0, 0, 0, 1, 1]  # of the water's motion
    differ = np.abs(np.diff(shares, axis=2)).max(axis=(0, 1, 3)) > _ALIKE
    steps = np.r_[0, np.diff(known) * differ, 0][np.searchsorted(known, waves.frequencies)]
    return float(waves.energy @ (steps / waves.frequencies))
