"""The share of the time in which a robot can work, from its limits and a wave climate."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sealegs.readers.climates.loading import Climate

_ROUNDING = 1.005  # of a period, that still counts as one that was tried


def columns(limits: Sequence[Mapping[str, Any]], *keys: str) -> np.ndarray:
    """Return the limits' values by [key, limit], with NaN for a height above the range tried."""
    return np.array([[limit[key] for limit in limits] for key in keys], float)


def operability(limits: Sequence[Mapping[str, Any]], climate: Climate) -> dict[str, Any]:
    """Return the workable shares of a climate's time, from one controller's limits at one heading.

    The limits are joined by straight lines between periods. Nothing is guessed outside the periods and
    heights tried: `share` and `low` count none of that time, and `high` counts all of it.
    """
    limits = sorted(limits, key=lambda limit: limit["peak_period"])
    periods, tops, ship = columns(limits, "peak_period", "highest_tried", "ship_limit")
    inside = (climate.periods >= periods[0] / _ROUNDING) & (climate.periods <= periods[-1] * _ROUNDING)

    def under(key: str, beyond: np.ndarray) -> np.ndarray:
        (heights,) = columns(limits, key)
        line = np.interp(climate.periods, periods, np.where(np.isnan(heights), beyond, heights))
        return np.asarray(inside & (climate.heights <= line) & (line > 0))

    works = under("significant_height", tops)
    parts = {
        "share": works,
        "low": under("low", tops),
        "high": under("high", np.full(len(tops), 100.0)) | ~inside,
        "outside": ~inside,
        "share_with_ship": works & (climate.heights <= np.interp(climate.periods, periods, ship)),
    }

    def shares(weights: np.ndarray) -> dict[str, float]:
        return {key: round(float(weights @ part / weights.sum()), 4) for key, part in parts.items()}

    by_month = {month: climate.weights * (climate.months == month) for month in range(1, 13)}
    months = [{"month": month} | shares(weights) for month, weights in by_month.items() if weights.any()]
    return {**shares(climate.weights), "months": months}
