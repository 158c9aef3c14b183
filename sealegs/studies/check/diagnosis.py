"""What is doubtful in a robot's responses, and what is only worth knowing.

The bounds are rules of thumb. Published policies that are wired rightly differ widely, so they are lax.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.policies.observation import joint_ids
from sealegs.studies.check.normalization import Deviation, InputStatistics, deviations
from sealegs.studies.check.probes import AXES, REST, SETTLING, UNITS, Command, ProbePlan, Response

GAINS = (0.6, 1.4), (0.25, 1.6), (0.35, 1.55)  # of each axis, while walking
USUAL_DEVIATIONS = 0.05, 1.35  # standard deviations of training

_DRIFT = np.array([0.2, 0.15, 0.25])  # m/s, m/s and rad/s, on an axis that is not commanded
_SLOWED = 0.35  # of the forward speed, that a side speed or a turn may take or add
_DEAD_ZONE = 0.2  # of a command, below which it is not followed
_ONE_WAY = 0.15  # of its gain to the left, below which that to the right is doubtful
_SATURATED = 0.5  # of the time at a limit, which is doubtful
_OFTEN = 0.1  # of the time at a limit, which is reported
_LEAST_COMMAND = 0.05
_CHATTER = 0.2  # rad RMS, in the second difference of the legs' targets


class Finding(NamedTuple):
    kind: str
    words: str
    doubtful: bool = True


def command_in_words(command: Command) -> str:
    parts = [f"{size:g} {unit} {axis}" for size, unit, axis in zip(command, UNITS, AXES, strict=True) if size]
    return " and ".join(parts) or "rest"


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """A diagnosis draws findings from the responses to a plan's walking commands, and to any others."""

    experiment: Experiment
    plan: ProbePlan
    responses: Mapping[Command, Response]
    statistics: InputStatistics | None

    @cached_property
    def findings(self) -> list[Finding]:
        found = [*self._falls(), *self._tracking(), *self._drift(), *self._dead_zones()]
        found += [*self._out_of_distribution(), *self._saturation()] if self.experiment.policy else []
        return sorted(found, key=lambda finding: not finding.doubtful)

    @property
    def doubts(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.doubtful]

    @cached_property
    def gains(self) -> list[float]:
        """Return velocity over command on each axis, while walking. It is NaN where that is not known."""
        fast, slow, *others = self.plan.walking
        velocity = self._velocity
        pairs = [(velocity(fast)[0], fast[0])]
        for axis, command in enumerate(others, 1):
            pairs.append(((velocity(command) - velocity(slow))[axis], command[axis] - slow[axis]))
        return [float(done / asked) if abs(asked) >= _LEAST_COMMAND else np.nan for done, asked in pairs]

    @cached_property
    def deviations(self) -> list[Deviation]:
        policy = self.experiment.policy
        return deviations(policy, self.statistics, self.rows("observations")) if policy else []

    @property
    def error(self) -> float:
        """Return one figure for how badly the robot walks, by which to rank cures."""
        misses = [(self._velocity(command) - command) / _DRIFT for command in self.plan.walking]
        sensed = (size for term, size in self.deviations if term not in ("clock", "command"))
        outlying = sum(max(0.0, size - 0.5) for size in sensed)
        return float(np.sqrt(np.mean(np.square(misses))) + 5 * self._chatter() + outlying)

    def rows(self, key: str) -> Array:
        """Return one field of the walking traces, once each has settled, or for half the time to a fall."""
        parts = []
        for response in map(self.responses.__getitem__, self.plan.walking):
            if trace := response.trace:
                fall = response.fall_time
                kept = trace.times <= fall / 2 if fall else trace.times >= SETTLING
                parts.append(getattr(trace, key)[kept])
        return np.concatenate(parts) if parts else np.zeros((0, 0))

    def _velocity(self, command: Command) -> Array:
        return self.responses[command].velocity

    def _falls(self) -> Iterator[Finding]:
        if fallen := [command for command, response in self.responses.items() if response.fall_cause]:
            first = self.responses[fallen[0]]
            cause = first.error.splitlines()[-1] if first.error else first.fall_cause
            yield Finding(
                "fall",
                f"it fell under {len(fallen)} of {len(self.responses)} commands, as after "
                f"{first.fall_time:g} s of {command_in_words(fallen[0])} ({cause})",
            )

    def _tracking(self) -> Iterator[Finding]:
        for name, gain, (low, high) in zip(AXES, self.gains, GAINS, strict=False):
            if gain < low or gain > high:
                yield Finding("gain", f"while walking, it makes {gain:.0%} of its {name} command")
        fast, slow, *others = self.plan.walking
        for command in self.responses.keys() & self.plan.other_way:
            for i in (1, 2):
                done = (self._velocity(command) - self._velocity(slow))[i]
                asked = command[i] - slow[i]
                if abs(asked) >= _LEAST_COMMAND and done / asked < _ONE_WAY * self.gains[i] > 0:
                    words = f"it follows a {AXES[i]} command to the left, but hardly to the right"
                    yield Finding("gain", words)
        for command, base in ((fast, np.zeros(3)), *((other, self._velocity(slow)) for other in others)):
            extra = self._velocity(command) - base
            limits = np.r_[max(_SLOWED * abs(base[0]), 0.12), _DRIFT[1:]]
            asked = np.subtract(command, slow if base.any() else REST) != 0
            for axis in np.flatnonzero(~asked & (np.abs(extra) > limits)):
                stray = f"{extra[axis]:+.2f} {UNITS[axis]} {AXES[axis]}"
                yield Finding("cross-talk", f"at {command_in_words(command)}, it also makes {stray}")

    def _drift(self) -> Iterator[Finding]:
        drift = self._velocity(REST) if REST in self.responses else np.zeros(3)
        for axis in np.flatnonzero(np.abs(drift) > _DRIFT / 4):
            words = f"at rest, it drifts by {drift[axis]:+.2f} {UNITS[axis]} {AXES[axis]}"
            yield Finding("drift", words, bool(abs(drift[axis]) > _DRIFT[axis]))

    def _dead_zones(self) -> Iterator[Finding]:
        """Report commands that are ignored. Many policies are trained so, and it is never doubtful."""
        for axis, (name, unit) in enumerate(zip(AXES, UNITS, strict=True)):
            tried = [each for each in self.plan.from_rest if each[axis] and each in self.responses]
            if dead := [
                each[axis] for each in tried if abs(self._velocity(each)[axis]) < _DEAD_ZONE * abs(each[axis])
            ]:
                sizes = ", ".join(f"{size:g}" for size in dead)
                words = f"from rest, it hardly answers a {name} command of {sizes} {unit}"
                yield Finding("dead zone", words, doubtful=False)

    def _out_of_distribution(self) -> Iterator[Finding]:
        low, high = USUAL_DEVIATIONS
        for term, size in sorted(self.deviations, key=lambda deviation: -deviation.size):
            if size > high:
                words = f"{term} lies {size:.1f} standard deviations from what it saw in training"
                yield Finding("normalization", words)
            elif size < low and not np.isnan(self.gains[0]):
                yield Finding("normalization", f"{term} varies only {size:.0%} as much as in training")

    def _saturation(self) -> Iterator[Finding]:
        assert self.experiment.policy
        joints = self.experiment.policy.joints
        legs = self._legs()
        for key, what in (("saturated", "torque"), ("clipped", "action")):
            shares = self.rows(key).mean(axis=0) if len(self.rows(key)) else np.zeros(len(joints))
            for own in (shares * legs, shares * ~legs):
                if (share := own.max()) > _OFTEN:
                    words = f"the {what} of {joints[own.argmax()]} is at its limit {share:.0%} of the time"
                    yield Finding("saturation", words, bool(share > _SATURATED and legs[own.argmax()]))
        if (chatter := self._chatter()) > _CHATTER:
            yield Finding("chatter", f"its legs' targets jump to and fro by {chatter:.2f} rad", False)

    def _legs(self) -> np.ndarray:
        robot = self.experiment.robot
        policy = self.experiment.policy
        return np.isin(joint_ids(robot.model, policy.joints if policy else ()), np.concatenate(robot.legs))

    def _chatter(self) -> float:
        targets = self.rows("targets")
        if len(targets) < 3 or not self._legs().any():
            return 0.0
        return float(np.median(np.sqrt(np.mean(np.diff(targets[:, self._legs()], 2, axis=0) ** 2, axis=1))))
