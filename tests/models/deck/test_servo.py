"""The deck follows its command, or the run says that it did not."""

import mujoco
import numpy as np
import pytest


@pytest.mark.parametrize(
    ("name", "joints"), [("case-a", ["deck_x"]), ("ship-rough", ["deck_x", "deck_z", "deck_pitch"])]
)
def test_deck_has_only_the_joints_it_needs_and_follows_on_each(walk, name, joints):
    run = walk(name, {"duration": 5.0})
    model = mujoco.MjModel.from_xml_string(run.model_xml)
    assert [model.joint(i).name for i in range(7, model.njnt)] == joints
    assert (
        np.abs(run.trajectory["qpos"][:, 7:] - run.trajectory["deck_command"][:, : len(joints)]).max() < 1e-4
    )


def test_a_motion_beyond_the_decks_actuator_is_reported(cli):
    result = cli("run case-a --no-video --json --set duration=0.05 --set deck.x.period=0.02")
    assert (result.status, result.json["deck_followed"]) == (1, False)
    assert "did not follow" in result.err
