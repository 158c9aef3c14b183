"""What both kinds of trial share: the sea conditions, and an episode's time at risk."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.seas import sea_response
from sealegs.files import Files
from sealegs.models.deck.kinematics import PITCH, ROLL
from sealegs.models.sea.keys import Sea
from sealegs.models.sea.seaway import unit_sea
from sealegs.models.sea.waves import rms
from sealegs.studies.runner.campaign import INDEX, Campaign, read_campaign
from sealegs.studies.runner.rows import Row
from sealegs.studies.trial.limit_search import Limit

HEIGHT = "deck.sea.significant_height"
HEADING = "deck.sea.heading"
PERIOD = "deck.sea.peak_period"
FACING = "initial.heading"


class LimitEstimator(Protocol):
    """An estimator gives the limit that the episodes so far imply. Each kind of trial has its own."""

    heights: Array  # m, that it may try

    def limit(self) -> Limit: ...

    def is_counted(self) -> bool:
        """Return whether the limit was counted near its height, and not extrapolated from higher seas."""

    def curves(self) -> tuple[Array, Array]:
        """Return rates of failure [1/h], and rows of their heights [m]: the fit, then any interval's ends."""


Search = TypeVar("Search", bound=LimitEstimator)


@dataclass(frozen=True, eq=False)
class SeaCondition(Generic[Search]):
    """A sea condition is one heading, period and facing, tried by one controller as part of a sweep."""

    controller: str
    heading: float
    period: float
    folder: Path
    campaign: Campaign
    search: Search
    rows: list[Row] = field(default_factory=list)  # with their "episode" and "height"

    @property
    def facing(self) -> float | None:
        """Return the way that the robot faces [rad to the left of the bow], or None if its job turns it."""
        scenario = self.campaign.scenario
        return scenario.initial.heading if scenario.gait.keeps_facing else None


class Searched(NamedTuple):
    """These are the sea conditions that one controller has tried."""

    worst: list[SeaCondition]  # one for each heading and period
    facings: dict[SeaCondition, Limit]  # wherever several were tried: by heading, from the worst to the best
    cautions: list[str]


def exposure(row: Row, ramp: float, falls_only: bool) -> tuple[float, bool]:
    """Return an episode's seconds at risk, without the fade-in, and whether they ended in a failure."""
    failed = row["outcome"] != "walked" or row["deck_followed"] != 1 if falls_only else row["passed"] != 1
    times = np.array([None if falls_only else row["failure_time"], row["time"], 0.0], float)
    return max(float(times[np.isfinite(times)][0]) - ramp, 0.0), bool(failed)


def is_fall(row: Row, falls_only: bool) -> bool:
    """Return whether the failure that counts was a fall."""
    strayed_first = exposure(row, 0.0, False)[0] < exposure(row, 0.0, True)[0]
    return row["outcome"] == "fell" and not row["error"] and (falls_only or not strayed_first)


def saved_values(folder: Path, key: str) -> list[float] | None:
    """Return the values of a key in the folder's sweep, or None if there is none."""
    if not (folder / INDEX).is_file():
        return None
    variables = read_campaign(folder)[0].variation.variables
    return next((list(variable.values) for variable in variables if variable.key == key), None)


def largest_rms_tilt(sea: Sea, files: Files) -> float:
    """Return the larger of the RMS roll and pitch [rad], in a sea of one metre."""
    response, _ = sea_response(unit_sea(sea), 0, files)
    return max(float(rms(response.amplitudes)[[ROLL, PITCH]].max()), 1e-9)
