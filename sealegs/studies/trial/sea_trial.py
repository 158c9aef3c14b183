"""Up to what sea can each controller work? Check a trial's options, open its folder, and run its searches."""

import contextlib
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.progress import stage
from sealegs.readers.climates.loading import read_climate
from sealegs.readers.robots import load_robot
from sealegs.scenarios.loader import Source, load
from sealegs.scenarios.schema import FORMAT_VERSION, Scenario
from sealegs.simulation.summary import provenance
from sealegs.storage import check_output_folder, read_index, staged, to_json, write_text
from sealegs.studies.runner.campaign import with_saved_friction_cone
from sealegs.studies.runner.controller_keys import controller_keys
from sealegs.studies.runner.episode_cache import EpisodeCache
from sealegs.studies.runner.result_writer import open_writer
from sealegs.studies.runner.workers import open_pool
from sealegs.studies.trial.findings import Findings, assess
from sealegs.studies.trial.limit_search import PASS_RATE, failure_rate
from sealegs.studies.trial.pass_trial import PassTrial
from sealegs.studies.trial.periods import choose_periods
from sealegs.studies.trial.rate_search import Goal
from sealegs.studies.trial.rate_trial import RateTrial, episode_duration
from sealegs.studies.trial.sea_conditions import HEADING, HEIGHT, SeaCondition

INDEX = "trial.json"

_HEADINGS = [round(number * np.pi / 6, 4) for number in range(7)]
_RATES = (0.01, 60.0)  # an hour
_MOST_CONDITIONS = 200  # of one controller


@dataclass(frozen=True)
class TrialOptions:
    controllers: Sequence[str] = ()
    headings: Sequence[float] = ()
    rate: float | None = None
    periods: Sequence[float] = ()
    hours: float | None = None
    falls_only: bool = False
    climate: Path | None = None
    episodes: int | None = None
    highest: float | None = None

    def __post_init__(self) -> None:
        if any(len(set(names)) < len(names) for names in (self.controllers, self.headings, self.periods)):
            raise InputError("name each controller, each heading and each period once")
        if self.highest is not None and not 0 < self.highest <= 30:
            raise InputError("the highest sea must be 0 to 30 m")
        if self.rate is None:
            if self.periods or self.hours is not None or self.falls_only or self.climate:
                raise InputError("periods, hours, falls-only and a climate need a rate, such as --rate 1")
        elif not _RATES[0] <= self.rate <= _RATES[1]:
            raise InputError(
                f"the rate must be {_RATES[0]:g} to {_RATES[1]:g} failures an hour, not {self.rate:g}"
            )
        elif self.episodes is not None:
            raise InputError("with a rate, bound the work by hours, and not by episodes")
        elif self.hours is not None and not 0 < self.hours < np.inf:
            raise InputError(f"hours must be above zero, not {self.hours:g}")


