"""The `inspect` command, for a vessel."""

import math
from pathlib import Path
from typing import Any

from sealegs.cli.terminal import print_json, say
from sealegs.errors import complain


def inspect_vessel(name: str, plot: Path, keys: dict[str, Any], json: bool) -> None:
    """Print and plot what is understood of a vessel's file. `keys` are those of [deck.sea]."""
    from sealegs.assembly.seas import vessel_facts
    from sealegs.files import Files
    from sealegs.readers.vessels.loading import load_vessel
    from sealegs.report.figures.panels import save_picture
    from sealegs.report.figures.vessel import vessel_figure
    from sealegs.report.text.wording import place_in_words
    from sealegs.scenarios.loader import load

    own = {key.removeprefix("deck.sea."): value for key, value in keys.items()}
    sea = load("case-a", {"deck.sea": {"significant_height": 1.0} | own | {"vessel": name}}).deck.sea
    assert sea
    vessel = load_vessel(sea, Files())
    position = sea.position if "position" in own else None
    facts = vessel_facts(vessel, vessel.cautions)
    save_picture(vessel_figure(vessel, facts["origin"], position), plot)
    if json:
        tables = {key: getattr(vessel, key).tolist() for key in ("speeds", "headings", "frequencies")}
        print_json(facts | tables | {"mirrored": vessel.mirrored, "plot": str(plot)})
    else:
        longest, shortest = 2 * math.pi / vessel.frequencies[[0, -1]]
        speeds = ", ".join(f"{speed:.3g}" for speed in vessel.speeds)
        say(f"{vessel.name} ({vessel.format_name}): RAOs at {speeds} m/s")
        say(f"{len(vessel.headings)} headings" + ", of which some are mirrored" * vessel.mirrored)
        say(f"{len(vessel.frequencies)} wave periods, from {shortest:.3g} to {longest:.3g} s")
        say(f"Origin, from which position counts: {vessel.origin.description}")
        if position:
            say(f"The robot starts {place_in_words(position)}")
        for note in vessel.notes:
            say(f"Note: {note}")
        say(f"Plot: {plot}")
    for caution in vessel.cautions:
        complain("warning", caution)
