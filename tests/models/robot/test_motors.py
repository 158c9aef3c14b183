"""An actuator in a disabled group keeps its control's place, and is no motor."""

import numpy as np
import pytest
from edited_robots import edited

import sealegs

JOINT_MOTOR = '<motor joint="right_knee" ctrlrange="-5 5" group="2"/>'
TENDON = '<tendon><fixed name="cord"><joint joint="left_knee" coef="1"/></fixed></tendon>'
TENDON_MOTOR = '<motor tendon="cord" ctrlrange="-500 500" group="2"/>'


def with_disabled(name):
    """The robot with three disabled actuators before its own. A five-link robot can have no tendon."""
    tendon, third = (TENDON, TENDON_MOTOR) if name == "humanoid" else ("", JOINT_MOTOR)
    first = f'<position joint="left_knee" kp="100" group="2"/>{JOINT_MOTOR}{third}'
    return edited(name, {"<actuator>": f'<option actuatorgroupdisable="2"/>{tendon}<actuator>{first}'})


@pytest.mark.parametrize("hardware", ["ideal", "realistic"])
@pytest.mark.parametrize(
    ("name", "controller"),
    [("humanoid", "robust"), ("paper", "robust"), ("paper", "paper")],
)
def test_a_robot_walks_as_it_does_without_them(walk, name, controller, hardware):
    keys = {"controller.name": controller, "hardware": hardware, "duration": 1.0, "seed": 1}
    plain = walk("sway", keys, {"robot.model": name})
    run = walk("sway", keys, {"robot.model": with_disabled(name)})
    assert run.trajectory["qpos"] == pytest.approx(plain.trajectory["qpos"], abs=1e-6)
    assert run.trajectory["ctrl"][:, 3:] == pytest.approx(plain.trajectory["ctrl"], abs=1e-3)
    assert any("3 of its actuators are in disabled groups" in note for note in run.notes)


def test_a_joint_whose_only_motor_is_disabled_has_no_rotor():
    changes = {
        '<motor name="left_hip_yaw"': '<motor group="2" name="left_hip_yaw"',
        "<option ": '<option actuatorgroupdisable="2" ',
    }
    keys = {"robot.model": edited("humanoid", changes), "robot.rotor_inertia": 0.05, "duration": 0.1}
    model = sealegs.Simulation(sealegs.load("sway", keys)).model
    armatures = np.r_[model.joint("left_hip_yaw").armature, model.joint("right_hip_yaw").armature]
    assert armatures == pytest.approx([0.01, 0.06])


def test_robust_refuses_a_robot_whose_actuators_are_all_disabled(cli):
    file = edited("humanoid", {"<option ": '<option actuatorgroupdisable="0" '})
    result = cli(f"run sway --no-video --set robot.model={file} --set controller.name=robust")
    assert (result.status, "no actuator that can drive a joint" in result.err) == (2, True)
