"""Other people's robots load unedited, and keep their physics."""

import importlib.util
from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.models.specs import MJCF

HUMANOID = (MJCF / "humanoid.xml").read_text(encoding="utf-8")
PAPER = (MJCF / "paper.xml").read_text(encoding="utf-8").replace('conaffinity="1"', 'conaffinity="0"')
OPTION = '<option timestep="0.002" cone="elliptic" impratio="10"/>'
PACKAGED = {
    "walker": ("dm_control", "suite/walker.xml"),
    "dm-humanoid": ("dm_control", "suite/humanoid.xml"),
    "cmu": ("dm_control", "suite/humanoid_CMU.xml"),
    "walker2d": ("gymnasium", "envs/mujoco/assets/walker2d_v5.xml"),
}


@pytest.fixture
def model_file(request):
    def find(name):
        if name not in PACKAGED:
            return request.getfixturevalue("published") / name
        spec = importlib.util.find_spec(PACKAGED[name][0]) or pytest.skip(f"needs {PACKAGED[name][0]}")
        return Path(spec.origin).parent / PACKAGED[name][1]

    return find


def edited(text, *replacements, name="robot.xml"):
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    Path(name).write_text(text, encoding="utf-8")
    return Path(name)


def scenario(file, **changes):
    return sealegs.load("sway", {"robot.model": file, "duration": 1.0} | changes)


def experiment(file, **changes):
    return Experiment(scenario(file, **changes), driven=False)


def hold(model, data):
    """Each motor holds the angle that it started at."""
    joints = model.actuator_trnid[:12, 0]
    if data.time == 0:
        hold.pose = data.qpos[model.jnt_qposadr[joints]]
    data.ctrl[:12] = (
        900 * (hold.pose - data.qpos[model.jnt_qposadr[joints]]) - 6 * data.qvel[model.jnt_dofadr[joints]]
    )


def gap_in_flight(file):
    """Between the original and its plant, tumbling above the floor for 100 steps under random controls."""
    simulation = sealegs.Simulation(scenario(file))
    source = mujoco.MjModel.from_xml_path(str(file))
    plant = simulation.model
    random = np.random.default_rng(0)
    ends = []
    source.opt.timestep = plant.opt.timestep
    start = simulation.data.qpos[: source.nq].copy()
    lift = np.zeros(source.nv)
    lift[2 if source.jnt_type[0] == 0 else np.flatnonzero(source.jnt_axis[:3, 2])[0]] = 5.0
    mujoco.mj_integratePos(source, start, lift, 1.0)
    velocity = random.uniform(-1, 1, source.nv)
    controls = random.uniform(-0.1, 0.1, source.nu)
    for model in (source, plant):
        data = mujoco.MjData(model)
        data.qpos[: source.nq] = start
        data.qvel[: source.nv] = velocity
        data.ctrl[: source.nu] = controls
        mujoco.mj_step(model, data, 100)
        ends.append(np.r_[data.qpos[: source.nq], data.qvel[: source.nv]])
    return np.abs(ends[0] - ends[1]).max()


@pytest.mark.parametrize("name", [*PACKAGED, "g1/scenes/scene_g1_29dof_wbt_plane.xml", "t1/t1_29dof.xml"])
def test_without_contact_a_published_model_moves_as_the_original(model_file, name):
    assert gap_in_flight(model_file(name)) < 1e-9


