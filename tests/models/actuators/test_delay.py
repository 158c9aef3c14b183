"""Commands reach the drives late."""

import pytest

import sealegs


def test_actuation_delay_shifts_commands_by_whole_steps():
    def ramp(model, data):
        data.ctrl[:4] = 1000 * data.time

    run = sealegs.simulate(sealegs.load("case-a", {"duration": 0.008, "robot.actuation_delay": 0.003}), ramp)
    assert run.trajectory["ctrl"][:, 0] == pytest.approx([0, 0, 0, 0, 1, 2, 3, 4])
