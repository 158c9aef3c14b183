"""Steps, slip and standing, on a quadruped whose feet follow a script."""

from pathlib import Path

import numpy as np
import pytest

import sealegs

CORNERS = [(0.2, 0.15), (0.2, -0.15), (-0.2, 0.15), (-0.2, -0.15)]
LEG = """
<body pos="{x} {y} 0">
  <joint name="x{i}" type="slide" axis="1 0 0"/>
  <joint name="z{i}" type="slide" axis="0 0 1"/>
  <geom type="sphere" pos="0 0 -0.38" size="0.02" mass="0.3" margin="0.001"/>
</body>"""
SERVOS = '<position joint="x{i}" kp="5000" kv="60"/><position joint="z{i}" kp="20000" kv="100"/>'
STAND = {"kind": "stand"}
ON_THREE_FEET = -0.09, -0.07  # a centre of mass that leaves the front left foot almost no load


def follow(script, gait, duration, centre=(0, 0), changes=None):
    """Run with `script(time)`, which gives each foot's targets [foot, forward or up] in metres."""
    legs = "".join(LEG.format(i=i, x=x, y=y) for i, (x, y) in enumerate(CORNERS))
    servos = "".join(SERVOS.format(i=i) for i in range(4))
    trunk = f'<inertial pos="{centre[0]} {centre[1]} -0.2" mass="12" diaginertia="0.3 0.3 0.3"/>'
    Path("table.xml").write_text(
        f"""<mujoco><option integrator="implicitfast" cone="elliptic"/>
        <worldbody><body pos="0 0 0.4"><freejoint/>{trunk}{legs}</body></worldbody>
        <actuator>{servos}</actuator></mujoco>""",
        encoding="utf-8",
    )

    def control(model, data):
        data.ctrl[:8] = script(data.time).ravel()

    keys = {"robot.model": "table.xml", "deck.x.kind": "still", "gait": gait, "duration": duration}
    return sealegs.simulate(sealegs.load("sway", keys | (changes or {})), control).summary


def trot(lift, stride):
    """Diagonal pairs take turns, at two strides a second. The legs give by about 6 mm under the weight."""

    def script(time):
        phase = 2 * np.pi * (2 * time + np.array([0, 0.5, 0.5, 0]))
        return np.c_[-stride / 2 * np.cos(phase) * min(time, 1), lift * np.sin(phase).clip(0) ** 0.5]

    return script


def front_left(target):
    return lambda time: np.array([target(time), (0, 0), (0, 0), (0, 0)])


@pytest.mark.parametrize(
    "target",
    [
        pytest.param(lambda time: (0, 0.02 * min(time, 1)), id="held up"),
        pytest.param(lambda time: (0, 0.006 - 0.005 * np.cos(2.5 * time)), id="drifting up and down"),
        pytest.param(lambda time: (0.01 * time, 0), id="creeping along the deck"),
    ],
)
def test_a_spare_foot_that_takes_no_weight_does_not_interrupt_standing(target):
    summary = follow(front_left(target), STAND, 6.0, ON_THREE_FEET)
    assert (summary.passed, summary.interruptions) == (True, 0)


def test_a_foot_that_is_held_up_and_then_stood_on_is_one_short_interruption():
    script = front_left(lambda time: (0, 0.02 * np.clip(min(time, 14 - time), 0, 1)))
    summary = follow(script, STAND, 15.0, centre=(-0.04, -0.03))
    assert (summary.passed, summary.steps, summary.interruptions) == (True, 1, 1)


@pytest.mark.parametrize(
    ("script", "centre"),
    [
        pytest.param(trot(0.007, 0), (0, 0), id="low steps"),
        pytest.param(
            front_left(lambda time: (0, 0.006 - 0.005 * np.cos(15 * time))), ON_THREE_FEET, id="taps"
        ),
    ],
)
def test_marking_time_is_not_standing(script, centre):
    summary = follow(script, STAND, 15.0, centre)
    assert summary.off_task_reason.startswith("standing: ")
    assert summary.failure_time == pytest.approx(3.0, abs=0.4)


def test_a_swing_that_chatters_along_the_deck_is_a_step_and_no_slip():
    summary = follow(trot(0.0065, 0.08), {"speed": 0.3}, 4.0)
    assert summary.steps == pytest.approx(4 * 2 * 4, abs=2)
    assert summary.slip_max < 0.02


def test_rocking_from_one_pair_of_feet_to_the_other_is_not_stepping_in_place():
    summary = follow(trot(0.004, 0), {"kind": "in-place"}, 2.0)
    assert (summary.steps, summary.off_task_reason.startswith("stepping: ")) == (0, True)


def test_loaded_feet_slip_as_far_as_an_icy_deck_moves_under_them():
    ice = {"deck.friction": 0.01, "deck.x.kind": "sine", "deck.x.amplitude": 0.1, "deck.x.period": 1.0}
    summary = follow(trot(0, 0), STAND, 1.0, changes=ice)
    assert (summary.steps, summary.slip_max) == (0, pytest.approx(abs(summary.mean_speed), rel=0.1))
