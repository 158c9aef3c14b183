"""Controllers on one-minute windows of a Spotter buoy's displacement file."""

from pathlib import Path
from typing import Any

import numpy as np

import sealegs
from figures.figure import Figure, Job, public_file, table

STARTS = list(range(600, 9900, 300))  # s
ROBOTS = {"paper": ("The paper's, on one axis", "case-a", "x"), "g1": ("G1, on three axes", "g1-sway", "xyz")}
SENSING: dict[str, tuple[str, dict[str, Any]]] = {
    "preview": ("A preview", {}),
    "measured": ("A deck sensor", {"controller.deck_knowledge": "measured"}),
    "onboard": ("Onboard sensors", {"controller.deck_knowledge": "none", "sensors.base": "onboard"}),
    "exact": ("Its own exact state", {}),
}
ENTRIES = [
    ("paper", "static-alip", "preview"),
    ("paper", "paper-no-deck", "preview"),
    ("paper", "paper", "preview"),
    *(("paper", "robust", sensing) for sensing in ("preview", "measured", "onboard")),
    ("g1", "g1-ppo", "exact"),
    ("g1", "g1-fastsac", "exact"),
    ("g1", "robust", "onboard"),
]


def windows(folder: Path, robot: str, controller: str, sensing: str) -> list[Any]:
    (words, base, axes) = ROBOTS[robot]
    (knows, keys) = SENSING[sensing]
    deck = {"file": str(public_file("buoy_FLT.csv")), "time_column": "GPS_Epoch_Time"}
    deck |= {axis: f"out{axis}" for axis in axes}
    scenario = sealegs.load(
        base, {"deck.recording": deck, "duration": 60.0, "controller.name": controller} | keys
    )
    rows = sealegs.sweep(scenario, {"deck.recording.start": STARTS}, folder, jobs=1, report=False).results
    assert "refused" not in rows["outcome"]
    return [
        words,
        f"`{controller}`",
        knows,
        int((rows["outcome"] == "walked").sum()),
        int(np.sum(rows["passed"])),
    ]


FIGURES = [
    Figure(
        "buoy",
        [Job(windows, entry) for entry in ENTRIES],
        lambda rows: table(["Robot", "Controller", "It knows the deck from", "Stayed up", "Passed"], rows, 3),
    )
]