@pytest.mark.parametrize(
    "text", [HUMANOID, PAPER.replace("<custom>", f"{OPTION}<custom>")], ids=["3-D", "five-link"]
)
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<option ", '<option gravity="0.1 0 -1.62" '),
        ("<option ", '<option density="500" viscosity="0.1" wind="2 0 0" '),
        ("<option ", '<option actuatorgroupdisable="0" '),
        ('<joint name="left_knee"', '<joint name="left_knee" stiffness="9" springref="1" springyield="0.1"'),
        ('<joint name="left_knee"', '<joint name="left_knee" frictionloss="0.5" solreffriction="0.2 1"'),
        (
            "<actuator>",
            '<tendon><fixed stiffness="30"><joint joint="left_knee" coef="1"/></fixed></tendon><actuator>',
        ),
        ('<motor name="left_knee"', '<position kp="20" name="left_knee"'),
    ],
)
def test_each_kind_of_physics_is_kept_and_matters(text, old, new):
    def end(file):
        simulation = sealegs.Simulation(scenario(file))
        simulation.data.qpos[2 if text is HUMANOID else 1] += 5
        simulation.data.qvel[:] = 0.3
        simulation.data.ctrl[:4] = 0.1
        mujoco.mj_step(simulation.model, simulation.data, 50)
        return simulation.data.qvel[:7].copy()

    changed = edited(text, (old, new))
    assert gap_in_flight(changed) < (1e-9 if text is HUMANOID or "friction" not in new else 1e-3)
    assert np.abs(end(changed) - end(edited(text, name="plain.xml"))).max() > 1e-4


def test_on_the_moon_the_deck_bears_a_sixth_and_the_paper_still_walks():
    moon = edited(PAPER, ("<custom>", '<option gravity="0 0 -1.62"/><custom>'))
    slow = {"duration": 6.0, "gait.step_period": 0.8, "gait.speed": 0.25, "deck.x.amplitude": 0.01}
    run = sealegs.simulate(scenario(moon, **slow))
    assert run.summary.passed
    assert run.trajectory["forces"][..., 1].sum(axis=1).mean() == pytest.approx(39.2 * 1.62, rel=0.01)
    assert run.summary.com_height_error_max < 0.002


@pytest.mark.parametrize("scale", [1.0, 1.1, 0.7])
def test_a_flat_plates_inertia_survives_saving_and_scaling(scale):
    plate = edited(PAPER, ("1.25685 1.25685 0.1", "1.23456749 0.11111149 1.34567898"))
    run = sealegs.simulate(scenario(plate, **{"duration": 0.01, "robot.mass_scale": scale}))
    inertia = mujoco.MjModel.from_xml_string(run.model_xml).body("trunk").inertia
    assert inertia == pytest.approx(scale * np.array([1.23456749, 0.11111149, 1.34567898]), rel=1e-12)


@pytest.mark.parametrize(
    ("name", "feet"),
    [
        ("walker", ["left_foot", "right_foot"]),
        ("dm-humanoid", ["left_foot", "right_foot"]),
        ("cmu", ["lfoot", "rfoot"]),
        ("walker2d", ["foot_left", "foot"]),
        ("g1/g1_29dof.urdf", ["left_ankle_roll_link", "right_ankle_roll_link"]),
        ("g1/g1_29dof.xml", ["left_ankle_roll_link", "right_ankle_roll_link"]),
        ("t1/t1_29dof.xml", ["left_foot_link", "right_foot_link"]),
    ],
)
def test_feet_are_found_and_bear_the_robot_and_the_paper_says_why_it_cannot(cli, model_file, name, feet):
    robot = experiment(model_file(name)).robot
    assert [robot.model.body(body).name for body in robot.feet] == feet
    run = sealegs.simulate(scenario(model_file(name), duration=0.04), lambda model, data: None)
    assert (run.trajectory["forces"][..., -1].max(axis=0) > 0).all()
    assert np.abs(run.trajectory["feet"][0, :, -1]).max() < 0.006
    assert run.save("o", video=False).exists()
    assert cli("run sway --set", f"robot.model={model_file(name)}").refused(
        "'paper'", "ankle" if run.planar else "3-D"
    )


def test_a_urdf_gets_its_base_motors_and_limits_and_says_what_was_assumed(published):
    made = experiment(published / "g1/g1_29dof.urdf")
    knee = made.robot.model.actuator("left_knee_joint").id
    assert (made.robot.model.nu, made.robot.motors.torque_range[knee].tolist()) == (29, [-139, 139])
    assert made.robot.model.joint("left_knee_joint").range == pytest.approx([-0.087267, 2.8798])
    assert all(
        any(words in note for note in made.notes) for words in ("free joint", "a motor", "rotor inertia")
    )


