"""Up to what sea can each controller work? Check a trial's options, open its folder, and run its searches."""

import contextlib
import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.assembly.hardware import true_delay
from sealegs.assembly.unused_keys import unused_keys
from sealegs.errors import InputError
from sealegs.files import Files, digest_of
from sealegs.progress import stage
from sealegs.readers.climates.loading import Climate, read_climate
from sealegs.readers.robots import load_robot
from sealegs.scenarios.loader import Source, load
from sealegs.scenarios.schema import FORMAT_VERSION, Scenario
from sealegs.simulation.summary import provenance
from sealegs.storage import check_output_folder, read_index, staged, to_json, write_text
from sealegs.studies.runner.campaign import INDEX as CAMPAIGN_INDEX
from sealegs.studies.runner.campaign import with_saved_friction_cone
from sealegs.studies.runner.controller_keys import on_scenarios_robot
from sealegs.studies.runner.episode_cache import EpisodeCache
from sealegs.studies.runner.result_writer import check_same
from sealegs.studies.runner.workers import open_pool
from sealegs.studies.trial.findings import Findings, Tested, assess
from sealegs.studies.trial.inputs import Inputs, as_arguments, file_digests
from sealegs.studies.trial.limit_search import PASS_RATE, failure_rate
from sealegs.studies.trial.pass_trial import PassTrial
from sealegs.studies.trial.periods import choose_periods
from sealegs.studies.trial.rate_search import Goal
from sealegs.studies.trial.rate_trial import RateTrial, episode_duration
from sealegs.studies.trial.route_motion import is_rougher_mirrored, stays_put
from sealegs.studies.trial.sea_conditions import HEADING, HEIGHT, PERIOD, SeaCondition

INDEX = "trial.json"

_HEADINGS = [round(number * np.pi / 6, 4) for number in range(7)]
_SAME_HEADING = 0.01  # rad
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
    entered = {name: on_scenarios_robot(name, base, overrides, files) for name in options.controllers}
    entered = entered or {base.controller.name: (base, None)}
    entries = {name: scenario for name, (scenario, _) in entered.items()}
    for key, values in ((HEADING, options.headings), (PERIOD, options.periods)):
        for value in values:
            load(base, {key: value})
    saved = _saved_index(folder)
    duration = base.duration
    if options.rate:  # its episodes keep the length that they began with, whatever hours are added
        lengths = saved.setdefault("spells", {})
        duration = lengths.setdefault(str(base.duration), episode_duration(base, options.hours))
    planar = any(load_robot(scenario.robot, files).base.planar for scenario in entries.values())
    periods, cautions = _seas(load(base, {"duration": duration}), options, planar, climate, files)
    if duration > base.duration and not stays_put(base, duration):
        cautions.append(
            f"an earlier release lengthened this folder's route to {duration:g} s, which takes the robot "
            "far from where you put it, so its limits are not for your job; choose another folder"
        )
        warnings.warn(cautions[-1], stacklevel=1)  # before any more hours are spent on it

    plan: PassTrial | RateTrial
    if options.rate is None:
        episodes = 48 if options.episodes is None else options.episodes
        plan = PassTrial(sea, list(periods), episodes, options.highest, files)
    else:
        goal = Goal(options.rate, options.hours, duration)
        plan = RateTrial(sea, periods, goal, options.falls_only, options.highest, files)
    saved["controllers"] = list(dict.fromkeys([*saved.get("controllers", []), *entries]))
    prepared = {
        name: _prepare(plan, name, scenario, folder / f"controller-{saved['controllers'].index(name) + 1}")
        for name, scenario in entries.items()
    }
    cautions += unused_keys([each.experiment for each in prepared.values()]) + _overridden(overrides, options)
    arguments = _arguments(options, base, entries)
    if saved.setdefault("commands", [])[-1:] != [arguments]:
        saved["commands"].append(arguments)
    with staged(folder) as scratch:
        write_text(scratch / INDEX, to_json(saved | provenance()))

    tested = {}
    digests = {str(options.climate.absolute()): digest_of(str(options.climate))} if options.climate else {}
    for name, own in prepared.items():
        digests |= file_digests(own.files, entries[name].robot.model)
        with contextlib.ExitStack() as stack:
            pool = stack.enter_context(open_pool(own.files, own.threads, jobs, scheduler))
            progress = stack.enter_context(stage(f"{Path(name).name}: seeking the limit"))
            searched = plan.search(own.conditions, EpisodeCache(own.files, pool, stack), progress)
        digests |= {path: digest for path, digest in own.files.dependencies.items() if digest}
        scenario = own.experiment.scenario
        delay = true_delay(scenario, own.experiment.robot)
        tested[name] = Tested(searched, scenario, delay, own.experiment.notes, entered[name][1])
        cautions += [*own.cautions, *searched.cautions]
    rate = options.rate or float(f"{failure_rate(PASS_RATE, duration):.3g}")
    cautions = list({text.split(":")[0]: text for text in cautions}.values())  # one of each kind
    inputs = Inputs(base, climate, digests, saved["commands"])
    return assess(inputs, tested, rate, options.rate is not None, options.falls_only, cautions)


