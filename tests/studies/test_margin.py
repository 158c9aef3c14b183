import numpy as np
import pytest

import sealegs

SHORT = "--set duration=3"


def test_margin_brackets_the_friction_that_the_gait_needs(cli, walk):
    found = cli(f"margin case-a deck.friction 0.8 0 --json {SHORT}").json
    assert 0 < found["margin"] - found["falls_at"] <= 0.0008
    assert found["margin"] == pytest.approx(0.1 / 0.81, abs=0.015)  # the stance leg's lean
    outcomes = [
        walk("case-a", {"duration": 3.0, "deck.friction": found[end]}).summary.walked
        for end in ("margin", "falls_at")
    ]
    assert outcomes == [True, False]


def test_negative_values_are_not_options(cli):
    result = cli(f"margin case-a pushes.0.force 0 -2000 --tolerance 200 {SHORT}")
    assert result.status == 0
    assert "passes at pushes.0.force = -" in result.out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("deck.friction 0.02 0.8", ["fails at the safe end", "swap"]),
        ("deck.friction 0.8 0.5", ["still passes"]),
        ("deck.friction 0.8 0.8", ["both 0.8"]),
        ("deck.friction 0.8 0 --tolerance 0", ["tolerance"]),
        ("deck.friction 0.8 nan", ["finite"]),
        ("deck.fiction 0.8 0", ["did you mean"]),
        ("deck.x.amplitude 0.03 0.5", ["actuator cannot follow"]),
    ],
)
def test_both_ends_are_checked_first(cli, arguments, words):
    assert cli(f"margin case-a {arguments} {SHORT}").refused(*words)


def test_a_second_boundary_is_warned_of_and_the_first_reported():
    """A phase error of a whole turn is no error, so the robot walks again beyond the first fall."""
    scenario = sealegs.load("case-b", {"duration": 3.0, "deck.friction": 0.23})
    with pytest.warns(UserWarning, match="more than one boundary"):
        found = sealegs.margin(scenario, "controller.deck_phase_error", -2 * np.pi, np.pi, tolerance=0.1)
    assert len(found.boundaries) == 3
    assert found.margin < -np.pi
