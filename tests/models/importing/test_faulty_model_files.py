"""Robot files with the faults and habits that public ones have."""

import re
from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs
from sealegs.files import Files
from sealegs.models.specs import MJCF, posed
from sealegs.readers.robots import load_robot

LEG = """
<link name="{s}_hip">{mass}</link><link name="{s}_thigh">{mass}</link>
<link name="{s}_foot">{mass}<collision><geometry><box size="0.2 0.1 0.04"/></geometry></collision></link>
<joint name="{s}_yaw" type="revolute"><parent link="trunk"/><child link="{s}_hip"/><origin xyz="0 {y} -0.1"/>
  <axis xyz="0 0 1"/><limit lower="-0.5" upper="0.5" effort="50"/></joint>
<joint name="{s}_pitch" type="revolute"><parent link="{s}_hip"/><child link="{s}_thigh"/><axis xyz="0 1 0"/>
  <limit lower="-1" upper="1" effort="90"/></joint>
<joint name="{s}_ankle" type="revolute"><parent link="{s}_thigh"/><child link="{s}_foot"/><axis xyz="0 1 0"/>
  <origin xyz="0 0 -0.7"/><limit lower="-1" upper="1" effort="30"/></joint>"""
MASS = (
    '<inertial><mass value="{}"/><inertia ixx="0.1" iyy="0.1" izz="0.1" ixy="0" ixz="0" iyz="0"/></inertial>'
)
URDF = (
    f'<robot name="r"><link name="trunk">{MASS.format(20)}</link>'
    + "".join(LEG.format(s=side, y=y, mass=MASS.format(1)) for side, y in (("left", 0.1), ("right", -0.1)))
    + "</robot>"
)
FLOATING = '<link name="w"/><joint name="f" type="floating"><parent link="w"/><child link="trunk"/></joint>'
HUMANOID = (MJCF / "humanoid.xml").read_text(encoding="utf-8")


def robot(text, name="r.urdf"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return load_robot(sealegs.load("sway", {"robot.model": name}).robot, Files())


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</robot>", "<!-- ---- sensors ---- --></robot>"),
        ("</robot>", f"<!-- -- base -- -->{FLOATING}</robot>"),
        ("<robot ", '\n<?xml version="1.0"?><!-- <mujoco> -->\n<robot '),
        ("</robot>", '<gazebo><sensor:camera name="c"/></gazebo></robot>'),
        ('name="r"', 'name="r" xmlns="urn:example"'),
    ],
)
def test_a_urdf_that_is_not_well_formed_is_the_same_robot(old, new):
    clean = robot(URDF)
    odd = robot(URDF.replace(old, new), "odd.urdf")
    assert np.array_equal(odd.motors.torque_range, clean.motors.torque_range)
    assert (odd.model.nu, odd.mass) == (6, clean.mass)


def test_a_broken_urdf_is_not_taken_for_mjcf():
    with pytest.raises(sealegs.InputError, match="line 3 is not valid XML"):
        robot(URDF.replace("</collision>", "", 1))


def test_a_joint_with_equal_limits_is_locked_there():
    locked = robot(URDF.replace('lower="-0.5" upper="0.5"', 'lower="0.2" upper="0.2"'))
    frame = posed(locked.model, locked.model.qpos0).body("left_foot").xmat
    assert (locked.model.nv, locked.model.nu, np.arctan2(frame[3], frame[0])) == (10, 4, pytest.approx(0.2))
    assert any("left_yaw" in note and "locked" in note for note in locked.notes)


def test_a_joint_that_mimics_a_locked_one_is_locked_too():
    text = URDF.replace('lower="-0.5" upper="0.5"', 'lower="0" upper="0"')
    assert robot(text.replace('effort="90"/>', 'effort="90"/><mimic joint="left_yaw"/>')).model.nv == 8


def test_reversed_limits_are_refused_by_the_joints_name():
    with pytest.raises(sealegs.InputError, match="'left_yaw' are reversed"):
        robot(URDF.replace('lower="-0.5" upper="0.5"', 'lower="0" upper="-1"'))


def test_a_negative_effort_is_no_limit():
    free = robot(URDF.replace('effort="90"', 'effort="-1"'))
    assert free.motors.torque_range[:3, 1].tolist() == [50, np.inf, 30]
    assert any("left_pitch" in note and "no limit" in note for note in free.notes)


@pytest.mark.parametrize(("count", "chained", "words"), [(5000, False, "5,007 links"), (900, True, "chain")])
def test_a_urdf_of_very_many_links_is_refused(count, chained, words):
    more = "".join(
        f'<link name="n{i}"/><joint name="j{i}" type="fixed"><child link="n{i}"/>'
        f'<parent link="{f"n{i - 1}" if i and chained else "trunk"}"/></joint>'
        for i in range(count)
    )
    with pytest.raises(sealegs.InputError, match=words):
        robot(URDF.replace("</robot>", more + "</robot>"))


def sole(folder, length):
    Path(folder, "meshes").mkdir(parents=True)
    corners = [f"v {x} {y} {z}" for x in (-length, length) for y in (-0.05, 0.05) for z in (0, 0.02)]
    faces = [" ".join(str(face)) for face in (124, 143, 586, 578, 162, 156, 348, 387, 137, 175, 284, 268)]
    Path(folder, "meshes/sole.obj").write_text("\n".join(corners + [f"f {face}" for face in faces]))


