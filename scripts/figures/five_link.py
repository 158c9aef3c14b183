"""The paper's robot: the paper's claims, its envelopes, and the built-in controllers side by side."""

import shutil
from pathlib import Path
from typing import Any

import envelopes

import sealegs
from figures.figure import IMAGES, REAL, Figure, Job, code, number, table
from figures.g1 import scores_table
from sealegs.assembly.plan import describe_plan
from sealegs.validation.suite import CASES, validate

CONTROLLERS = ("static-alip", "paper-no-deck", "paper", "robust")
# What the paper says, what is measured, and the check that measures it.
CLAIMS = [
    ("The robot stays close to the ALIP", "Pre-impact error in x_SC [mm]", "walk.x_sc_error"),
    ("", "Pre-impact error in L_S [kg·m²/s]", "walk.momentum_error"),
    ("It lands where planned", "Step error [mm]", "walk.step_error"),
    ("The CoM's height is constant", "Its largest error [mm]", "walk.com_height"),
    ("L̇_S = m g x_SC", "The residual [% of peak]", "balance.alip_residual"),
    ("L_S is conserved at impact", "Its change [kg·m²/s]", "balance.impact_momentum"),
    ("The outputs decay linearly", "The deviation [% of peak]", "control.output_decay"),
    ("The foot does not slip", "Slip in one stance [mm]", "contact.slip"),
    ("", "The friction that this needs", "contact.friction_required"),
    ("The ALIP converges (Theorem 1)", "The largest \\|μ\\|, which its measured rate equals", "eigenvalue"),
    (
        "The full-order gait is stable",
        "The rigid model's spectral radius, for a step",
        "rigid.spectral_radius",
    ),
    ("The gain is found within 10 s", "The time to find it [ms]", "solve_time"),
]
CONTACT = [
    ("Pre-impact x_SC, step for step [mm]", "rigid.x_sc_against_mujoco"),
    ("Step length, extrapolated to a time step of zero [mm]", "rigid.limit_against_mujoco"),
    ("Acceleration in stance, against M, c̄ and B̄ [% RMS]", "control.acceleration"),
    ("The jump in velocity, against the reset map [%]", "balance.reset_map"),
    ("Energy unaccounted for [% of the motors' work]", "balance.energy"),
    ("Penetration [mm]", "contact.penetration"),
]
STEP_ERRORS: dict[str, dict[str, Any]] = {
    "`paper`": {},
    "`paper`, with the gain of least norm": {"controller.gain": "optimize"},
    "`paper`, on realistic hardware": REAL,
    "`robust`, with a preview": {"controller.name": "robust"},
    "`robust`, with a deck sensor": {"controller.name": "robust", "controller.deck_knowledge": "measured"},
    "`robust`, with no deck sensor": {"controller.name": "robust", "controller.deck_knowledge": "none"},
    "`robust`, with onboard sensors": {"controller.name": "robust", "sensors.base": "onboard"},
}
HEAD = ["Case A", "Case B"]


def checks(folder: Path) -> dict[str, float | None]:
    found = validate({})
    assert not found.failed, found.failed
    values = {verdict.name: verdict.measured for verdict in found.verdicts}
    for case in CASES:
        plan = describe_plan(sealegs.load(case))
        values[f"{case}: eigenvalue"] = max(abs(complex(*pair)) for pair in plan["eigenvalues"])
        values[f"{case}: solve_time"] = 1e3 * plan["designs"]["optimize"]["solve_time"]
    return values


def _checks(head: list[str], rows: list[Any], values: dict[str, float]) -> str:
    cells = ([*row[:-1], *(f"{values[f'{case}: {row[-1]}']:#.2g}" for case in CASES)] for row in rows)
    return table([*head, *HEAD], cells, len(head))


def step_errors(folder: Path) -> list[list[str]]:
    def error(case: str, keys: dict[str, Any]) -> str:
        found = sealegs.simulate(sealegs.load(case, keys)).summary
        return f"{1e3 * found.step_error_max:.1f}" if found.passed and found.step_error_max else "fails"

    return [[label, *(error(case, keys) for case in CASES)] for label, keys in STEP_ERRORS.items()]


def envelope(folder: Path) -> tuple[list[list[str]], str]:
    found = [envelopes.margins(case, 1) for case in CASES]
    rows = [
        [
            label,
            *(number(own[label].margin, ".3g") for own in found),
            *(str(own[label].fall_cause).split(":")[0] for own in found),
        ]
        for label in envelopes.MARGINS
    ]
    return [list(map(str, row)) for row in rows], str(envelopes.draw(folder, 1))


def _envelope(results: list[Any]) -> str:
    ((rows, picture),) = results
    shutil.copy(picture, IMAGES / "envelopes.png")
    head = ["It passes with", *HEAD, "Beyond that, case A fails by", "Case B fails by"]
    return f"{table(head, rows)}\n\n![Passes and failures over trunk mass and friction](images/envelopes.png)"


def five_link_suite(folder: Path, controller: str, suite: str) -> dict[str, Any]:
    return sealegs.compare([controller], suite=suite, jobs=1).scores[0]


def _first_suite(scores: list[dict[str, Any]]) -> str:
    row = ["Episodes that stayed up [%]", *(f"{100 * score['survival']:.0f}" for score in scores)]
    return table(["Suite 1", *code(CONTROLLERS)], [row])


FIGURES = [
    Figure(
        "claims", [Job(checks)], lambda found: _checks(["The paper says", "We measure"], CLAIMS, found[0])
    ),
    Figure("contact", [Job(checks)], lambda found: _checks(["Difference"], CONTACT, found[0])),
    Figure("step-errors", [Job(step_errors)], lambda found: table(["Step error [mm]", *HEAD], found[0])),
    Figure("envelopes", [Job(envelope)], _envelope),
    Figure(
        "suite-2",
        [Job(five_link_suite, (name, "2")) for name in CONTROLLERS],
        lambda scores: scores_table(scores, "2", "Suite 2"),
    ),
    Figure("suite-1", [Job(five_link_suite, (name, "1")) for name in CONTROLLERS], _first_suite),
]
