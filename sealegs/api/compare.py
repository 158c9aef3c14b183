"""Compare controllers, and save their scores, report and video."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sealegs.api.arguments import as_list
from sealegs.api.folders import REPORT, VIDEO, save_report
from sealegs.api.run import simulate
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.report.pages.comparison import comparison_page
from sealegs.report.text.comparison import score_metrics
from sealegs.storage import PathLike, check_output_folder, staged, to_json, write_csv, write_text
from sealegs.studies.compare.comparing import SuiteResults, run_suite
from sealegs.studies.runner.controller_keys import controller_keys
from sealegs.video.render import render_if_possible

_INDEX = "comparison.json"


@dataclass(frozen=True)
class Comparison:
    """A comparison holds the scores that `compare` gave, with a dictionary for each controller."""

    folder: Path | None
    scores: list[dict[str, Any]]


def compare(
    controllers: Sequence[str],
    out: PathLike | None = None,
    *,
    suite: str | int = "2",
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    video: bool = True,
) -> Comparison:
    """Score controllers on a fixed suite. Without `out`, nothing is saved."""
    folder = None if out is None else Path(out)
    names = as_list("controllers", controllers, str)
    if not names:
        raise InputError("name at least one controller")
    result = compare_and_save(names, str(suite), overrides or {}, folder, jobs, scheduler, video)
    return Comparison(folder, result.record()["scores"])


def compare_and_save(
    names: Sequence[str],
    suite: str,
    overrides: Mapping[str, Any],
    folder: Path | None,
    jobs: int | None,
    scheduler: str | None,
    video: bool,
) -> SuiteResults:
    if folder:
        check_output_folder(folder, _INDEX)
    results = run_suite(names, suite, overrides, jobs, scheduler)
    if folder:
        _save(results, folder, video)
    return results


def _save(results: SuiteResults, folder: Path, video: bool) -> None:
    scores = [{"controller": score.controller} | score_metrics(results, score) for score in results.scores]
    with staged(folder, last=_INDEX, outdated=[VIDEO]) as stage:
        write_csv(stage / "results.csv", results.rows)
        write_csv(stage / "scores.csv", scores)
        write_text(stage / _INDEX, to_json(results.record()))
        write_text(stage / REPORT, comparison_page(results, None))
    if video and _render_side_by_side(results, folder / VIDEO):
        save_report(folder, comparison_page(results, folder / VIDEO))


def _render_side_by_side(results: SuiteResults, path: Path) -> Path | None:
    """Render a video of the controllers, but for any that raised an error, which could end this process."""
    names = [score.controller for score in results.scores if not score.error]
    suite = results.suite
    runs = [
        simulate(suite.video.load(controller_keys(name, results.overrides, Files()), suite.hardware))
        for name in names
    ]
    return render_if_possible(runs, path, [Path(name).name for name in names]) if runs else None