@pytest.mark.parametrize(
    ("name", "mass", "limits"),
    [("five_link_biped", 31.2, [35] * 4), ("PlanarWalkerWithTorso", 20, [np.inf, np.inf, 100, 100])],
)
def test_planar_urdfs_written_for_drake_load(cli, public_robots, name, mass, limits):
    robot = experiment(public_robots / f"{name}.urdf").robot
    assert (robot.five_link, robot.mass, robot.motors.torque_range[:, 1].tolist()) == (
        True,
        pytest.approx(mass),
        limits,
    )
    result = cli(
        "run sway --json --no-video --set duration=0.2 --set controller.name=robust --set",
        f"robot.model={public_robots / name}.urdf",
    )
    assert "note: " in result.err
    assert any("radius zero" in note for note in sealegs.load_run(result.json["folder"]).notes)


URDF = """<robot name="r"><link name="hips">{mass}<visual><geometry><mesh filename="package://r/gone.dae"/></geometry></visual>
</link>{legs}</robot>"""
URDF_LEG = """<link name="{0}">{mass}
<collision><origin xyz="0 0 -0.5"/><geometry>{shape}</geometry></collision></link>
<joint name="{0}_hip" type="revolute"><parent link="hips"/><child link="{0}"/><origin xyz="0 {1} 0"/><axis
xyz="0 1 0"/>
<limit lower="-1" upper="1" effort="{2}"/></joint>"""


def small_urdf(shape):
    mass = (
        '<inertial><mass value="2"/><inertia ixx="0.1" iyy="0.1" izz="0.1" ixy="0" ixz="0" '
        'iyz="0"/></inertial>'
    )
    legs = "".join(URDF_LEG.format(*leg, mass=mass, shape=shape) for leg in (("a", -0.1, 30), ("b", 0.1, 0)))
    Path("r/urdf").mkdir(parents=True)
    return edited(URDF.format(mass=mass, legs=legs), name="r/urdf/r.urdf")


def test_a_urdfs_package_meshes_are_found_and_a_joint_without_effort_is_passive(examples):
    file = small_urdf('<mesh filename="package://r/hull.obj" scale="0.05 0.05 0.05"/>')
    Path("r/hull.obj").write_bytes((examples / "heron/meshes/hull.obj").read_bytes())
    made = experiment(file)
    assert [made.robot.model.body(body).name for body in made.robot.feet] == ["b", "a"]
    assert made.robot.motors.torque_range.tolist() == [[-30, 30]]
    assert any("gone.dae" in note for note in made.notes)
    assert (
        sealegs.simulate(scenario(file, duration=0.05), lambda model, data: None)
        .trajectory["forces"][-1, :, 2]
        .min()
        > 5
    )


def test_a_missing_collision_mesh_is_refused(cli):
    file = small_urdf('<mesh filename="lost.stl"/>')
    assert cli("run sway --set", f"robot.model={file}").refused("lost.stl", "cannot be found")


SCENE = """<worldbody>
  <geom name="ground" type="plane" size="0 0 1" friction="2" priority="3" solref="0.03 0.9"/>
  <geom name="wall" type="box" size="1 1 1" pos="9 0 1"/>
  <body pos="3 0 1"><freejoint/><geom name="ball" type="sphere" size="0.1"/></body>
</worldbody>
<sensor><contact name="touch" geom1="ground" geom2="left_sole"/><gyro site="imu"/></sensor>
<contact>"""


def test_a_scenes_floor_becomes_the_deck_with_its_softness_but_not_its_friction():
    file = edited(
        HUMANOID, ("<contact>", SCENE), ('0 -0.35 0.7 -0.35 0"', '0 -0.35 0.7 -0.35 0  3 0 1 1 0 0 0"')
    )
    seen = []

    def spy(model, data):
        hold(model, data)
        seen.append(data.sensor("touch").data[0])

    run = sealegs.simulate(scenario(file, **{"deck.friction": 0.3}), spy)
    model = mujoco.MjModel.from_xml_string(run.model_xml)
    assert (model.nq, seen[-1]) == (20, 4)
    assert {(*model.pair_solref[i], model.pair_friction[i, 0]) for i in range(model.npair)} == {
        (0.03, 0.9, 0.3)
    }
    assert any("2 geoms" in note for note in run.notes)


