"""The friction and trunk-mass envelopes of the paper's two cases. Plots them to runs/envelopes.png."""

from pathlib import Path

from matplotlib.figure import Figure

import sealegs

CASES = ("case-a", "case-b")
MASS = "robot.trunk_mass_scale"
FRICTION = "deck.friction"
GRID = {MASS: "0.1:3.1:16", FRICTION: "0.05:0.5:10"}
MARGINS = {
    "Friction down to": (FRICTION, 0.8, 0.0),
    "Trunk mass up to [× nominal]": (MASS, 1.0, 5.0),
    "Trunk mass down to [× nominal]": (MASS, 1.0, 0.01),
}


def margins(case: str, jobs: int | None = None) -> dict[str, sealegs.Margin]:
    return {label: sealegs.margin(case, *search, jobs=jobs) for label, search in MARGINS.items()}


def draw(folder: Path, jobs: int | None = None) -> Path:
    figure = Figure((9, 3.4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for case, axes in zip(CASES, panels, strict=True):
        results = sealegs.sweep(case, GRID, folder / f"envelope-{case}", jobs=jobs).results
        for outcome, style in (("passed", "o"), ("failed", "x")):
            rows = results["passed"] == (outcome == "passed")
            axes.plot(results[MASS][rows], results[FRICTION][rows], style, label=outcome)
        axes.set(title=case, xlabel="trunk mass [× nominal]")
    panels[0].set_ylabel("friction coefficient")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper")
    figure.savefig(folder / "envelopes.png", dpi=100)
    return folder / "envelopes.png"


if __name__ == "__main__":
    for case in CASES:
        for label, found in margins(case).items():
            print(
                f"{case}: {label} {found.margin:.3f}; it fails at {found.falls_at:.3f} ({found.fall_cause})"
            )
    draw(Path("runs"))
