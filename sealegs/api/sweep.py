"""Run a sweep, and save its report."""

from pathlib import Path

from sealegs.api.folders import save_report
from sealegs.progress import noting
from sealegs.scenarios.loader import Source, load
from sealegs.scenarios.variation import Vary
from sealegs.storage import PathLike
from sealegs.studies.runner.results import Sweep
from sealegs.studies.sweep.sweeping import run_sweep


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
    with noting() as notes:
        result = run_sweep(load(scenario), vary, samples, Path(out), jobs, scheduler)
    if report:
        from sealegs.report.pages.sweep import sweep_page  # Matplotlib is slow to import

        save_report(result.folder, sweep_page(result, notes))
    return result
