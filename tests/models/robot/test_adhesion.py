"""A magnetic foot reaches across its gap to the deck, as it does to its own floor."""

import mujoco
import numpy as np
import pytest
from edited_robots import edited

import sealegs

FLOOR = {
    "<worldbody>": '<worldbody><geom name="floor" type="plane" size="0 0 1" gap="0.004" conaffinity="1"/>'
}
SOLE = '<geom name="left_sole"'
MAGNETS = {
    "geom": {SOLE: f'{SOLE} gap="0.006" adhesion="40"'},
    "actuator": {
        SOLE: f'{SOLE} gap="0.006"',
        "</actuator>": '<adhesion body="left_foot" gain="150" ctrlrange="0 1"/></actuator>',
    },
    "pair": {"<contact>": '<contact><pair geom1="floor" geom2="left_sole" gap="0.01" adhesion="40"/>'},
}


def pull(model, height):
    """The acceleration of the humanoid, at rest with straight legs and its soles at this height."""
    data = mujoco.MjData(model)
    data.qpos[2] += height
    data.ctrl[12:][model.actuator_trntype[12:] == mujoco.mjtTrn.mjTRN_BODY] = 1.0
    mujoco.mj_forward(model, data)
    return data.qacc[:18]


def simulation(file):
    keys = {"robot.model": file, "duration": 0.1, "deck.x.kind": "still", "deck.friction": 1.0}
    return sealegs.Simulation(sealegs.load("sway", keys))


@pytest.mark.parametrize("magnet", MAGNETS)
@pytest.mark.parametrize(("height", "reaches"), [(0.002, True), (0.009, True), (0.011, False)])
def test_it_pulls_as_in_plain_mujoco(magnet, height, reaches):
    file = edited("humanoid", FLOOR | MAGNETS[magnet])
    plain = pull(mujoco.MjModel.from_xml_path(file), height)
    assert (np.abs(plain[6:]).max() > 1) == reaches
    assert pull(simulation(file).model, height) == pytest.approx(plain, rel=0.01, abs=0.01)


def test_a_five_link_robots_feet_keep_their_magnets():
    file = edited("paper", {'size="0.002" pos': 'gap="0.006" adhesion="40" size="0.002" pos'})
    model = simulation(file).model
    assert (model.pair_gap.tolist(), model.pair_adhesion.tolist()) == ([0.006] * 2, [40.0] * 2)