@pytest.mark.filterwarnings("ignore:.*settotalmass")
def test_a_models_defaults_reach_neither_the_deck_nor_the_base():
    leaky = edited(
        HUMANOID,
        ('<joint damping="0.1"', '<joint frictionloss="0.2" actuatorfrcrange="-200 200" damping="0.1"'),
        ('<freejoint name="base"/>', '<joint name="base" type="free"/>'),
        ('angle="radian"', 'angle="radian" settotalmass="50"'),
    )
    run = sealegs.simulate(scenario(leaky, **{"pushes.0.time": 0.1, "pushes.0.force": 5.0}), hold)
    model = mujoco.MjModel.from_xml_string(run.model_xml)
    assert model.dof_damping.tolist() == [0] * 6 + [0.1] * 12 + [0]
    assert (model.body("deck").mass[0], model.body("trunk").subtreemass[0]) == pytest.approx((20_000, 50))
    assert run.summary.deck_error_max < 1e-5
    assert any("damping, armature, frictionloss" in note for note in run.notes)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "<actuator>",
            '<equality><weld name="rig" body1="trunk"/></equality><actuator>',
            ["'rig'", "from outside"],
        ),
        (
            "<actuator>",
            '<actuator><motor name="jet" site="imu" gear="0 0 1 0 0 0"/>',
            ["'jet'", "from outside"],
        ),
        ('<body name="trunk"', '<body gravcomp="1" name="trunk"', ["gravcomp"]),
        ('<body name="left_hip"', '<body name="deck"', ["belongs to the deck"]),
    ],
)
def test_what_would_help_the_robot_is_refused_by_name(cli, old, new, words):
    assert cli("run sway --set", f"robot.model={edited(HUMANOID, (old, new))}").refused("robot.xml", *words)


def test_an_overridden_option_is_noted():
    notes = experiment(edited(PAPER, ("<custom>", '<option integrator="RK4"/><custom>'))).notes
    assert "replace its integrator" in notes[0]


@pytest.mark.parametrize("integrator", ["Euler", "RK4", "implicitfast", "implicit"])
def test_under_any_integrator_the_deck_follows_and_feet_do_not_creep_and_the_run_replays(integrator):
    file = edited(HUMANOID, ("<option ", f'<option integrator="{integrator}" '))
    train = {"kind": "profile", "speed": 20.0, "accelerations": [[0.0, 0.0], [1.0, 0.4], [2.0, 0.0]]}
    run = sealegs.simulate(scenario(file, **{"duration": 2.0, "deck.x": train}), hold)
    assert run.summary.walked
    assert run.summary.deck_error_max < 1e-5
    assert run.summary.slip_max < 2e-4
    model = mujoco.MjModel.from_xml_string(run.model_xml)
    data = mujoco.MjData(model)
    data.qpos = run.trajectory["qpos"][0]
    data.qvel = run.trajectory["qvel"][0]
    for data.ctrl in run.trajectory["ctrl"][:-1]:
        mujoco.mj_step(model, data)
    assert np.array_equal(data.qpos, run.trajectory["qpos"][-1])


def test_a_robot_drawn_on_its_back_and_facing_sideways_is_stood_up():
    turned = edited(
        HUMANOID[: HUMANOID.index("<keyframe>")] + "</mujoco>",
        ('pos="0 0 0.82"', 'pos="1 2 0.1" euler="1.5707963268 0 1.5707963268"'),
    )
    run = sealegs.simulate(scenario(turned), hold)
    assert run.summary.walked
    assert np.abs(run.trajectory["attitude"][0]).max() < 1e-6
    assert run.trajectory["feet"][0, :, 1] == pytest.approx([0.1, -0.1], abs=1e-3)


def test_a_robot_that_sits_down_on_the_deck_has_fallen():
    assert sealegs.simulate(scenario("humanoid"), lambda model, data: None).summary.fall_cause == "trunk down"
