"""Run chosen episodes of open sweeps, and reuse those that are already saved."""

import warnings
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path

from sealegs.files import Files
from sealegs.studies.runner.campaign import Campaign
from sealegs.studies.runner.pools import Pool
from sealegs.studies.runner.result_writer import ResultWriter, open_writer
from sealegs.studies.runner.results import load_sweep
from sealegs.studies.runner.rows import Row


class EpisodeCache:
    """The cache holds the rows of some open sweeps, by folder and episode."""

    def __init__(self, files: Files, pool: Pool, stack: ExitStack) -> None:
        self._files = files
        self._pool = pool
        self._stack = stack
        self._writers: dict[Path, ResultWriter] = {}
        self.rows: dict[Path, dict[int, Row]] = {}

    def open(self, folder: Path, campaign: Campaign) -> None:
        """Start a sweep or reopen it, unless it is open. It stays open until the stack closes."""
        if folder not in self._writers:
            self._writers[folder] = self._stack.enter_context(open_writer(folder, campaign, self._files))
            self.rows[folder] = _saved_rows(folder)

    def complete(self, wanted: Iterable[tuple[Path, int]], on_row: Callable[[Row], object]) -> None:
        """Run and save those of the wanted episodes that have no row yet."""
        missing = (
            ((folder, number), self._writers[folder].campaign.episode(number))
            for folder, number in wanted
            if number not in self.rows[folder]
        )
        for (folder, number), row in self._pool.run(missing):
            self._writers[folder].add(number, row)
            self.rows[folder][number] = row
            on_row(row)


def _saved_rows(folder: Path) -> dict[int, Row]:
    with warnings.catch_warnings(action="ignore"):  # that the sweep is not whole
        saved = load_sweep(folder).results
    return {int(number): {key: saved[key][i] for key in saved} for i, number in enumerate(saved["episode"])}
