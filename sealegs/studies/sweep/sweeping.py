"""Run a sweep, or resume it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.progress import noting, stage
from sealegs.scenarios.loader import Source, load
from sealegs.scenarios.schema import Scenario
from sealegs.scenarios.variation import Vary, make_variation
from sealegs.storage import PathLike, check_output_folder, staged, write_text
from sealegs.studies.runner.campaign import INDEX, Campaign, with_saved_friction_cone
from sealegs.studies.runner.pools import Pool
from sealegs.studies.runner.result_writer import ResultWriter, open_writer
from sealegs.studies.runner.results import Sweep, load_sweep
from sealegs.studies.runner.rows import refused_row
from sealegs.studies.runner.workers import open_pool

REPORT = "report.html"


def sweep(
    scenario: Source,
    vary: Vary,
    out: PathLike,
    *,
    samples: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
) -> Sweep:
    """Run every combination of `vary`, or that many random `samples`. The same call resumes.

    `vary` maps dotted keys to lists, or to the text "LOW:HIGH:N", or with `samples` to "LOW:HIGH".
    """
    base = load(scenario)
    folder = Path(out)
    files = Files()
    variation = make_variation(vary, samples, base.seed)
    check_output_folder(folder, INDEX)
    campaign = Campaign(with_saved_friction_cone(base, folder), variation, Path.cwd())
    with noting() as notes:
        threads = campaign.preflight(files)
    with open_pool(files, threads, jobs, scheduler) as pool, open_writer(folder, campaign, files) as writer:
        _fill(writer, pool)
    result = load_sweep(folder)
    if report:
        from sealegs.report.pages.sweep import sweep_page

        with staged(folder) as scratch:
            write_text(scratch / REPORT, sweep_page(result, notes))
    return result


def _fill(writer: ResultWriter, pool: Pool) -> None:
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
