"""What a trial found: the limit in each sea condition beside the ship's, and what they rest on."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sealegs.assembly.seas import vessel_facts
from sealegs.files import Files
from sealegs.readers.climates.loading import Climate
from sealegs.readers.vessels.loading import load_vessel
from sealegs.scenarios.edge import outline_of
from sealegs.scenarios.schema import Scenario
from sealegs.studies.runner.rows import Row
from sealegs.studies.trial.inputs import Inputs
from sealegs.studies.trial.limit_search import Limit
from sealegs.studies.trial.operability import operability
from sealegs.studies.trial.route_motion import route_points
from sealegs.studies.trial.sea_conditions import SeaCondition, Searched, exposure, is_fall
from sealegs.studies.trial.seakeeping import Seakeeping, seakeeping

Entry = dict[str, Any]

_MOTIONS = ("roll", "pitch", "fore_aft_acceleration", "lateral_acceleration", "vertical_acceleration")
_NEAR = 0.15  # of the limit, within which episodes show how the robot stands


class Tested(NamedTuple):
    """This is one controller as it was tested."""

    searched: Searched
    scenario: Scenario  # with its robot's and its hardware's defaults filled in
    delay: float  # s, from a reading until the drives act
    notes: list[str]  # on what was assumed of its robot and its policy
    robot_remark: str | None  # the rest of a sentence, where its own robot and the scenario's differ

    @property
    def conditions(self) -> list[SeaCondition]:
        """Return all of its sea conditions, at every facing."""
        return list(dict.fromkeys([*self.searched.worst, *self.searched.facings]))


@dataclass(frozen=True)
class Findings:
    """The findings of a trial are its limits, with the episodes and the ship's motions behind them."""

    inputs: Inputs
    tested: dict[str, Tested]  # by controller
    limits: list[Entry]  # one for each of the `sea_conditions`
    facings: list[Entry]  # one for each facing, wherever several were tried
    rate: float  # failures an hour
    by_rate: bool  # or else it follows from nine passes in ten
    falls_only: bool
    seakeeping: dict[SeaCondition, Seakeeping]  # along each one's route
    vessel: dict[str, Any]
    cautions: list[str]  # that a run of one of its episodes would give

    @property
    def scenario(self) -> Scenario:
        return self.inputs.scenario

    @property
    def climate(self) -> Climate | None:
        return self.inputs.climate

    @property
    def controllers(self) -> list[str]:
        return list(self.tested)

    @cached_property
    def sea_conditions(self) -> list[SeaCondition]:
        """Return a condition for each controller, heading and period, at its worst facing."""
        return [condition for each in self.tested.values() for condition in each.searched.worst]

    @property
    def headings(self) -> list[float]:
        return list(dict.fromkeys(condition.heading for condition in self.sea_conditions))

    def of(self, controller: str, heading: float | None = None) -> list[Entry]:
        """Return one controller's limits, at one heading or at all."""
        own = (limit for limit in self.limits if limit["controller"] == controller)
        return [limit for limit in own if heading in (None, limit["heading"])]

    def rows(self, controller: str) -> list[Row]:
        return [row for each in self.tested[controller].conditions for row in each.rows]

    def lowest(self, controller: str, heading: float | None = None) -> Entry:
        return lowest_of(self.of(controller, heading))

    def worst_periods(self) -> list[Entry]:
        """Return the lowest limit of each controller and heading."""
        return [self.lowest(name, heading) for name in self.controllers for heading in self.headings]

    def condition_of(self, limit: Entry) -> SeaCondition:
        return self.sea_conditions[self.limits.index(limit)]

    def deck_of(self, limit: Entry) -> Seakeeping:
        return self.seakeeping[self.condition_of(limit)]

    def best_facing(self, limit: Entry) -> Entry | None:
        """Return the limit at the best facing, for the same controller and heading, if several were tried."""
        keys = ("controller", "heading")
        own = [each for each in self.facings if all(each[key] == limit[key] for key in keys)]
        return own[-1] if own else None

    @cached_property
    def operability(self) -> list[Entry]:
        return [
            {"controller": name, "heading": heading} | operability(self.of(name, heading), self.climate)
            for name in self.controllers
            for heading in self.headings
            if self.climate
        ]

    def conditions(self) -> Entry:
        """Return the conditions that every limit rests on, beside its own heading, period and rate."""
        scenario = self.scenario
        sea = scenario.deck.sea
        assert sea
        return {
            "vessel": self.vessel["name"],
            "position": list(sea.position),
            "ship_speed": sea.ship_speed,
            "spreading": sea.spreading,
            "gamma": sea.gamma,
            "job": scenario.gait.describe(),
            "duration": self.sea_conditions[0].campaign.scenario.duration,
            "friction": scenario.deck.friction,
            "hardware": scenario.hardware,
            "counts": "falls" if self.falls_only else "failures",
        }


