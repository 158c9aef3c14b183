"""The trial without a rate: the highest sea in which nine of the scenario's episodes in ten pass.

A controller's episodes are a sweep over heading, height and seed, of which only those are run that the search
asks for. Its choices follow from the results alone, so the same command resumes where it stopped.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.sea.keys import Sea
from sealegs.models.sea.seaway import max_linear_height
from sealegs.progress import Progress
from sealegs.scenarios.schema import Scenario
from sealegs.scenarios.variation import make_variation
from sealegs.studies.runner.campaign import Campaign
from sealegs.studies.runner.episode_cache import EpisodeCache
from sealegs.studies.trial.limit_search import LEVELS, PassSearch, heights_up_to
from sealegs.studies.trial.sea_conditions import (
    HEADING,
    HEIGHT,
    SeaCondition,
    Searched,
    largest_rms_tilt,
    saved_values,
)

_MOST_TILT = 0.2  # rad RMS, of which the largest swings stay within what a deck may do
_EPISODES = range(8, 501)


@dataclass(frozen=True)
class PassTrial:
    sea: Sea
    headings: Sequence[float]
    episodes: int
    highest: float | None
    files: Files  # that hold the vessel

    def __post_init__(self) -> None:
        if self.episodes not in _EPISODES:
            raise InputError(f"episodes must be {_EPISODES[0]} to {_EPISODES[-1]}")

    def sea_conditions(self, name: str, scenario: Scenario, folder: Path) -> list[SeaCondition]:
        """Return a condition for each heading. One added later has a sweep of its own, beside `folder`."""
        first = saved_values(folder, HEADING) or list(self.headings)
        heights = (not self.highest and saved_values(folder, HEIGHT)) or heights_up_to(self._top())
        conditions = []
        for heading in self.headings:
            vary = {HEADING: first if heading in first else [heading], HEIGHT: heights}
            seeds = range(scenario.seed, scenario.seed + self.episodes)
            variation = make_variation(vary | {"seed": seeds}, None, scenario.seed)
            campaign = Campaign(scenario, variation, Path.cwd())
            own = folder if heading in first else folder.with_name(f"{folder.name}-heading-{heading:g}")
            search = PassSearch(heights, self.episodes, scenario.duration)
            conditions.append(SeaCondition(name, heading, self.sea.peak_period, own, campaign, search))
        return conditions

    def search(
        self, conditions: list[SeaCondition[PassSearch]], cache: EpisodeCache, progress: Progress
    ) -> Searched:
        """Run the searches in rounds, with every heading's next episodes in flight together."""
        for condition in conditions:
            cache.open(condition.folder, condition.campaign)
        total = self.episodes * len(conditions)
        while wanted := [
            (condition, level, self._number(condition, level, len(condition.rows) + i))
            for condition in conditions
            for i, level in enumerate(condition.search.next_levels())
        ]:
            cache.complete(
                ((condition.folder, number) for condition, _, number in wanted),
                lambda _: progress(min(1.0, sum(map(len, cache.rows.values())) / total)),
            )
            for condition, level, number in wanted:
                row = cache.rows[condition.folder][number]
                condition.search.tried.append((level, bool(row["passed"] == 1)))
                condition.rows.append(row | {"episode": number, "height": condition.search.heights[level]})
        return Searched(conditions, {}, [])

    def _number(self, condition: SeaCondition, level: int, seed: int) -> int:
        heading = condition.campaign.variation.variables[0].values.index(condition.heading)
        return (heading * LEVELS + level) * self.episodes + seed

    def _top(self) -> float:
        """Return the highest sea [m] that is within linear theory, and the tilt that a deck may have."""
        if self.highest:
            return self.highest
        seas = (self.sea.model_copy(update={"heading": heading}) for heading in self.headings)
        tilt = max(largest_rms_tilt(sea, self.files) for sea in seas)
        highest = min(max_linear_height(self.sea), _MOST_TILT / tilt, 30.0)
        return float(np.floor(10 * highest) / 10 or highest)
