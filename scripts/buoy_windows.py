"""Score controllers on one-minute windows of a Spotter buoy's displacement file: buoy_windows.py FILE [g1]"""

import sys

import numpy as np

import sealegs

STARTS = list(range(600, 9900, 300))  # s; a window with a gap, or past the end, is refused and left out
ONBOARD = {"controller.deck_knowledge": "none", "sensors.base": "onboard"}
PLANAR = {name: {"controller.name": name} for name in ("static-alip", "paper-no-deck", "paper", "robust")} | {
    "robust-measured": {"controller.name": "robust", "controller.deck_knowledge": "measured"},
    "robust-onboard": {"controller.name": "robust"} | ONBOARD,
}
G1 = {name: {"controller.name": name} for name in ("g1-ppo", "g1-fastsac")} | {
    "g1-robust-onboard": {"controller.name": "robust"} | ONBOARD,
}

if len(sys.argv) < 2 or sys.argv[2:] not in ([], ["g1"]):
    sys.exit(__doc__)
base, axes, entries = ("g1-sway", "xyz", G1) if sys.argv[2:] else ("case-a", "x", PLANAR)
deck = {"file": sys.argv[1], "time_column": "GPS_Epoch_Time"} | {axis: f"out{axis}" for axis in axes}
for name, changes in entries.items():
    scenario = sealegs.load(base, {"deck.recording": deck, "duration": 60.0, **changes})
    results = sealegs.sweep(
        scenario, {"deck.recording.start": STARTS}, f"runs/buoy-{name}", report=False
    ).results
    windows, walked = results["outcome"] != "refused", results["outcome"] == "walked"
    print(
        f"{name}: {windows.sum()} windows, {walked.sum()} stayed up, "
        f"{np.nansum(results['passed']):.0f} passed"
    )
