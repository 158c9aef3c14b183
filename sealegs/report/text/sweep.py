"""A sweep's totals as sentences."""

from typing import Any

from sealegs.arrays import Channels
from sealegs.report.text.wording import harm_caveat
from sealegs.simulation.summary import harmful_passes


def success_rate(totals: dict[str, Any]) -> str:
    """Describe the share of episodes that passed, from a sweep's overview."""
    if totals["success_rate"] is None:
        return "No episode could be judged"
    low, high = totals["confidence_interval"]
    return (
        f"Passed {totals['passed']:,} of {totals['walked'] + totals['fell']:,} episodes: "
        f"{totals['success_rate']:.1%} (95% interval {low:.1%} to {high:.1%})"
    )


def sweep_caveats(totals: dict[str, Any], results: Channels) -> list[str]:
    caveats = []
    if count := totals["refused"]:
        first = results["error"][results["outcome"] == "refused"][0]
        caveats.append(f"Episodes refused, and left out: {count:,}. The first: {first}")
    if count := totals["fall_causes"].get("controller error"):
        first = results["error"][results["fall_cause"] == "controller error"][0]
        caveats.append(f"Episodes ended by the controller's error: {count:,}. The first: {first}")
    if count := totals["not_judged"]:
        caveats.append(f"Episodes saved before tasks were judged, which count if they stayed up: {count:,}")
    if totals["deck_not_followed"]:
        caveats.append(f"Episodes left out because the deck did not follow: {totals['deck_not_followed']:,}")
    return caveats + harm_caveat(harmful_passes(results))
