"""What a campaign varies. Any episode's values follow from its number alone."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sealegs.errors import InputError
from sealegs.scenarios.loader import parse_value, plain

MAX_EPISODES = 1_000_000

Vary = Mapping[str, str | Iterable[Any]]

_DIGITS = 10  # so that 0.1:0.3:3 holds 0.2, and not a neighbour of it
_SAMPLING_STREAM = 200  # keeps these random numbers apart from an episode's own


@dataclass(frozen=True)
class Variable:
    """A key with a list of `values`, or with an `interval` to draw from uniformly."""

    key: str
    values: tuple[Any, ...] = ()
    interval: tuple[float, float] | None = None

    @property
    def ends(self) -> tuple[Any, Any]:
        if self.interval is None:
            return self.values[0], self.values[-1]
        return _tidy(self.key, self.interval[0]), _tidy(self.key, self.interval[1])

    def draw(self, random: np.random.Generator) -> Any:
        if self.interval is None:
            return self.values[random.integers(len(self.values))]
        low, high = self.interval
        value = low + (high - low) * random.random()
        return round(value) if _is_whole(self.key) else _tidy(self.key, value)


def parse_variable(key: str, spec: str | Iterable[Any]) -> Variable:
    """From a list, or from the text "LOW:HIGH:N", "LOW:HIGH" or "a,b,c"."""
    if not isinstance(spec, str):
        if not isinstance(spec, Iterable):
            raise InputError(f"{key} needs a list of values, or text such as '0.1:0.8:8', not {spec!r}")
        return _listed(key, [plain(value) for value in spec])
    parts = [parse_value(part.strip()) for part in spec.split(":")]
    if len(parts) == 1 or isinstance(parts[0], str):
        as_array = parse_value(f"[{spec}]")
        items = (parse_value(item.strip(), key) for item in spec.split(","))
        return _listed(key, as_array if isinstance(as_array, list) else list(items))
    if len(parts) > 3 or not all(type(part) in (int, float) and abs(part) < 1e300 for part in parts):
        raise InputError(f"{key}={spec} is not LOW:HIGH:N or LOW:HIGH in finite numbers")
    if len(parts) == 2:
        return Variable(key, interval=(float(parts[0]), float(parts[1])))
    low, high, count = parts
    if count != int(count) or not 2 <= count <= MAX_EPISODES:
        raise InputError(f"in {key}={spec}, N must be a whole number from 2 to {MAX_EPISODES:,}")
    return _listed(key, [_tidy(key, value) for value in np.linspace(low, high, int(count)).tolist()])


def _listed(key: str, values: list[Any]) -> Variable:
    if not values:
        raise InputError(f"{key} is given no values")
    return Variable(key, tuple(values))


def _is_whole(key: str) -> bool:
    return key.rpartition(".")[2] == "seed"


def _tidy(key: str, value: float) -> float:
    return int(value) if _is_whole(key) and value == int(value) else float(f"{value:.{_DIGITS}g}")


@dataclass(frozen=True)
class Variation:
    """Every combination of the variables, the last changing fastest; or else seeded random `samples`."""

    variables: tuple[Variable, ...]
    samples: int | None
    seed: int

    @property
    def count(self) -> int:
        return self.samples or math.prod(len(variable.values) for variable in self.variables)

    def overrides(self, episode: int) -> dict[str, Any]:
        """A grid keeps one seed, so that only its keys differ. Each sample has a seed of its own."""
        if self.samples:
            random = np.random.default_rng((self.seed, _SAMPLING_STREAM, episode))
            values = {variable.key: variable.draw(random) for variable in self.variables}
            return values | {"seed": values.get("seed", (self.seed + episode) % 2**63)}
        places = np.unravel_index(episode, [len(variable.values) for variable in self.variables])
        values = {
            variable.key: variable.values[i] for variable, i in zip(self.variables, places, strict=True)
        }
        return values | {"seed": values.get("seed", self.seed)}


def make_variation(vary: Vary, samples: int | None, seed: int) -> Variation:
    variables = tuple(parse_variable(key, spec) for key, spec in vary.items())
    if samples is not None and (samples != int(samples) or samples < 1):
        raise InputError(f"samples must be a whole number of at least 1, not {samples}")
    if not (variables or samples):
        raise InputError("a sweep needs a key to vary, or a number of samples")
    for variable in variables:
        if variable.interval and not samples:
            raise InputError(
                f"{variable.key} is a range: give a count, as LOW:HIGH:N, or a number of samples"
            )
    variation = Variation(variables, samples and int(samples), seed)
    if variation.count > MAX_EPISODES:
        raise InputError(f"that is {variation.count:,} episodes; the limit is {MAX_EPISODES:,}")
    return variation
