"""One episode as one row of results."""

import dataclasses
from typing import Any

from sealegs.assembly.experiment import Experiment
from sealegs.errors import InputError, SurroundingsError
from sealegs.files import Files
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.episode import Episode
from sealegs.simulation.metrics import summarize
from sealegs.simulation.summary import SUMMARY_KEYS

Row = dict[str, Any]

CRASH = "the episode killed its process, or hung it past controller.time_limit"


def run_episode(files: Files, scenario: Scenario) -> Row:
    """The summary of an episode of which nothing else is kept."""
    try:
        episode = Episode(Experiment(scenario, files, quiet=True), record=False)
    except SurroundingsError:
        raise
    except InputError as error:
        return refused_row(error)
    episode.run()
    return dataclasses.asdict(summarize(episode))


def is_success(row: Row, on_task: bool = True) -> bool:
    """Whether it passed; or without `on_task`, whether it stayed up on a deck that followed."""
    return bool(row["passed"] if on_task else row["outcome"] == "walked" and row["deck_followed"])


def failure_kind(fall_cause: str | None, off_task_reason: str | None) -> str:
    """In a word or two, to count by."""
    return fall_cause or f"off task: {(off_task_reason or '').partition(':')[0]}"


def refused_row(error: InputError) -> Row:
    """For values that make no scenario together, such as a window that holds a recording's gap."""
    return dict.fromkeys(SUMMARY_KEYS) | {"outcome": "refused", "error": str(error)}


def crashed_row() -> Row:
    """For an episode that ends its process, even when it runs alone."""
    facts = {
        "outcome": "fell",
        "on_task": False,
        "passed": False,
        "fall_cause": "controller error",
        "error": CRASH,
    }
    return dict.fromkeys(SUMMARY_KEYS) | facts
