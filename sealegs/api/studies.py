"""`trial` and `compare` for Python. Each runs as its command does, and saves the same folder."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sealegs.errors import InputError
from sealegs.scenarios.loader import Source
from sealegs.storage import PathLike, check_output_folder
from sealegs.studies.compare import comparing
from sealegs.studies.trial.sea_trial import TrialOptions, sea_trial


@dataclass(frozen=True)
class Trial:
    """What `trial` returns. docs/trials.md defines the keys of its entries."""

    folder: Path
    headlines: list[str]
    limits: list[dict[str, Any]] = field(repr=False)
    operability: list[dict[str, Any]] = field(repr=False)
    conditions: dict[str, Any] = field(repr=False)
    warnings: list[str] = field(repr=False)


@dataclass(frozen=True)
class Comparison:
    """What `compare` returns."""

    folder: Path | None
    scores: list[dict[str, Any]]


def trial(
    scenario: Source,
    out: PathLike,
    *,
    controllers: Sequence[str] = (),
    headings: Sequence[float] = (),
    rate: float | None = None,
    periods: Sequence[float] = (),
    hours: float | None = None,
    falls_only: bool = False,
    climate: PathLike | None = None,
    episodes: int | None = None,
    highest: float | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    video: bool = True,
) -> Trial:
    """Find the highest sea in which each controller does the scenario's job. The same call resumes."""
    from sealegs.report.pages.trial import record_of, save_trial

    options = TrialOptions(
        _listed("controllers", controllers, str),
        _listed("headings", headings, float),
        rate,
        _listed("periods", periods, float),
        hours,
        falls_only,
        None if climate is None else Path(climate),
        episodes,
        highest,
    )
    found = sea_trial(scenario, overrides or {}, options, Path(out), jobs, scheduler)
    save_trial(found, Path(out), video)
    result = Trial(Path(out), **record_of(found))
    for caveat in result.warnings:
        warnings.warn(caveat, stacklevel=2)
    return result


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
    from sealegs.report.pages.comparison import INDEX, save_comparison

    folder = None if out is None else Path(out)
    if folder:
        check_output_folder(folder, INDEX)
    names = _listed("controllers", controllers, str)
    if not names:
        raise InputError("name at least one controller")
    result = comparing.compare(names, str(suite), overrides or {}, jobs, scheduler)
    if folder:
        save_comparison(result, folder, video)
    return Comparison(folder, result.record()["scores"])


def _listed(what: str, values: Any, kind: type) -> list[Any]:
    """One value stands for a list of it."""
    try:
        return [
            kind(value) for value in ([values] if isinstance(values, str | Path | int | float) else values)
        ]
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a list of {'names' if kind is str else 'numbers'}") from None
