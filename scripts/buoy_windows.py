"""Score controllers on one-minute windows of a Spotter buoy's displacement file: buoy_windows.py FILE"""

import sys

import numpy as np

import sealegs

STARTS = list(range(600, 9900, 300))  # s; a window with a gap, or past the end, is refused and left out
CONTROLLERS = [("paper", "preview"), ("paper-no-deck", "preview"), ("static-alip", "preview")]
CONTROLLERS += [("robust", knowledge) for knowledge in ("preview", "measured", "none")]

if len(sys.argv) != 2:
    sys.exit(__doc__)
deck = {"kind": "recording", "file": sys.argv[1], "column": "outx(mm)", "time_column": "GPS_Epoch_Time(s)"}
for name, knowledge in CONTROLLERS:
    changes = {
        "deck.x": deck,
        "duration": 60.0,
        "controller.name": name,
        "controller.deck_knowledge": knowledge,
    }
    scenario = sealegs.load("case-a", changes)
    results = sealegs.sweep(scenario, {"deck.x.start": STARTS}, f"runs/buoy-{name}-{knowledge}").results
    windows, walked = results["outcome"] != "refused", results["outcome"] == "walked"
    print(
        f"{name}@{knowledge}: {windows.sum()} windows, {walked.sum()} stayed up, "
        f"{np.nansum(results['passed']):.0f} passed"
    )
