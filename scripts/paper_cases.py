"""Walk the paper's two cases for a minute, then recover from a bad start. Saves the runs under runs/."""

import sealegs

for case in ("case-a", "case-b"):
    for label, changes in {
        "minute": {"duration": 60.0},
        "recovery": {"initial.x_offset": 0.03, "initial.momentum_offset": 3.0},
    }.items():
        run = sealegs.simulate(sealegs.load(case, changes))
        report = run.save(f"runs/{case}-{label}", video=False)
        error = abs(run.steps["length"] - run.steps["nominal_length"])[-1]
        print(f"{case} {label}: {run.summary.outcome}, last step off by {1e3 * error:.1f} mm; see {report}")
