"""A scenario whose keys vary from episode to episode, as in a sweep or in domain randomization."""

import functools
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.assembly.unused_keys import unused_keys
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.scenarios.loader import load_from
from sealegs.scenarios.schema import Scenario
from sealegs.scenarios.variation import Variation

Checked = TypeVar("Checked")

_PROBES = 12  # episodes tried before a campaign, or one of its names, is taken to be wrong throughout
_MOST_CHECKED = 200  # values of one key


class Preflight(NamedTuple):
    threads: int  # the most that can run the episodes
    unused: list[str]  # a warning for each key that none of them reads

    def warn(self) -> None:
        for caution in self.unused:
            warnings.warn(caution, stacklevel=1)


@dataclass(frozen=True)
class VariedScenario:
    scenario: Scenario
    variation: Variation
    anchor: Path  # that relative paths among the varied values start from

    def episode(self, number: int, **changes: Any) -> Scenario:
        if number not in range(self.variation.count):
            raise InputError(f"this sweep has episodes 0 to {self.variation.count - 1}, not {number}")
        return load_from(self.anchor, self.scenario, self.variation.overrides(number) | changes)

    def preflight(self, files: Files, driven: bool = True) -> Preflight:
        """Refuse a wrong key or value, and read every file named."""
        probes = np.unique(np.linspace(0, self.variation.count - 1, _PROBES).astype(int)).tolist()

        def first_valid(
            changes: dict[str, Any], check: Callable[[Scenario], Checked], step: int = 1
        ) -> Checked:
            errors = []
            for number in probes[::step]:
                try:
                    return check(self.episode(number, **changes))
                except InputError as error:
                    errors.append(error)
            raise errors[0]

        build = functools.partial(Experiment, files=files, driven=driven)
        experiments = [first_valid({}, build), first_valid({}, functools.partial(build, quiet=True), step=-1)]
        threads = experiments[0].make_controller.most_threads
        varied = [variable.key for variable in self.variation.variables]
        unused = unused_keys(experiments, varied)
        for variable in self.variation.variables:
            names = [value for value in variable.values if not isinstance(value, int | float)]
            for value in _distinct(names):
                other = first_valid({variable.key: value}, build)
                threads = min(threads, other.make_controller.most_threads)
                still = unused and unused_keys([experiments[0], other], varied)
                unused = [caution for caution in unused if caution in still]
            for value in (*variable.ends, *variable.values[:_MOST_CHECKED]):
                first_valid({variable.key: value}, id)  # against the schema alone
        return Preflight(threads, unused)


def _distinct(values: Iterable[Any]) -> list[Any]:
    return list({repr(value): value for value in values}.values())