def assess(
    inputs: Inputs,
    tested: dict[str, Tested],
    rate: float,
    by_rate: bool,
    falls_only: bool,
    cautions: list[str],
) -> Findings:
    sea = inputs.scenario.deck.sea
    assert sea
    files = Files()

    def deck_of(condition: SeaCondition) -> Seakeeping:
        own = sea.model_copy(update={"heading": condition.heading, "peak_period": condition.period})
        route = route_points(condition.campaign.scenario)
        outline = outline_of(inputs.scenario)
        return files.memo((own, route.tobytes()), lambda: seakeeping(own, outline, files, route))

    decks = {condition: deck_of(condition) for each in tested.values() for condition in each.conditions}
    compared = {
        condition: limit for each in tested.values() for condition, limit in each.searched.facings.items()
    }
    entries = {
        condition: _limit_entry(
            condition, compared.get(condition) or condition.search.limit(), rate, falls_only, deck
        )
        for condition, deck in decks.items()
    }
    limits = [entries[condition] for each in tested.values() for condition in each.searched.worst]
    facings = [entries[condition] for condition in compared]
    vessel = vessel_facts(load_vessel(sea, files), ())
    return Findings(inputs, tested, limits, facings, rate, by_rate, falls_only, decks, vessel, cautions)


def hours_and_failures(condition: SeaCondition, rows: Iterable[Row], falls_only: bool) -> tuple[float, int]:
    """Return the hours at risk in some of a sea condition's episodes, and their count of failures."""
    assert condition.campaign.scenario.deck.sea
    pairs = [exposure(row, condition.campaign.scenario.deck.sea.ramp, falls_only) for row in rows]
    return sum(time for time, _ in pairs) / 3600, sum(failed for _, failed in pairs)


def _limit_entry(
    condition: SeaCondition, limit: Limit, rate: float, falls_only: bool, deck: Seakeeping
) -> Entry:
    hours, failures = hours_and_failures(condition, condition.rows, falls_only)
    reason, ship = deck.first_limit
    entry = {"controller": condition.controller, "heading": condition.heading} | limit._asdict()
    entry |= {
        "highest_tried": float(condition.search.heights[-1]),
        "episodes": len(condition.rows),
        "peak_period": condition.period,
        "rate": rate,
        "hours": round(hours, 4),
        "basis": "counted" if condition.search.is_counted() else "extrapolated",
        "failures": failures,
        "falls": sum(is_fall(row, falls_only) for row in condition.rows),
        "robot": Path(condition.campaign.scenario.robot.model).name,
        "ship_limit": float(f"{ship:.3g}"),
        "ship_criterion": reason,
        "facing": condition.facing,
    }
    sizes = (*deck.tilt, *deck.accelerations)
    entry["motion"] = {
        key: float(f"{capped(entry) * size:.3g}") for key, size in zip(_MOTIONS, sizes, strict=True)
    }
    if condition.campaign.scenario.gait.must_stand:
        entry |= _interruption_rates(condition, limit.significant_height, deck)
    return entry


def _interruption_rates(condition: SeaCondition, limit: float | None, deck: Seakeeping) -> Entry:
    """Return the robot's interruptions a minute in the episodes nearest the limit, and a person's."""
    wanted = condition.search.heights[-1] if limit is None else max(limit, condition.search.heights[0])
    rows = [row for row in condition.rows if (row["time"] or 0) > 0]
    apart = np.abs(np.log([row["height"] / wanted for row in rows]))
    near = [row for row, each in zip(rows, apart, strict=True) if each <= max(_NEAR, apart.min())]
    minutes = np.array([60 * hours_and_failures(condition, [row], True)[0] for row in near])
    keys = ("interruptions_height", "interruptions_per_minute", "person_interruptions_per_minute")
    if not minutes.sum():
        return dict.fromkeys(keys)
    heights = [row["height"] for row in near]
    figures = (
        np.average(heights, weights=minutes),
        np.nansum([row["interruptions"] for row in near]) / minutes.sum(),
        np.average([deck.interruptions(height) for height in heights], weights=minutes),
    )
    return {key: float(f"{figure:.3g}") for key, figure in zip(keys, figures, strict=True)}


def lowest_of(limits: list[Entry]) -> Entry:
    """Return the lowest limit. One that was not found ranks as the highest sea that was tried for it."""
    return min(limits, key=lambda limit: (capped(limit), limit["low"]))


def capped(limit: Entry, key: str = "significant_height") -> float:
    """Return one of a limit's heights [m], or the highest tried if it lies above that."""
    height: float = limit["highest_tried"] if limit[key] is None else limit[key]
    return height


def representative_failure(found: Findings) -> tuple[SeaCondition, Row] | None:
    """Return a failure that is little past a low limit, early in its episode, and a fall if possible.

    An error is never chosen, since its video would run it again in this process.
    """
    failures = []
    for i, (condition, limit) in enumerate(zip(found.sea_conditions, found.limits, strict=True)):
        height = limit["significant_height"]
        lowest = capped(found.lowest(condition.controller))
        for j, row in enumerate(condition.rows):
            time, failed = exposure(row, 0.0, found.falls_only)
            if failed and not row["error"] and height is not None and row["height"] >= height:
                stayed_up = not is_fall(row, found.falls_only)
                failures.append((row["height"] / max(lowest, 0.01) + time / 600 + 0.3 * stayed_up, i, j))
    if not failures:
        return None
    _, i, j = min(failures)
    return found.sea_conditions[i], found.sea_conditions[i].rows[j]
