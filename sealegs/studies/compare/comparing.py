"""Score controllers on the suite, with the same seeds for all."""

import itertools
import math
import statistics
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sealegs.assembly.experiment import Experiment
from sealegs.assembly.unused_keys import unused_keys
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.progress import stage
from sealegs.scenarios.loader import load
from sealegs.simulation.summary import provenance
from sealegs.studies.compare.suite import MarginSpec, Suite, load_suite
from sealegs.studies.runner.bisection import Bisection, evaluate_values
from sealegs.studies.runner.controller_keys import controller_keys
from sealegs.studies.runner.pools import Pool
from sealegs.studies.runner.rows import Row, is_success
from sealegs.studies.runner.workers import open_pool

_NOMINAL_METRICS = ("speed_error", "cost_of_transport", "torque_max", "joint_speed_max", "power_max")

_MOST_CONTROLLERS = 16

Keys = Mapping[str, Any]


@dataclass(frozen=True)
class Score:
    """A score holds one controller's results. A margin is None where it fails even at the safe end."""

    controller: str
    survival: float  # the mean, over the trials, of the share of episodes passed
    trials: dict[str, float]
    margins: dict[str, float | None]
    beyond_range: list[str]  # the margins whose search found no failure
    speed_error: float | None  # these five are of the nominal trial, if the robot passed it
    cost_of_transport: float | None
    torque_max: float | None
    joint_speed_max: float | None
    power_max: float | None
    error: str | None  # the first that the controller raised


@dataclass(frozen=True)
class SuiteResults:
    suite: Suite
    overrides: Mapping[str, Any]
    scores: list[Score]
    rows: list[Row]  # the trials' episodes

    def record(self) -> dict[str, Any]:
        scores = [vars(score) for score in self.scores]
        settings = {"suite": self.suite.version, "overrides": dict(self.overrides)}
        return provenance() | settings | {"scores": scores}


def run_suite(
    controllers: Sequence[str],
    suite_name: str,
    overrides: Mapping[str, Any],
    jobs: int | None = None,
    scheduler: str | None = None,
) -> SuiteResults:
    """Score each controller on the suite's trials and margins."""
    if len(set(controllers)) != len(controllers) or len(controllers) > _MOST_CONTROLLERS:
        raise InputError(f"name each controller once, and at most {_MOST_CONTROLLERS} of them")
    suite = load_suite(suite_name)
    files = Files()
    settings = {entry: controller_keys(entry, overrides, files) for entry in controllers}
    case = suite.trials[suite.nominal]
    nominal = [Experiment(case.load(keys, suite.hardware), files) for keys in settings.values()]
    for caution in unused_keys(nominal, overrides):
        if caution.split()[0] in overrides:  # the others are the suite's own
            warnings.warn(caution, stacklevel=1)
    scores = []
    rows = []
    threads = min(experiment.make_controller.most_threads for experiment in nominal)
    with open_pool(files, threads, jobs, scheduler) as pool:
        for (entry, keys), experiment in zip(settings.items(), nominal, strict=True):
            gain_settings = _gain_settings(suite, keys, experiment)
            episodes = _run_trials(pool, suite, entry, gain_settings)
            scores.append(_score(suite, entry, episodes, _search_margins(pool, suite, entry, gain_settings)))
            rows += episodes
    return SuiteResults(suite, overrides, scores, rows)


def _gain_settings(suite: Suite, keys: Keys, experiment: Experiment) -> list[Keys]:
    """Return the keys with each of the suite's gains, unless the user has chosen some."""
    if not suite.gains or experiment.orbit is None or {"controller.kp", "controller.kd"} & set(keys):
        return [keys]
    return [{**keys, "controller.kp": kp, "controller.kd": kd} for kp, kd in suite.gains]


