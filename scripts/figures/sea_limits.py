"""Operating limits on the workboat, and the checks on the method that finds them."""

import itertools
import textwrap
from pathlib import Path
from typing import Any

import direct_count
import facing_coverage
import matplotlib.figure
import rate_coverage
from synthetic_robots import ROBOTS

import sealegs
from figures.figure import G1_CONTROLLERS, IMAGES, REAL, SLOW_IMU, Figure, Job, code, measure, number, table
from figures.public_robots import go1_keys
from sealegs.report.figures.panels import COLOURS, INK, save_picture, styled
from sealegs.studies.trial.findings import capped, lowest_of

Limit = dict[str, Any]

BEAM = 1.5708
JOBS = {"walk": "Walking", "stand": "Standing"}
DECKS = {"dry": 0.8, "wet": 0.3}
CASES = list(itertools.product(JOBS, DECKS))
VARIANTS = {
    "default": ", with the default IMU",
    "lax": ", free of the stops",
    "strict": ", held to the stops",
}
SEARCHES = 200
FACING_SEARCHES = 40
COUNTED = ["robust"]
COUNTED_HOURS = 10.0


def limit(folder: Path, controller: str, job: str, deck: str, variant: str = "") -> Limit:
    """Return the lowest limit of all periods. By default, only `robust` is held to the joints' stops."""
    keys = (
        REAL | {"gait.kind": job, "deck.friction": DECKS[deck]} | (SLOW_IMU if variant != "default" else {})
    )
    strict = variant == "strict" or (controller == "robust" and variant != "lax")
    keys |= {"task.joint_overrun": 0.05} if strict else {}
    keys |= {"initial.heading": 0.0}
    keys |= go1_keys(folder.parent) if controller == "go1" else {"controller.name": controller}
    found = sealegs.trial("g1-workboat", folder, headings=[BEAM], rate=1, overrides=keys, jobs=1, video=False)
    return lowest_of(found.limits)


def first_trial(folder: Path) -> str:
    """Return the headline of the trial with which the README and docs/trials.md open."""
    keys = {"deck.friction": DECKS["wet"]}
    options: dict[str, Any] = {"rate": 10, "headings": [BEAM], "periods": [4.8], "hours": 0.5}
    found = sealegs.trial("workboat", folder, **options, overrides=keys, jobs=1, video=False)
    return textwrap.fill(found.headlines[0], 100)


def _height(entry: Limit, key: str = "significant_height") -> str:
    return number(entry[key], ".2f", f"over {entry['highest_tried']:.1f}") if entry[key] != 0 else "none"


def _headline(limits: list[Limit]) -> str:
    count = len(G1_CONTROLLERS)
    rows = {f"{JOBS[job]}, {deck} deck": limits[count * i :][:count] for i, (job, deck) in enumerate(CASES)}
    _draw(rows)
    picture = "![The highest sea that G1 works in, with each controller](docs/images/limits.png)"
    cells = ([label, *map(_height, row)] for label, row in rows.items())
    return f"{picture}\n\n{table(['Significant wave height [m]', *code(G1_CONTROLLERS)], cells)}"


def _draw(rows: dict[str, list[Limit]]) -> None:
    with styled():
        figure = matplotlib.figure.Figure((6.4, 3.0))
        axes = figure.subplots()
        for i, (name, own) in enumerate(zip(G1_CONTROLLERS, zip(*rows.values(), strict=True), strict=True)):
            places = [row + 0.26 * (i - 1) for row in range(len(rows))]
            middle, low, high = (
                [capped(entry, key) for entry in own] for key in ("significant_height", "low", "high")
            )
            axes.barh(places, middle, 0.23, color=COLOURS[i], label=name)
            axes.hlines(places, low, high, color=INK, lw=1.2, label="95% interval" * (i == 0))
        axes.set_yticks(range(len(rows)), list(rows))
        axes.set(xlabel="significant wave height at one failure an hour [m]", xlim=(0, None))
        axes.invert_yaxis()
        axes.grid(False, axis="y")
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    (IMAGES / "limits.png").unlink(missing_ok=True)
    save_picture(figure, IMAGES / "limits.png")