def sea_trial(
    source: Source,
    overrides: Mapping[str, Any],
    options: TrialOptions,
    folder: Path,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Findings:
    """Run the episodes that the searches ask for and the folder lacks, and return the limits."""
    base = with_saved_friction_cone(load(source, overrides), folder / "controller-1")
    files = Files()
    if (sea := base.deck.sea) is None:
        raise InputError(f"a trial needs a scenario with [deck.sea], such as workboat; {base.name} has none")
    if base.duration < 2 * sea.ramp:
        raise InputError("the sea would hardly have faded in; make the duration at least twice deck.sea.ramp")
    if options.rate and sea.seed is not None:
        raise InputError(
            "deck.sea.seed gives every episode the same waves, so no rate can be counted; leave it out"
        )
    climate = read_climate(options.climate, sea.gamma) if options.climate else None
    entries = {name: load(base, controller_keys(name, overrides, files)) for name in options.controllers}
    entries = entries or {base.controller.name: base}
    planar = any(load_robot(scenario.robot, files).base.planar for scenario in entries.values())
    headings = list(options.headings) or _HEADINGS[:: 6 if planar else 1]
    for key, values in (("heading", headings), ("peak_period", options.periods)):
        for value in values:
            load(base, {f"deck.sea.{key}": value})
    saved = _saved_index(folder)
    duration = base.duration

    plan: PassTrial | RateTrial
    if options.rate is None:
        plan = PassTrial(sea, headings, 48 if options.episodes is None else options.episodes, options.highest)
    else:
        periods = {
            heading: sorted(options.periods)
            or choose_periods(sea.model_copy(update={"heading": heading}), climate, files)
            for heading in headings
        }
        if sum(map(len, periods.values())) > _MOST_CONDITIONS:
            raise InputError(f"a trial takes at most {_MOST_CONDITIONS} combinations of heading and period")
        # Its episodes keep the length that they began with, whatever hours are added.
        began = saved.get("spells", {}).get(str(base.duration))
        duration = began or episode_duration(base, options.hours)
        saved["spells"] = saved.get("spells", {}) | {str(base.duration): duration}
        goal = Goal(options.rate, options.hours, duration)
        plan = RateTrial(sea, periods, goal, options.falls_only, options.highest)

    saved["controllers"] = list(dict.fromkeys([*saved.get("controllers", []), *entries]))
    prepared = [
        _prepare(plan, name, scenario, folder / f"controller-{saved['controllers'].index(name) + 1}")
        for name, scenario in entries.items()
    ]
    with staged(folder) as scratch:
        write_text(scratch / INDEX, to_json(saved | provenance()))
    for conditions, own_files, threads, _ in prepared:
        with contextlib.ExitStack() as stack:
            campaigns = {condition.folder: condition.campaign for condition in conditions}
            writers = [stack.enter_context(open_writer(*pair, own_files)) for pair in campaigns.items()]
            pool = stack.enter_context(open_pool(own_files, threads, jobs, scheduler))
            progress = stack.enter_context(stage(f"{Path(conditions[0].controller).name}: seeking the limit"))
            plan.search(conditions, EpisodeCache(writers, pool), progress)
    rate = options.rate or float(f"{failure_rate(PASS_RATE, duration):.3g}")
    conditions = [condition for own, *_ in prepared for condition in own]
    cautions = {text.split(":")[0]: text for each in prepared for text in each.cautions}  # one of each kind
    return assess(
        base, conditions, rate, options.rate is not None, options.falls_only, climate, list(cautions.values())
    )


def _saved_index(folder: Path) -> dict[str, Any]:
    check_output_folder(folder, INDEX)
    if not (folder / INDEX).exists():
        return {}
    return read_index(folder / INDEX, "trial", FORMAT_VERSION)


class _Prepared(NamedTuple):
    conditions: list[SeaCondition]
    files: Files  # that they read
    threads: int  # the most that can run them
    cautions: list[str]


def _prepare(plan: PassTrial | RateTrial, name: str, scenario: Scenario, folder: Path) -> _Prepared:
    """Define one controller's sea conditions, and check them before anything is written.

    The ship's criteria change no episode, so they are left out, and may differ in a later call.
    """
    assert scenario.deck.sea
    sea = scenario.deck.sea.model_copy(update={"criteria": None, "freeboard": None})
    deck = scenario.deck.model_copy(update={"sea": sea})
    files = Files()
    conditions = plan.sea_conditions(name, scenario.model_copy(update={"deck": deck}), folder, files)
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        for condition in conditions:
            keys = {HEIGHT: 0.01, HEADING: condition.heading, "duration": scenario.duration}
            Experiment(load(condition.campaign.scenario, keys), files)
    with warnings.catch_warnings(action="ignore"):  # they would come once for each height
        threads = conditions[0].campaign.preflight(files)
    cautions = [str(each.message) for each in caught if each.category is UserWarning]
    return _Prepared(conditions, files, threads, cautions)
