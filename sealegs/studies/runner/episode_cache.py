"""Run chosen episodes of open sweeps, and reuse those that are already saved."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from sealegs.studies.runner.pools import Pool
from sealegs.studies.runner.result_writer import ResultWriter
from sealegs.studies.runner.results import load_sweep
from sealegs.studies.runner.rows import Row


class EpisodeCache:
    """The cache holds the rows of some open sweeps, by folder and episode."""

    def __init__(self, writers: Iterable[ResultWriter], pool: Pool) -> None:
        self._writers = {writer.folder: writer for writer in writers}
        self._pool = pool
        self.rows: Mapping[Path, dict[int, Row]] = {folder: _saved_rows(folder) for folder in self._writers}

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
