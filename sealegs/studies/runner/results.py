"""A sweep's saved rows, and reading them."""

import array
import csv
import itertools
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from sealegs.arrays import Channels
from sealegs.errors import InputError
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.summary import KEYS_OF_FORMAT, SUMMARY_KEYS
from sealegs.storage import PathLike, cell_text, reporting_failure
from sealegs.studies.runner.campaign import Campaign, read_campaign

RESULTS = "results.csv"

_TEXT_COLUMNS = ("outcome", "fall_cause", "error", "off_task_reason", "overrun_joint", "stop_load_joint")
_ADDED = [len(SUMMARY_KEYS) - len(keys) for keys in KEYS_OF_FORMAT.values()]  # columns, since each format
_WORDS = {"": np.nan, "true": 1.0, "false": 0.0}


@dataclass(frozen=True, eq=False)
class Sweep:
    """A sweep holds the saved rows of a campaign's episodes."""

    folder: Path
    results: Channels = field(repr=False)  # the columns of results.csv, in the order of the episodes
    campaign: Campaign = field(repr=False)
    versions: dict[str, str] = field(repr=False)

    def episode(self, number: int) -> Scenario:
        """Return one episode's scenario, to simulate alone."""
        return self.campaign.episode(number)


def saved_rows(folder: Path, campaign: Campaign) -> Iterator[tuple[int, list[str], int]]:
    """Yield each line's episode, its cells and its end in the file. The header is episode −1.

    A last line that a kill cut short is no row. Rows of older formats are filled out.
    """
    path = folder / RESULTS
    if not path.exists():
        return
    columns = campaign.columns
    episodes = range(campaign.variation.count)
    added = 0
    headers = [columns[: len(columns) - count] for count in _ADDED]
    with reporting_failure("read", path), path.open("rb") as file:
        for number, line in enumerate(file, 1):
            if not line.endswith(b"\n") and b"\r" not in line:
                return
            try:
                cells = next(csv.reader([line.decode("utf-8-sig")]))
                if number == 1 and list(map(cell_text, cells)) in headers:
                    added = len(columns) - len(cells)
                    yield -1, cells, file.tell()
                elif line.strip():
                    cells += _added_cells(dict(zip(columns, cells, strict=False)), added) if added else []
                    if number == 1 or len(cells) != len(columns) or int(cells[0]) not in episodes:
                        raise ValueError
                    yield int(cells[0]), cells, file.tell()
            except (ValueError, csv.Error):
                raise InputError(
                    f"{path}, line {number} is not as Sealegs wrote it; mend or delete it"
                ) from None


def _added_cells(cells: dict[str, str], count: int) -> list[str]:
    """Return the cells that an older row lacks. In format 1, to stay up on a deck that followed passed."""
    passed = cells.get("outcome") == "walked" and cells.get("deck_followed", "").lower() == "true"
    known = {"passed": str(passed).lower(), "failure_time": cells.get("fall_time", "")}
    return [known.get(key, "") for key in SUMMARY_KEYS[-count:]]


def load_sweep(folder: PathLike) -> Sweep:
    """Open a saved sweep, finished or not."""
    folder = Path(folder)
    campaign, record = read_campaign(folder)
    variables = campaign.variation.variables
    named = (each.key for each in variables if not all(type(value) in (int, float) for value in each.values))
    text = {*_TEXT_COLUMNS, *named}
    # Numbers are packed, and each distinct text is kept once, so that a million rows stay small.
    columns: dict[str, Any] = {
        name: [] if name in text else array.array("q" if name in ("episode", "seed") else "d")
        for name in campaign.columns
    }
    texts: dict[str, str] = {}
    for episode, cells, _ in itertools.islice(saved_rows(folder, campaign), 1, None):
        for (name, column), cell in zip(columns.items(), cells, strict=True):
            try:
                if isinstance(column, list):
                    column.append(texts.setdefault(cell, cell_text(cell)))
                elif column.typecode == "q":
                    column.append(int(cell))
                else:
                    column.append(_WORDS[cell.lower()] if cell.lower() in _WORDS else float(cell))
            except (ValueError, OverflowError):
                raise InputError(f"{folder / RESULTS}: episode {episode} has {cell!r} for {name}") from None
    _, order = np.unique(columns["episode"], return_index=True)
    results = {
        name: np.array(column, object if name in text else None)[order] for name, column in columns.items()
    }
    if len(order) < campaign.variation.count:
        warnings.warn(f"{folder} holds {len(order):,} of {campaign.variation.count:,} episodes", stacklevel=2)
    return Sweep(folder, results, campaign, record["versions"])