def _in_full(limits: list[Limit]) -> str:
    head = ["Robot and controller", "Job", "Deck", "Limit [m]", "Low [m]", "High [m]", "Worst period [s]"]
    rows = (
        [
            "Go1, its policy" if name == "go1" else f"G1, `{name}`" + "".join(VARIANTS[v] for v in variant),
            JOBS[job],
            deck.capitalize(),
            *(_height(entry, key) for key in ("significant_height", "low", "high")),
            entry["peak_period"],
            f"{entry['hours']:.1f}",
            entry["failures"],
            entry["falls"],
        ]
        for entry, (_, (name, job, deck, *variant)) in zip(limits, _ALL, strict=True)
    )
    return table([*head, "Hours at risk", "Failures", "Of which falls"], rows, 3)


def count(folder: Path, controller: str) -> direct_count.Count:
    trial = Job(limit, (controller, "walk", "dry"))
    measure(trial, folder.parent)
    return direct_count.count(folder.parent / trial.name, folder, COUNTED_HOURS, 1)


def _counts(results: list[list[Any]]) -> str:
    head = ["Controller", "Height [m]", "Hours at risk", "Failures", "Of which falls"]
    rows = (
        [f"`{own.controller}`", f"{own.height:.2f}", f"{own.hours:.1f}", own.failures, own.falls]
        + [f"{rate:.2f}" for rate in (own.failures / own.hours, own.low, own.high)]
        for own in itertools.starmap(direct_count.Count, results)
    )
    return table([*head, "Failures an hour", "Low", "High"], rows)


def coverage(folder: Path, rate: float) -> list[dict[str, float]]:
    return [found for _, found in rate_coverage.measure_all(rate, SEARCHES)]


def _coverage(results: list[list[dict[str, float]]]) -> str:
    def cells(found: dict[str, float]) -> list[str]:
        return [f"{100 * found['covered']:.0f}", f"{100 * found['width']:.0f}" if found["width"] else "none"]

    head = ["Covered at 1 an hour [%]", "Half width [%]", "Covered at 0.01 an hour [%]", "Half width [%]"]
    rows = ([name, *cells(often), *cells(rare)] for name, often, rare in zip(ROBOTS, *results, strict=True))
    return table(["Synthetic robot", *head], rows)


def facings(folder: Path) -> dict[str, dict[str, float]]:
    return facing_coverage.measure_all(10.0, FACING_SEARCHES)


def _facings(results: list[dict[str, dict[str, float]]]) -> str:
    head = ["Synthetic robot, and its facings", "Covered [%]", "Too high [%]", "Median error [%]", "Cost"]
    rows = (
        [
            name,
            *(f"{round(100 * found[key])}" for key in ("covered", "unsafe", "error")),
            f"{found['cost']:.1f}",
        ]
        for name, found in results[0].items()
    )
    return table(head, rows)


_G1 = [Job(limit, (name, *case)) for case in CASES for name in G1_CONTROLLERS]
_OTHERS = [
    ("robust", "lax"),
    ("g1-ppo", "strict"),
    ("g1-fastsac", "strict"),
    ("g1-fastsac", "default"),
    ("go1",),
]
_ALL = [*_G1, *(Job(limit, (name, "walk", "dry", *variant)) for name, *variant in _OTHERS)]

FIGURES = [
    Figure("first-trial", [Job(first_trial)], lambda found: f"```text\n{found[0]}\n```"),
    Figure("limits", _G1, _headline),
    Figure("limits-in-full", _ALL, _in_full),
    Figure("direct-count", [Job(count, (name,)) for name in COUNTED], _counts),
    Figure("facings", [Job(facings)], _facings),
    Figure("coverage", [Job(coverage, (rate,)) for rate in (1.0, 0.01)], _coverage),
]