def _seas(
    scenario: Scenario, options: TrialOptions, planar: bool, climate: Climate | None, files: Files
) -> tuple[dict[float, list[float]], list[str]]:
    """Return the periods to try at each heading, and cautions.

    The default headings are from port, and from starboard too wherever that is rougher for this route.
    """
    sea = scenario.deck.sea
    assert sea

    def periods_at(heading: float) -> list[float]:
        if options.rate is None:
            return [sea.peak_period]
        return sorted(options.periods) or choose_periods(
            sea.model_copy(update={"heading": heading}), climate, files
        )

    seas = {heading: periods_at(heading) for heading in options.headings or _HEADINGS[:: 6 if planar else 1]}
    rougher = [
        -heading
        for heading, periods in seas.items()
        if all(abs(math.remainder(heading + other, math.tau)) > _SAME_HEADING for other in seas)
        and is_rougher_mirrored(scenario, heading, periods, files)
    ]
    cautions = []
    if not options.headings:
        seas |= {heading: periods_at(heading) for heading in rougher}
    elif rougher:
        advice = " ".join(f"--heading={heading:g}" for heading in rougher)
        cautions.append(f"waves from the other side move the deck more where this robot works; add {advice}")
    if sum(map(len, seas.values())) > _MOST_CONDITIONS:
        raise InputError(f"a trial takes at most {_MOST_CONDITIONS} combinations of heading and period")
    return seas, cautions


def _overridden(overrides: Mapping[str, Any], options: TrialOptions) -> list[str]:
    """Return a warning for each override of a key that the trial sets for itself."""
    own = {HEIGHT: "; --highest bounds it", HEADING: "; give --heading"}
    if options.rate:
        own |= {PERIOD: "; give --period", "task.stop_after": "", "deck.sea.random_amplitudes": ""}
    return [f"{key} has no effect on a trial, which sets it{own[key]}" for key in overrides if key in own]


def _arguments(options: TrialOptions, base: Scenario, entries: Mapping[str, Scenario]) -> list[str]:
    """Return the command line's words for these options, with every path in full."""
    controllers = [
        table.name + f"@{table.deck_knowledge}" * (table.deck_knowledge != base.controller.deck_knowledge)
        for table in (entries[name].controller for name in options.controllers)
    ]
    given = {"controller": controllers, "rate": options.rate, "heading": options.headings}
    given |= {"period": options.periods, "hours": options.hours, "episodes": options.episodes}
    given |= {"highest": options.highest, "falls-only": options.falls_only}
    return as_arguments(given | {"climate": options.climate and options.climate.absolute()})


def _saved_index(folder: Path) -> dict[str, Any]:
    check_output_folder(folder, INDEX)
    if not (folder / INDEX).exists():
        return {}
    return read_index(folder / INDEX, "trial", FORMAT_VERSION)


class _Prepared(NamedTuple):
    conditions: list[SeaCondition]
    files: Files  # that they read
    threads: int  # the most that can run them
    experiment: Experiment  # of the first, in a calm
    cautions: list[str]


def _prepare(plan: PassTrial | RateTrial, name: str, scenario: Scenario, folder: Path) -> _Prepared:
    """Define one controller's sea conditions, and check them before anything is written.

    The ship's criteria change no episode, so they are left out, and may differ in a later call.
    """
    assert scenario.deck.sea
    sea = scenario.deck.sea.model_copy(update={"criteria": None, "freeboard": None})
    deck = scenario.deck.model_copy(update={"sea": sea})
    files = Files()
    conditions = plan.sea_conditions(name, scenario.model_copy(update={"deck": deck}), folder)
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        for condition in reversed(conditions):
            keys = {HEIGHT: 0.01, HEADING: condition.heading, "duration": scenario.duration}
            experiment = Experiment(load(condition.campaign.scenario, keys), files)
    with warnings.catch_warnings(action="ignore"):  # they would come once for each height
        threads = conditions[0].campaign.preflight(files).threads
    cautions = [str(each.message) for each in caught if each.category is UserWarning]
    for condition in conditions:
        if (condition.folder / CAMPAIGN_INDEX).is_file():
            check_same(condition.folder, condition.campaign, files)
    return _Prepared(conditions, files, threads, experiment, cautions)
