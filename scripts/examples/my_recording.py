"""Walk on a recording of your own. This one is made up: a ferry's accelerometer, from a spreadsheet."""

import math
from pathlib import Path

import sealegs

file = Path("runs/made-up-ferry.csv")
file.parent.mkdir(exist_ok=True)
rows = (f"{ms};{0.002 + 0.06 * math.sin(ms / 800):.5f}".replace(".", ",") for ms in range(0, 90_000, 50))
file.write_text("\n".join(["Ferry, lower deck", "Time [ms];Sway [g]", *rows, ""]), encoding="utf-16")

# The sensor has a bias, and a ferry sways about one place, so the slow part is filtered out.
deck = {"kind": "recording", "file": file, "column": "sway", "start": 30.0, "highpass": 0.05, "lowpass": 3.0}
run = sealegs.simulate(sealegs.load("case-a", {"deck.x": deck, "duration": 20.0}))
sway = run.trajectory["deck"][:, 0]
print(f"The robot {run.summary.outcome} on {sway.max() - sway.min():.2f} m of sway")
