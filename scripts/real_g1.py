"""The tables of `robust` on G1's realistic hardware in docs/controllers.md: real_g1.py OUT [JOBS]

That takes about a quarter of an hour of one core. The same command resumes.
"""

import math
import sys
from pathlib import Path
from typing import Any

import numpy as np

import sealegs

REAL = {"controller.name": "robust", "hardware": "realistic"}
STILL = {"deck.x.amplitude": 0.0}
SEEDS = list(range(101, 111))  # none of these was used in choosing the parameters
DELAYS = ((20, 20), (20, 14), (20, 26), (30, 30), (40, 40))  # ms: true, and as told
DECKS: list[tuple[str, str, dict[str, Any], int]] = [
    ("still", "g1-sway", STILL, 1),
    ("sway", "g1-sway", {}, 1),
    ("workboat", "g1-workboat", {}, len(SEEDS)),
]
SEAS = {
    "0.7 m on the bow": {"deck.sea.significant_height": 0.7},
    "1.5 m on the beam": {"deck.sea.significant_height": 1.5, "deck.sea.heading": math.pi / 2},
}


def rows(folder: str, scenario: str, changes: dict[str, Any], seeds: list[int]) -> Any:
    out, jobs = Path(sys.argv[1], folder), int(sys.argv[2]) if sys.argv[2:] else None
    return sealegs.sweep(
        sealegs.load(scenario, REAL | changes), {"seed": seeds}, out, jobs=jobs, report=False
    ).results


def effort() -> None:
    run = sealegs.simulate(sealegs.load("g1-sway", REAL | STILL))
    jump = np.abs(np.diff(run.trajectory["torque"], axis=0)).max()
    print(f"Still deck: cost of transport {run.summary.cost_of_transport:.2f}, largest jump {jump:.0f} N·m")


def delays() -> None:
    for true, told in DELAYS:
        late = {
            "sensors.latency": 0.008,
            "robot.actuation_delay": true / 1000 - 0.008,
            "controller.delay": told / 1000,
        }
        passes = []
        for name, base, own, count in DECKS:
            passed = rows(f"{name}-{true}-{told}", base, late | own, SEEDS[:count])["passed"].sum()
            passes.append(f"{name} {passed:.0f} of {count}")
        print(f"Delay {true} ms, told {told}: {', '.join(passes)}", flush=True)


def standing() -> None:
    for number, (name, sea) in enumerate(SEAS.items()):
        for controller in ("robust", "g1-ppo", "g1-fastsac")[: 1 + 2 * number]:
            found = rows(
                f"stand-{number}-{controller}", "g1-stand", sea | {"controller.name": controller}, SEEDS
            )
            print(
                f"Standing in {name}, {controller}: {found['interruptions'].sum():.0f} interruptions, "
                f"{(found['outcome'] == 'fell').sum()} falls, {found['passed'].sum():.0f} passes",
                flush=True,
            )


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    effort()
    standing()
    delays()
