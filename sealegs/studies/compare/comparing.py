"""Score controllers on the suite, with the same seeds for all."""

import itertools
import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sealegs.assembly.experiment import Experiment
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
        return provenance() | {
            "suite": self.suite.version,
            "overrides": dict(self.overrides),
            "scores": scores,
        }


def run_suite(
    controllers: Sequence[str],
    suite_name: str,
    overrides: Mapping[str, Any],
    jobs: int | None = None,
    scheduler: str | None = None,
) -> SuiteResults:
    if len(set(controllers)) != len(controllers) or len(controllers) > _MOST_CONTROLLERS:
        raise InputError(f"name each controller once, and at most {_MOST_CONTROLLERS} of them")
    suite = load_suite(suite_name)
    files = Files()
    settings = {entry: controller_keys(entry, overrides, files) for entry in controllers}
    nominal = [
        Experiment(suite.trials[suite.nominal].load(keys, suite.hardware), files)
        for keys in settings.values()
    ]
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

    def passes(rows: list[Row]) -> int:
        return sum(is_success(row, suite.on_task) for row in rows)

    with stage(f"{entry}: trials") as progress:
        for done, keys in enumerate(gain_settings):
            trials = {
                name: trial
                for name, trial in suite.trials.items()
                if passes(best.get(name, [])) < trial.seeds
            }
            episodes = {
                (name, seed): load(trial.load(keys, suite.hardware), {"seed": seed})
                for name, trial in trials.items()
                for seed in range(trial.seeds)
            }
            rows: dict[tuple[str, int], Row] = {}
            for (name, seed), row in pool.run(episodes.items()):
                gains = (
                    episodes[name, seed].controller.model_dump(include={"kp", "kd"}) if suite.gains else {}
                )
                rows[name, seed] = {"controller": entry, "trial": name, "seed": seed} | row | gains
                progress((done + len(rows) / len(episodes)) / len(gain_settings))
            for name, trial in trials.items():
                tried = [rows[name, seed] for seed in range(trial.seeds)]
                best[name] = max(best.get(name, tried), tried, key=passes)
    return [row for rows_of_trial in best.values() for row in rows_of_trial]


def _search_margins(
    pool: Pool, suite: Suite, entry: str, gain_settings: list[Keys]
) -> dict[str, list[list[Bisection]]]:
    """Return, for each margin and each pair of gains, a bisection at each phase of the step."""
    searches: dict[str, list[list[Bisection]]] = {name: [] for name in suite.margins}
    for (name, trial), keys in itertools.product(suite.margins.items(), gain_settings):
        base = load(suite.margin_scenario.load(keys, None if trial.ideal else suite.hardware), trial.changes)
        phases = [load(base, {"pushes.0.time": time}) for time in trial.push_times] or [base]
        searches[name].append(
            [Bisection(phase, trial.key, trial.safe, trial.unsafe, suite.on_task) for phase in phases]
        )
    groups = [(group, suite.margins[name]) for name, tuned in searches.items() for group in tuned]
    scans, halvings = (max(getattr(trial, key) for _, trial in groups) for key in ("intervals", "halvings"))
    with stage(f"{entry}: margins") as progress:
        for step in range(scans + 1):  # outwards, as far as the first failure at any phase
            going = [
                (search, trial)
                for group, trial in groups
                if all(s.never_failed for s in group)
                for search in group
            ]
            evaluate_values(
                pool, [(search, search.scan(trial.intervals)[step : step + 1]) for search, trial in going]
            )
            progress(step / (scans + halvings))
        for done in range(1, halvings + 1):
            going = [(search, trial) for group, trial in groups if done <= trial.halvings for search in group]
            evaluate_values(pool, [(search, search.midpoint()) for search, _ in going])
            progress((scans + done) / (scans + halvings))
    return searches


def _passing_range(trial: MarginSpec, searches: list[Bisection]) -> float:
    """Return how far from the safe end every phase passes, or −1 where one fails even there."""
    if not all(search.passes(trial.safe) for search in searches):
        return -1.0
    ends = [search.boundaries()[0][0] for search in searches if search.boundaries()] or [trial.unsafe]
    return min(abs(end - trial.safe) for end in ends)


def _margin(trial: MarginSpec, reach: float) -> float | None:
    value = trial.safe + math.copysign(reach, trial.unsafe - trial.safe)
    return None if reach < 0 else round(trial.factor * value, 9) + 0.0


def _score(
    suite: Suite, entry: str, episodes: list[Row], searches: dict[str, list[list[Bisection]]]
) -> Score:
    trials = {
        name: statistics.fmean(is_success(row, suite.on_task) for row in episodes if row["trial"] == name)
        for name in suite.trials
    }
    nominal = next(row for row in episodes if row["trial"] == suite.nominal)
    margins = suite.margins
    reaches = {
        name: max(_passing_range(margins[name], group) for group in tuned) for name, tuned in searches.items()
    }
    return Score(
        controller=entry,
        survival=statistics.fmean(trials.values()),
        trials=trials,
        margins={name: _margin(margins[name], reach) for name, reach in reaches.items()},
        beyond_range=[
            name for name, reach in reaches.items() if reach == abs(margins[name].unsafe - margins[name].safe)
        ],
        **{key: nominal[key] if is_success(nominal, suite.on_task) else None for key in _NOMINAL_METRICS},
        error=next((row["error"] for row in episodes if row["error"]), None),
    )
