import shutil
from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs


@pytest.fixture
def heron(examples):
    """Edit a copy of the example robot, and get its scenario."""
    shutil.copytree(examples / "heron", "heron")

    def edit(*replacements):
        for old, new in replacements:
            files = [path for path in Path("heron").glob("*.xml") if old in path.read_text()]
            files[0].write_text(files[0].read_text().replace(old, new))
        return "heron/heron.toml"

    return edit


def test_a_robot_unlike_the_papers_walks_case_a_and_its_run_stands_alone(heron, walk):
    run = walk(heron())
    assert run.summary.passed
    assert run.summary.mean_speed == pytest.approx(0.5, rel=0.05)
    run.save("run", video=False)
    shutil.rmtree("heron")
    model = mujoco.MjModel.from_xml_path("run/model.xml")
    assert (model.nmesh, model.body("hull").subtreemass) == (1, pytest.approx(22.6))
    assert mujoco.mjtGeom.mjGEOM_PLANE not in model.geom_type
    assert sealegs.load_run("run").summary == run.summary


def test_the_plant_has_the_dynamics_of_the_users_file(heron):
    source = mujoco.MjModel.from_xml_path("heron/heron.xml")
    plant = sealegs.Simulation(heron()).model
    accelerations = []
    for model in (source, plant):
        data = mujoco.MjData(model)
        for i in range(source.njnt):
            joint = data.joint(source.joint(i).name)
            joint.qpos = [-5.0, 0.1, 0.2, 0.3, 0.9, -0.4, -1.1][i]
            joint.qvel = 0.5 * i - 1
        data.ctrl[:4] = [0.1, -0.2, 5.0, 0.3]
        mujoco.mj_forward(model, data)
        accelerations.append([data.joint(source.joint(i).name).qacc[0] for i in range(source.njnt)])
    assert accelerations[1] == pytest.approx(accelerations[0], rel=1e-4, abs=1e-3)


def test_knees_bend_the_way_their_ranges_allow(heron, walk):
    backward = walk(heron(), {"duration": 2.0})
    forward = walk(heron(('"5 160"', '"-160 -5" '), ('"-160 -5"/', '"5 160"/')), {"duration": 2.0})
    assert backward.summary.walked
    assert forward.summary.walked
    assert (backward.trajectory["qpos"][:, [4, 6]] * forward.trajectory["qpos"][:, [4, 6]] < 0).all()


def test_the_models_own_limits_apply(heron, walk):
    run = walk(heron(('ctrlrange="-3 3"', 'ctrlrange="-0.3 0.3"')))
    assert not run.summary.walked
    assert np.abs(run.trajectory["torque"]).max() == pytest.approx(18.0)
    with pytest.raises(sealegs.InputError, match="'starboard_hock' would start at"):
        walk(heron(('"5 160"', '"5 20"')))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            '<motor name="m2" joint="starboard_swing" gear="40" ctrlrange="-3 3"/>',
            "",
            ["'starboard_swing' has no motor"],
        ),
        ('<motor name="m3"', '<position name="m3"', ["'m3' is a servo"]),
        ('"port_swing" axis="0 1 0"', '"port_swing" axis="1 0 0"', ["'port_swing'", "plane"]),
        ('"lean" axis="0 -1 0"', '"lean" axis="1 0 0"', ["floating base", "lean"]),
        ('name="port_toe"', 'name="port_tip"', ["'port_toe'", "did you mean"]),
        ('file="legs.xml"', 'file="lost.xml"', ["cannot compile", "lost.xml"]),
    ],
)
def test_a_model_outside_the_class_names_the_part_at_fault(cli, heron, old, new, words):
    assert cli("run --set controller.name=paper", heron((old, new))).refused("heron.xml", *words)
