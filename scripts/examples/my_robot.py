"""Walk a robot of your own, and find how hard it can be pushed."""

from pathlib import Path

import sealegs

scenario = sealegs.load(Path(__file__).parent / "heron" / "heron.toml", {"duration": 5.0})
summary = sealegs.simulate(scenario).summary
print(f"It {summary.outcome} at {summary.mean_speed:.2f} m/s, with up to {summary.torque_max:.0f} N·m")

push = sealegs.margin(scenario, "pushes.0.force", 0, 3000, tolerance=20)
print(f"It survives {push.margin:.0f} N for 0.1 s")
