"""A policy's gait clocks, which may follow its command, and stop or read zero while it is told to stand."""

import math
from collections.abc import Iterable

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import dtype, kernel, record
from sealegs.controllers.policies.schema import Clock


@record
class Wave:
    """One entry of a clock, which reads sin(rate · (t − lag) + phase)."""

    rate: float
    phase: float
    speedup: float  # the share by which the rate has grown at a command of `fast_command`
    fast_command: float
    rest_below: float  # a command below this is a rest; zero where the clock never rests
    at_rest: float  # what it reads then; NaN for what it read last
    stops: bool
    lag: float  # s
    resting: bool
    time: float  # s, of the last reading


def make_waves(clocks: Iterable[Clock], may_rest: bool) -> np.ndarray:
    waves = []
    for clock in clocks:
        lead = (clock.wave == "cos") / 4
        stops = clock.at_rest == "stop"
        parked = math.nan if clock.rest_phase is None else math.sin(2 * math.pi * (clock.rest_phase + lead))
        for offset in clock.offsets:
            wave = np.zeros((), dtype(Wave))
            wave["rate"] = 2 * math.pi / clock.period
            wave["phase"] = 2 * math.pi * (offset + lead)
            wave["speedup"] = clock.period / (clock.fast_period or clock.period) - 1
            wave["fast_command"] = clock.fast_command
            wave["rest_below"] = clock.rest_below * (may_rest and clock.at_rest != "run")
            wave["at_rest"] = parked if stops else 0.0
            wave["stops"] = stops
            waves.append(wave)
    return np.array(waves, dtype(Wave))


def rewind(waves: np.ndarray) -> None:
    waves["lag"] = waves["resting"] = waves["time"] = 0


@kernel
def read_wave(wave: Wave, command: Array, time: float) -> float:
    resting = max(math.hypot(command[0], command[1]), abs(command[2])) < wave.rest_below
    holds = math.isnan(wave.at_rest)
    if resting and holds:
        wave.lag += time - wave.time
    elif wave.resting and wave.stops and not holds:  # it was parked, and starts again from its offset
        wave.lag = time
    elif wave.speedup:
        size = math.sqrt(command[0] ** 2 + command[1] ** 2 + command[2] ** 2)
        wave.lag -= (time - wave.time) * wave.speedup * min(size / wave.fast_command, 1.0)
    wave.resting = resting
    wave.time = time
    return wave.at_rest if resting and not holds else math.sin(wave.rate * (time - wave.lag) + wave.phase)
