"""The friction and trunk-mass envelopes of the paper's two cases. Plots them to runs/envelopes.png."""

import matplotlib.pyplot as plt

import sealegs

MASS, FRICTION = "robot.trunk_mass_scale", "deck.friction"
GRID = {MASS: "0.1:3.1:16", FRICTION: "0.05:0.5:10"}

figure, panels = plt.subplots(1, 2, figsize=(9, 3.4), sharey=True, layout="constrained")
for case, axes in zip(("case-a", "case-b"), panels, strict=True):
    for key, safe, unsafe in ((FRICTION, 0.8, 0.0), (MASS, 1.0, 0.01), (MASS, 1.0, 5.0)):
        found = sealegs.margin(case, key, safe, unsafe)
        print(
            f"{case}: {key} passes at {found.margin:.3f}, fails at {found.falls_at:.3f} ({found.fall_cause})"
        )

    results = sealegs.sweep(case, GRID, f"runs/envelope-{case}").results
    for outcome, style in (("passed", "o"), ("failed", "x")):
        rows = results["passed"] == (outcome == "passed")
        axes.plot(results[MASS][rows], results[FRICTION][rows], style, label=outcome)
    axes.set(title=case, xlabel="trunk mass [× nominal]")
panels[0].set_ylabel("friction coefficient")
figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper")
figure.savefig("runs/envelopes.png", dpi=100)
