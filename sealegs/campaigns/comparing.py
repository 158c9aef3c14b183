"""Score controllers on the suite, with the same seeds for all."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sealegs.campaigns.margins import Search, try_values
from sealegs.campaigns.pools import Pool
from sealegs.campaigns.rows import Row
from sealegs.campaigns.suite import MarginTrial, Suite, load_suite
from sealegs.campaigns.workers import open_pool
from sealegs.errors import InputError
from sealegs.progress import stage
from sealegs.scenarios.experiment import Experiment
from sealegs.scenarios.files import Files
from sealegs.scenarios.loader import load
from sealegs.scenarios.policies import read_policy_file
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.summary import provenance

_MOST_CONTROLLERS = 16


@dataclass(frozen=True)
class Score:
    """One controller's. A margin is None where the robot falls even at its safe end."""

    controller: str
    survival: float  # the mean, over the trials, of the share of episodes walked
    trials: dict[str, float]
    margins: dict[str, float | None]
    beyond_range: list[str]  # the margins whose search found no fall
    speed_error: float | None  # these three are of the nominal trial, if the robot walked it
    cost_of_transport: float | None
    torque_max: float | None
    error: str | None  # the first that the controller raised


@dataclass(frozen=True)
class Comparison:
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


def entry_keys(entry: str, overrides: Mapping[str, Any], files: Files) -> dict[str, Any]:
    """The scenario keys for "NAME" or "NAME@KNOWLEDGE". A policy brings the robot that it was trained on."""
    name, at, knowledge = entry.rpartition("@")
    keys = {"controller.name": name, "controller.deck_knowledge": knowledge}
    if not at or not knowledge.isalpha():  # the @ is part of a path
        keys = {"controller.name": entry}
    table = load(Scenario(), keys).controller
    robot = read_policy_file(table.name, files).robot if table.is_policy else None
    return {**({"robot.model": robot} if robot else {}), **overrides, **keys}


def compare(
    controllers: Sequence[str],
    suite_name: str,
    overrides: Mapping[str, Any],
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Comparison:
    if len(set(controllers)) != len(controllers) or len(controllers) > _MOST_CONTROLLERS:
        raise InputError(f"name each controller once, and at most {_MOST_CONTROLLERS} of them")
    suite, files = load_suite(suite_name), Files()
    settings = {entry: entry_keys(entry, overrides, files) for entry in controllers}
    nominal = [Experiment(suite.trials[suite.nominal].load(keys), files) for keys in settings.values()]
    scores, rows = [], []
    threads = min(experiment.make_controller.most_threads for experiment in nominal)
    with open_pool(files, threads, jobs, scheduler) as pool:
        for entry, keys in settings.items():
            episodes = _run_trials(pool, suite, entry, keys)
            scores.append(_score(suite, entry, episodes, _search_margins(pool, suite, entry, keys)))
            rows += episodes
    return Comparison(suite, overrides, scores, rows)


def _run_trials(pool: Pool, suite: Suite, entry: str, keys: Mapping[str, Any]) -> list[Row]:
    episodes = {
        (name, seed): load(trial.load(keys), {"seed": seed})
        for name, trial in suite.trials.items()
        for seed in range(trial.seeds)
    }
    rows: dict[tuple[str, int], Row] = {}
    with stage(f"{entry}: trials") as progress:
        for label, row in pool.run(episodes.items()):
            rows[label] = row
            progress(len(rows) / len(episodes))
    return [{"controller": entry, "trial": name, "seed": seed} | rows[name, seed] for name, seed in episodes]


def _search_margins(pool: Pool, suite: Suite, entry: str, keys: Mapping[str, Any]) -> dict[str, list[Search]]:
    searches = {}
    for name, trial in suite.margins.items():
        base = load(suite.margin_scenario.load(keys), trial.changes)
        phases = [load(base, {"pushes.0.time": time}) for time in trial.push_times] or [base]
        searches[name] = [Search(scenario, trial.key, trial.safe, trial.unsafe) for scenario in phases]
    everything = [(search, suite.margins[name]) for name, group in searches.items() for search in group]
    scans, halvings = (
        max(getattr(trial, key) for _, trial in everything) for key in ("intervals", "halvings")
    )
    with stage(f"{entry}: margins") as progress:
        for step in range(scans + 1):  # outwards, as far as the first fall
            going = [(search, trial) for search, trial in everything if search.never_fell]
            try_values(
                pool, [(search, search.scan(trial.intervals)[step : step + 1]) for search, trial in going]
            )
            progress(step / (scans + halvings))
        for done in range(1, halvings + 1):
            try_values(
                pool, [(search, search.midpoint()) for search, trial in everything if done <= trial.halvings]
            )
            progress((scans + done) / (scans + halvings))
    return searches


def _worst(trial: MarginTrial, searches: list[Search]) -> float | None:
    if not all(search.walks(trial.safe) for search in searches):
        return None
    reached = [search.boundaries()[0][0] if search.boundaries() else trial.unsafe for search in searches]
    return round(trial.factor * min(reached, key=lambda value: abs(value - trial.safe)), 9) + 0.0


def _score(suite: Suite, entry: str, episodes: list[Row], searches: dict[str, list[Search]]) -> Score:
    def passed(row: Row) -> bool:
        return bool(row["outcome"] == "walked" and row["deck_followed"])

    trials = {
        name: statistics.fmean(passed(row) for row in episodes if row["trial"] == name)
        for name in suite.trials
    }
    nominal = next(row for row in episodes if row["trial"] == suite.nominal)
    return Score(
        controller=entry,
        survival=statistics.fmean(trials.values()),
        trials=trials,
        margins={name: _worst(suite.margins[name], group) for name, group in searches.items()},
        beyond_range=[name for name, group in searches.items() if all(search.never_fell for search in group)],
        **{
            key: nominal[key] if passed(nominal) else None
            for key in ("speed_error", "cost_of_transport", "torque_max")
        },
        error=next((row["error"] for row in episodes if row["error"]), None),
    )