def test_a_mesh_comes_from_the_package_that_is_named():
    text = URDF.replace('<box size="0.2 0.1 0.04"/>', '<mesh filename="package:///feet/meshes/sole.obj"/>')
    sole("body", 0.3)
    assert robot(text, "body/urdf/renamed.urdf").points["position"].max() == pytest.approx(0.3)
    Path("body/package.xml").write_text("<package><name>body</name></package>")
    with pytest.raises(sealegs.InputError, match=r"feet/meshes/sole\.obj"):
        robot(text, "body/urdf/lost.urdf")
    sole("feet-main", 0.1)
    Path("feet-main/package.xml").write_text("<package><name>feet</name></package>")
    assert robot(text, "body/urdf/found.urdf").points["position"].max() == pytest.approx(0.1)


def with_scenery(scenery, sensor):
    text = re.sub(r'<geom[^>]*type="plane"[^>]*>', "", HUMANOID).replace(
        "<worldbody>", f"<worldbody>{scenery}"
    )
    return text.replace("</mujoco>", f"<sensor>{sensor}</sensor></mujoco>")


FLOOR = '<geom name="ground" type="plane" size="0 0 1"/>'


@pytest.mark.parametrize(
    ("scenery", "other"),
    [
        (FLOOR, 'geom2="ground"'),
        (FLOOR, 'body2="world"'),
        ("", 'body2="world"'),
        (f'<body name="terrain">{FLOOR}</body>', 'body2="terrain"'),
        (f'<body name="site"><body name="terrain">{FLOOR}</body></body>', 'subtree2="site"'),
    ],
)
def test_a_contact_sensor_against_the_floor_senses_the_deck(scenery, other):
    sensor = f'<contact name="load" subtree1="right_thigh" {other} data="force" reduce="netforce"/>'
    weight = 9.81 * robot(with_scenery(scenery, sensor), "r.xml").mass
    simulation = sealegs.Simulation(
        sealegs.load("sway", {"robot.model": "r.xml", "controller.name": "robust"})
    )
    for _ in range(5):
        simulation.control(simulation.model, simulation.data)
        mujoco.mj_step(simulation.model, simulation.data)
    ours = simulation.data.sensor("right_foot_force").data
    assert np.abs(simulation.data.sensor("load").data) == pytest.approx(np.abs(ours))
    assert abs(ours[2]) > 0.05 * weight


def test_a_sensor_that_goes_with_the_scenery_is_noted():
    scenery = FLOOR + '<body name="crate" pos="3 0 0"><geom type="sphere" size="0.1"/></body>'
    notes = robot(
        with_scenery(scenery, '<framepos name="where" objtype="body" objname="crate"/>'), "r.xml"
    ).notes
    assert any("'where'" in note for note in notes)


def stride(name):
    keys = {"robot.model": name, "controller.name": "robust", "duration": 1.0}
    return sealegs.simulate(sealegs.load("sway", keys)).trajectory["com"][-1]


@pytest.mark.parametrize("turning", ['<joint type="ball"/>', "hinges"])
def test_a_base_of_slides_and_a_ball_walks_as_a_free_one(turning):
    slides = "".join(f'<joint type="slide" axis="{axis}"/>' for axis in ("1 0 0", "0 1 0", "0 0 1"))
    joints = slides + (slides.replace("slide", "hinge") if turning == "hinges" else turning)
    text = re.sub(r"<freejoint[^>]*>", joints.replace("/>", ' limited="false"/>'), HUMANOID)
    start = "0 0 -0.05 0 0 0" if turning == "hinges" else "0 0 -0.05 1 0 0 0"
    odd = robot(re.sub(r'qpos="(\s*\S+){7}', f'qpos="{start}', text), "r.xml")
    assert odd.model.key_qpos[0, 2] == pytest.approx(odd.model.qpos0[2] - 0.05)
    assert stride("r.xml") == pytest.approx(stride("humanoid"), abs=1e-3)


def test_an_mjcf_with_no_actuators_gets_motors():
    bare = robot(re.sub(r"<actuator>.*</actuator>", "", HUMANOID, flags=re.DOTALL), "r.xml")
    assert (bare.model.nu, bare.motors.servo.any()) == (12, False)
    assert any("no actuators" in note for note in bare.notes)


@pytest.mark.parametrize("around", ["<frame>{}</frame>", "{}"])
def test_a_scene_may_attach_its_robot(around):
    Path("parts").mkdir()
    Path("parts/biped.xml").write_text(with_scenery("", ""), encoding="utf-8")
    root = re.search(r'<body name="(\w+)"', HUMANOID)[1]
    scene = (
        f"<mujoco>{re.search('<option[^>]*>', HUMANOID)[0]}"
        + '<asset><model name="m" file="parts/biped.xml"/></asset>'
        + f"<worldbody>{FLOOR}"
        + around.format(f'<attach model="m" body="{root}" prefix="robot/"/>')
        + "</worldbody></mujoco>"
    )
    assert robot(scene, "scene.xml").model.nu == 12
    assert stride("scene.xml") == pytest.approx(stride("humanoid"), abs=0.02)
