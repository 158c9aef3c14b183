"""The `plan` command."""

from typing import Any

from sealegs.cli.options import Json, ScenarioName, Settings, overrides
from sealegs.cli.terminal import print_json, print_table, say, showing_progress


def plan(scenario: ScenarioName, settings: Settings = None, json: Json = False) -> None:
    """Show the orbit, gain and eigenvalues, without simulating."""
    from sealegs.assembly.plan import describe_plan
    from sealegs.scenarios.loader import load

    with showing_progress():
        result = describe_plan(load(scenario, overrides(settings)))
    if json:
        print_json(result)
        return
    say(f"ALIP: m = {result['mass']:g} kg, H = {result['com_height']:g} m, T = {result['step_period']:g} s")
    caveat = "" if result["periodic"] else " (the deck's response adds to this)"
    say(f"Orbit, just before each landing{caveat}")
    orbit = zip(("left", "right"), result["steps"], result["targets"], strict=True)
    print_table(
        [("stance", "u* [m]", "x_SC* [m]", "L_S* [kg·m²/s]")]
        + [(foot, f"{step:.4f}", f"{x_sc:.4f}", f"{momentum:.3f}") for foot, step, (x_sc, momentum) in orbit],
        right=(1, 2, 3),
    )
    say(f"Footstep law (controller.gain = {result['method']!r} is in use)")
    print_table([("gain", "K", "eigenvalues", "solved in"), *map(_design_row, result["designs"].items())])


def _design_row(entry: tuple[str, dict[str, Any]]) -> tuple[str, str, str, str]:
    method, design = entry
    if "refused" in design:
        return method, "–", design["refused"], ""
    k1, k2 = design["gain"]
    pairs = design["eigenvalues"]
    eigenvalues = ", ".join(f"{real:.4f}" + f"{imag:+.4f}i" * (abs(imag) > 5e-5) for real, imag in pairs)
    return method, f"[{k1:.5f}, {k2:.6f}]", eigenvalues, f"{1e3 * design['solve_time']:.1f} ms"