def _run_trials(pool: Pool, suite: Suite, entry: str, gain_settings: list[Keys]) -> list[Row]:
    """Return each trial's rows, under the first gains that pass the most of its episodes."""
    best: dict[str, list[Row]] = {}
    gain_keys = {"kp", "kd"} if suite.gains else set()

    def passes(rows: list[Row]) -> int:
        return sum(is_success(row, suite.on_task) for row in rows)

    with stage(f"{entry}: trials") as progress:
        for done, keys in enumerate(gain_settings):
            trials = {
                name: case for name, case in suite.trials.items() if passes(best.get(name, [])) < case.seeds
            }
            episodes = {
                (name, seed): load(trial.load(keys, suite.hardware), {"seed": seed})
                for name, trial in trials.items()
                for seed in range(trial.seeds)
            }
            rows: dict[tuple[str, int], Row] = {}
            for (name, seed), row in pool.run(episodes.items()):
                gains = episodes[name, seed].controller.model_dump(include=gain_keys)
                rows[name, seed] = {"controller": entry, "trial": name, "seed": seed} | row | gains
                progress((done + len(rows) / len(episodes)) / len(gain_settings))
            for name, trial in trials.items():
                tried = [rows[name, seed] for seed in range(trial.seeds)]
                best[name] = max(best.get(name, tried), tried, key=passes)
    return [row for rows_of_trial in best.values() for row in rows_of_trial]


def _search_margins(pool: Pool, suite: Suite, entry: str, gain_settings: list[Keys]) -> dict[str, float]:
    """Return each margin's passing range, under the gains that make it widest."""
    groups = [
        (name, spec, _phases(suite, spec, keys))
        for (name, spec), keys in itertools.product(suite.margins.items(), gain_settings)
    ]
    scans = max(spec.intervals for spec in suite.margins.values())
    halvings = max(spec.halvings for spec in suite.margins.values())
    with stage(f"{entry}: margins") as progress:
        for step in range(scans + 1):  # outwards, as far as the first failure at any phase
            wanted = []
            for _, spec, phases in groups:
                if all(phase.never_failed for phase in phases):
                    wanted += [(phase, phase.scan(spec.intervals)[step : step + 1]) for phase in phases]
            evaluate_values(pool, wanted)
            progress(step / (scans + halvings))
        for done in range(1, halvings + 1):
            going = [phase for _, spec, phases in groups if done <= spec.halvings for phase in phases]
            evaluate_values(pool, [(phase, phase.midpoint()) for phase in going])
            progress((scans + done) / (scans + halvings))
    ranges = dict.fromkeys(suite.margins, -1.0)
    for name, spec, phases in groups:
        ranges[name] = max(ranges[name], _passing_range(spec, phases))
    return ranges


def _phases(suite: Suite, spec: MarginSpec, keys: Keys) -> list[Bisection]:
    """Return a bisection for each time at which the margin's push is tried, or one if it has no push."""
    base = load(suite.margin_scenario.load(keys, None if spec.ideal else suite.hardware), spec.changes)
    scenarios = [load(base, {"pushes.0.time": time}) for time in spec.push_times] or [base]
    return [Bisection(scenario, spec.key, spec.safe, spec.unsafe, suite.on_task) for scenario in scenarios]


def _passing_range(spec: MarginSpec, phases: list[Bisection]) -> float:
    """Return how far from the safe end every phase passes, or −1 where one fails even there."""
    if not all(phase.passes(spec.safe) for phase in phases):
        return -1.0
    ends = [phase.boundaries()[0][0] for phase in phases if phase.boundaries()] or [spec.unsafe]
    return min(abs(end - spec.safe) for end in ends)


def _margin(spec: MarginSpec, passing_range: float) -> float | None:
    value = spec.safe + math.copysign(passing_range, spec.unsafe - spec.safe)
    return None if passing_range < 0 else round(spec.factor * value, 9) + 0.0


def _score(suite: Suite, entry: str, episodes: list[Row], ranges: dict[str, float]) -> Score:
    trials = {
        name: statistics.fmean(is_success(row, suite.on_task) for row in episodes if row["trial"] == name)
        for name in suite.trials
    }
    nominal = next(row for row in episodes if row["trial"] == suite.nominal)
    specs = suite.margins.items()
    return Score(
        controller=entry,
        survival=statistics.fmean(trials.values()),
        trials=trials,
        margins={name: _margin(spec, ranges[name]) for name, spec in specs},
        beyond_range=[name for name, spec in specs if ranges[name] == abs(spec.unsafe - spec.safe)],
        **{key: nominal[key] if is_success(nominal, suite.on_task) else None for key in _NOMINAL_METRICS},
        error=next((row["error"] for row in episodes if row["error"]), None),
    )
