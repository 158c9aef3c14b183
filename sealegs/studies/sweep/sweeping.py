"""Run a sweep, or resume it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.progress import stage
from sealegs.scenarios.schema import Scenario
from sealegs.scenarios.variation import Vary, make_variation
from sealegs.storage import check_output_folder
from sealegs.studies.runner.campaign import INDEX, Campaign, with_saved_friction_cone
from sealegs.studies.runner.pools import Pool
from sealegs.studies.runner.result_writer import ResultWriter, open_writer
from sealegs.studies.runner.results import Sweep, load_sweep
from sealegs.studies.runner.rows import refused_row
from sealegs.studies.runner.workers import open_pool


def run_sweep(
    scenario: Scenario, vary: Vary, samples: int | None, folder: Path, jobs: int | None, scheduler: str | None
) -> Sweep:
    """Run the episodes that the folder does not yet hold, and return all of their rows."""
    files = Files()
    variation = make_variation(vary, samples, scenario.seed)
    check_output_folder(folder, INDEX)
    campaign = Campaign(with_saved_friction_cone(scenario, folder), variation, Path.cwd())
    checked = campaign.preflight(files)
    with (
        open_pool(files, checked.threads, jobs, scheduler) as pool,
        open_writer(folder, campaign, files) as writer,
    ):
        checked.warn()
        _run_missing(writer, pool)
    return load_sweep(folder)


def _run_missing(writer: ResultWriter, pool: Pool) -> None:
    total = len(writer.done)
    missing = np.flatnonzero(~writer.done)

    def episodes() -> Iterator[tuple[int, Scenario]]:
        for number in map(int, missing):
            try:
                yield number, writer.campaign.episode(number)
            except InputError as error:
                writer.add(number, refused_row(error))

    with stage(f"Running {total:,} episodes") as progress:
        for count, (number, row) in enumerate(pool.run(episodes()), total - len(missing) + 1):
            writer.add(number, row)
            progress(count / total)
