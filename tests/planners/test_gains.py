import pytest


@pytest.mark.parametrize(
    ("case", "method", "gain", "eigenvalue"),
    [
        ("case-a", "optimize", [0.5239, 0.008372], 0.69),
        ("case-b", "optimize", [0.5239, 0.005539], 0.69),
        ("case-a", "place", [0.99946, 0.010311], -0.0231),
        ("case-b", "place", [0.88474, 0.024548], -0.3395),
    ],
)
def test_plan_gives_the_known_gains_for_the_papers_mass(cli, case, method, gain, eigenvalue):
    plan = cli(f"plan {case} --json --set controller.planner_mass=39.8 --set controller.gain={method}").json
    assert plan["gain"] == pytest.approx(gain, rel=1e-4)
    assert [real for real, _ in plan["eigenvalues"]] == pytest.approx([eigenvalue] * 2, abs=1e-4)


def test_plan_prints_both_designs_and_the_two_step_orbit(cli):
    text = cli("plan case-b").out
    assert all(part in text for part in ("39.2 kg", "-0.2000", "0.6900, 0.6900", "-0.3395+0.0001i"))


@pytest.mark.parametrize("command", ["plan", "run"])
@pytest.mark.parametrize(
    ("setting", "constraint"),
    [
        ("gait.speed=2", "C-1"),
        ("gait.speed=1.5", "C-2"),
        ("controller.max_offset=0.05", "C-2"),
        ("controller.eigenvalues=[[0.8,0],[0,0]]", "C-3"),
    ],
)
def test_infeasible_gait_names_its_constraint(cli, command, setting, constraint):
    assert cli(f"{command} case-a --set {setting}").refused("infeasible", constraint)
