"""One episode as one row of results."""

import dataclasses
import re
from typing import Any

from sealegs.assembly.controllers import users_code
from sealegs.assembly.experiment import Experiment
from sealegs.assembly.plugins import missing_file, running
from sealegs.assembly.user_modules import USER_MODULES
from sealegs.errors import InputError, SurroundingsError
from sealegs.files import Files
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.episode import Episode
from sealegs.simulation.metrics import summarize
from sealegs.simulation.summary import SUMMARY_KEYS

Row = dict[str, Any]

DEPENDENCIES = "dependencies"
# As ONNX Runtime, MuJoCo and PyTorch say it.
_NO_SUCH_FILE = re.compile(r"NO_SUCHFILE|Error opening file|provided filename .* does not exist")
CRASH = "the episode killed its process, or hung it past controller.time_limit"


def run_episode(files: Files, scenario: Scenario) -> Row:
    """Run an episode without recording it, and return its summary as a row.

    With a user's code, the row also has the digests of the files that this has read, as `DEPENDENCIES`.
    """
    if not (reference := users_code(scenario.controller)):
        return _run(files, scenario)
    with running(reference):
        row = _run(files, scenario)
    return row | {DEPENDENCIES: USER_MODULES.digests}


def _run(files: Files, scenario: Scenario) -> Row:
    try:
        episode = Episode(Experiment(scenario, files, quiet=True), record=False)
    except SurroundingsError:
        raise
    except InputError as error:
        _stop_if_missing(error)
        return refused_row(error)
    episode.run()
    _stop_if_missing(episode.exception)
    return dataclasses.asdict(summarize(episode))


def _stop_if_missing(error: BaseException | None) -> None:
    """Stop the study if an error came of a file or a module that this machine lacks, which is no result."""
    while error:
        from_library = not isinstance(error, InputError) and _NO_SUCH_FILE.search(str(error))
        if from_library or isinstance(error, FileNotFoundError | ModuleNotFoundError | PermissionError):
            raise missing_file(" ".join(str(error).split())) from None
        error = error.__context__ if isinstance(error, InputError) else error.__cause__


def is_success(row: Row, on_task: bool = True) -> bool:
    """Return whether an episode passed, or without `on_task`, stayed up on a deck that followed."""
    return bool(row["passed"] if on_task else row["outcome"] == "walked" and row["deck_followed"])


def failure_kind(fall_cause: str | None, off_task_reason: str | None) -> str:
    """Name a failure in a word or two, by which failures are counted."""
    return fall_cause or f"off task: {(off_task_reason or '').partition(':')[0]}"


def refused_row(error: InputError) -> Row:
    """Return the row for values that clash, such as a window that holds a recording's gap."""
    return dict.fromkeys(SUMMARY_KEYS) | {"outcome": "refused", "error": str(error)}


def crashed_row() -> Row:
    """Return the row for an episode that ends its process, even when it runs alone."""
    facts = {"outcome": "fell", "on_task": False, "passed": False, "fall_cause": "controller error"}
    return dict.fromkeys(SUMMARY_KEYS) | facts | {"error": CRASH}
