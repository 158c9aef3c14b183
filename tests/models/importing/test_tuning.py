"""Springs, servos and muscles stay as their file tunes them, whatever is done to the robot's inertia."""

from pathlib import Path

import mujoco
import numpy as np
import pytest
from edited_robots import edited

import sealegs

TUNED = {
    '<joint axis="0 1 0" range="0 2.5"/>': '<joint axis="0 1 0" range="0 2.5" springdamper="0.2 0.7"/>',
    "</default>\n\n": '<default class="servo"><position kp="80" dampratio="1"/></default></default>',
    "</actuator>": """
        <position joint="left_ankle_pitch" class="servo"/>
        <intvelocity joint="left_ankle_roll" kp="50" dampratio="0.5" actrange="-1 1"/>
        <pid joint="right_ankle_pitch" kp="60" dampratio="0.8"/>
        <muscle joint="right_hip_pitch" scale="300"/>
    </actuator>""",
}


def forces(model, plain):
    """The forces of the springs, dampers and actuators of the `plain` robot, in one state of motion."""
    data = mujoco.MjData(model)
    data.qpos[7 : plain.nq] = 0.3
    data.qvel[6 : plain.nv] = 0.5
    data.act[: plain.na] = 0.5
    mujoco.mj_forward(model, data)
    return np.r_[data.qfrc_passive[6 : plain.nv], data.actuator_force[: len(plain.actuator_gear)]]


def plant(file, changes):
    return sealegs.Simulation(sealegs.load("sway", {"robot.model": file, "duration": 0.1} | changes)).model


@pytest.mark.parametrize(
    "changes", [{}, {"robot.rotor_inertia": 0.05}, {"robot.leg_mass_scale": 2.0}, {"robot.payload": 20.0}]
)
def test_a_change_of_inertia_retunes_nothing(changes):
    file = edited("humanoid", TUNED)
    plain = mujoco.MjModel.from_xml_path(file)
    assert forces(plant(file, changes), plain) == pytest.approx(forces(plain, plain), rel=1e-9)


def test_a_joints_added_damping_adds_to_its_springdampers():
    file = edited("humanoid", TUNED)
    own = mujoco.MjModel.from_xml_path(file).joint("left_knee").damping
    assert plant(file, {"robot.joint_damping": 0.3}).joint("left_knee").damping == pytest.approx(own + 0.3)


@pytest.mark.parametrize("scale", ['scale="1.2"', 'massscale="2" scaling="geometry"'])
def test_a_frame_scales_the_masses_and_the_gains_once(scale):
    Path("robot").mkdir()
    corners = "v 0 0 0\nv 0.1 0 0\nv 0 0.1 0\nv 0 0 0.1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
    Path("robot/head.obj").write_text(corners, encoding="utf-8")
    framed = {
        "<worldbody>": f'<asset><mesh file="head.obj"/></asset><worldbody><frame {scale}>',
        "</worldbody>": "</frame></worldbody>",
        'name="head" type="sphere"': 'name="head" type="mesh" mesh="head"',
    }
    file = str(Path(edited("humanoid", TUNED | framed)).rename("robot/robot.xml"))
    plain = mujoco.MjModel.from_xml_path(file)
    model = plant(file, {})
    assert model.body_mass[: plain.nbody] == pytest.approx(plain.body_mass, rel=1e-5)
    assert model.geom("head").rbound == pytest.approx(plain.geom("head").rbound, rel=1e-5)
    assert forces(model, plain) == pytest.approx(forces(plain, plain), rel=1e-4)
