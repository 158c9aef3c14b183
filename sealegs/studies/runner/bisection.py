"""Scan and bisect one key for the values at which passing turns to failing."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario
from sealegs.studies.runner.pools import Pool
from sealegs.studies.runner.rows import Row, is_success


@dataclass
class Bisection:
    """A bisection holds the values tried along one key, and their rows."""

    scenario: Scenario
    key: str
    safe: float
    unsafe: float
    on_task: bool = True  # false counts every robot that stays up
    rows: dict[float, Row] = field(default_factory=dict)

    def scan(self, intervals: int) -> list[float]:
        inside = np.linspace(self.safe, self.unsafe, intervals + 1)[1:-1].tolist()
        return [self.safe, *(float(f"{value:.12g}") for value in inside), self.unsafe]

    def passes(self, value: float) -> bool:
        return is_success(self.rows[value], self.on_task)

    @property
    def never_failed(self) -> bool:
        return all(map(self.passes, self.rows))

    def boundaries(self) -> list[tuple[float, float]]:
        """Return the pairs of neighbouring values with different outcomes, from the safe end on."""
        tried = sorted(self.rows, reverse=self.safe > self.unsafe)
        return [(near, far) for near, far in pairwise(tried) if self.passes(near) != self.passes(far)]

    def midpoint(self) -> list[float]:
        """Return a list of the next value to try, which is empty if there is no boundary to narrow."""
        boundaries = self.boundaries() if self.passes(self.safe) else []
        return [float(f"{sum(boundaries[0]) / 2:.12g}")] if boundaries else []


def evaluate_values(pool: Pool, trials: Sequence[tuple[Bisection, Sequence[float]]]) -> None:
    """Fill in the rows of several searches at once."""
    episodes = [
        ((search, value), load(search.scenario, {search.key: value}))
        for search, values in trials
        for value in values
        if value not in search.rows
    ]
    for (search, value), row in pool.run(episodes):
        search.rows[value] = row
