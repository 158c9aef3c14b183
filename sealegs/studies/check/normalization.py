"""Hold what a network is shown against what it saw in training, where it carries its own normalization."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.policies.observation import term_indices
from sealegs.controllers.policies.onnx_graph import normalization
from sealegs.controllers.policies.policy import Policy

InputStatistics = tuple[Array, Array]  # the mean and the standard deviation of each of a network's inputs

_FEWEST_ROWS = 5


class Deviation(NamedTuple):
    term: str
    size: float  # the RMS distance from the mean in training, in its standard deviations


def input_statistics(policy: Policy) -> InputStatistics | None:
    if policy.network.kind != "ONNX":
        return None
    return normalization(policy.network.content, policy.input_length(policy.file))


def deviations(policy: Policy, statistics: InputStatistics | None, observations: Array) -> list[Deviation]:
    """Return how far each sensed term lies from its mean in training.

    Training is rougher than a still deck, so most lie within one standard deviation.
    """
    if statistics is None or len(observations) < _FEWEST_ROWS:
        return []
    distances = (observations - statistics[0]) / statistics[1]
    numbers = term_indices(policy, policy.file)
    return [
        Deviation(term.term, float(np.sqrt(np.mean(distances[:, numbers == i] ** 2))))
        for i, term in enumerate(policy.file.observations)
        if term.term != "constant"
    ]
