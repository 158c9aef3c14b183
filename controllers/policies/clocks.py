"""A policy's gait clocks, which may follow its command, and stop or read zero while it is told to stand."""

import math
from collections.abc import Iterable

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import dtype, kernel, record
from sealegs.controllers.policies.schema import Clock


@record
class Wave:
    """One entry of a clock: sin(rate · (t − lost) + phase)."""

    rate: float
    phase: float
    hurry: float  # the share by which the rate grows, up to a command of this size:
    fast_command: float
    rest_below: float  # a command below this is a rest; zero where the clock never rests
    at_rest: float  # what it reads then; NaN for what it read last
    stops: bool
    lost: float  # s
    resting: bool
    time: float  # s, of the last reading


def make_waves(clocks: Iterable[Clock], may_rest: bool) -> np.ndarray:
    waves = []
    for clock in clocks:
        lead = (clock.wave == "cos") / 4
        stops = clock.at_rest == "stop"
        parked = math.nan if clock.rest_phase is None else math.sin(2 * math.pi * (clock.rest_phase + lead))
        rest = clock.rest_below * (may_rest and clock.at_rest != "run"), parked if stops else 0.0, stops
        rate = 2 * math.pi / clock.period
        hurry = clock.period / (clock.fast_period or clock.period) - 1
        others = hurry, clock.fast_command, *rest, 0.0, False, 0.0
        waves += [(rate, 2 * math.pi * (offset + lead), *others) for offset in clock.offsets]
    return np.array(waves, dtype(Wave))


def rewind(waves: np.ndarray) -> None:
    waves["lost"] = waves["resting"] = waves["time"] = 0


@kernel
def read_wave(wave: Wave, command: Array, time: float) -> float:
    resting = max(math.hypot(command[0], command[1]), abs(command[2])) < wave.rest_below
    holds = math.isnan(wave.at_rest)
    if resting and holds:
        wave.lost += time - wave.time
    elif wave.resting and wave.stops and not holds:  # it was parked, and starts again from its offset
        wave.lost = time
    elif wave.hurry:
        size = math.sqrt(command[0] ** 2 + command[1] ** 2 + command[2] ** 2)
        wave.lost -= (time - wave.time) * wave.hurry * min(size / wave.fast_command, 1.0)
    wave.resting = resting
    wave.time = time
    return wave.at_rest if resting and not holds else math.sin(wave.rate * (time - wave.lost) + wave.phase)
