import mujoco
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import sealegs
from sealegs.files import Files
from sealegs.models.deck.kinematics import AXES, deck_rotation, deck_spin
from sealegs.planners.route import make_route, place_at
from sealegs.studies.runner.rows import run_episode

G1 = {"deck.x.kind": "still", "duration": 4.0}


def stand(changes):
    scenario = sealegs.load("sway", {"robot.model": "humanoid", "deck.x.kind": "still", "duration": 0.02})
    return sealegs.simulate(sealegs.load(scenario, changes), lambda model, data: None)


@pytest.mark.parametrize(
    ("axis", "point", "moves"),
    [
        ("x", [0, 0, 0], [1, 0, 0]),
        ("y", [0, 0, 0], [0, 1, 0]),
        ("z", [0, 0, 0], [0, 0, 1]),
        ("roll", [0, 1, 0], [0, 0, 1]),  # port rises
        ("pitch", [1, 0, 0], [0, 0, -1]),  # the bow dips
        ("yaw", [1, 0, 0], [0, 1, 0]),  # the bow swings to port
    ],
)
def test_each_axis_has_its_sign_and_carries_the_robot(axis, point, moves):
    run = stand({f"deck.{axis}": {"kind": "sine", "amplitude": 0.02, "period": 5.0, "phase": np.pi / 6}})
    model = mujoco.MjModel.from_xml_string(run.model_xml)
    data = mujoco.MjData(model)
    data.qpos = run.trajectory["qpos"][0]
    mujoco.mj_kinematics(model, data)
    deck = data.body("deck")
    assert deck.xpos + deck.xmat.reshape(3, 3) @ point - point == pytest.approx(
        0.01 * np.array(moves), abs=1e-4
    )
    assert (
        data.joint(f"deck_{axis}").qpos == pytest.approx(0.01) == run.trajectory["deck"][0, AXES.index(axis)]
    )
    assert run.trajectory["attitude"][0] == pytest.approx(run.trajectory["deck"][0, 3:], abs=1e-9)


def test_the_deck_turns_by_yaw_then_pitch_then_roll_and_the_robot_starts_at_rest_on_it():
    sines = {
        axis: {"kind": "sine", "amplitude": 0.4, "period": 3.0 + i, "phase": 1.0}
        for i, axis in enumerate(AXES)
    }
    channels = stand({"deck": sines}).trajectory
    deck, rates = channels["deck"][0], channels["deck_velocity"][0]
    assert deck_rotation(deck) == pytest.approx(Rotation.from_euler("ZYX", deck[:2:-1]).as_matrix())
    assert channels["attitude"][0] == pytest.approx(deck[3:])
    spin = Rotation.from_matrix(deck_rotation(deck + 1e-6 * rates) @ deck_rotation(deck).T).as_rotvec() / 1e-6
    assert deck_spin(deck, rates) == pytest.approx(spin, abs=1e-5)
    assert channels["com_velocity"][0] == pytest.approx(
        rates[:3] + np.cross(spin, channels["com"][0] - deck[:3]), abs=1e-5
    )


@pytest.mark.parametrize("axis", ["y", "roll", "yaw"])
def test_every_kind_of_motion_drives_the_new_axes(axis, tmp_path):
    (tmp_path / "r.csv").write_text(
        "t [s],v\n" + "".join(f"{i / 10},{np.sin(i / 10):.9f}\n" for i in range(50))
    )
    for motion in (
        {"kind": "sines", "terms": [{"amplitude": 0.1, "period": 2.0}]},
        {"kind": "jonswap", "significant_height": 0.2, "peak_period": 4.0},
        {"kind": "profile", "speed": 0.1, "accelerations": [[0, 0], [1, 0]]},
        {"kind": "recording", "file": "r.csv", "unit": "m" if axis == "y" else "rad", "scale": 0.1},
    ):
        run = stand({f"deck.{axis}": motion, "duration": 0.1})
        assert np.ptp(run.trajectory["deck"][:, AXES.index(axis)]) > 1e-4 > 10 * run.summary.deck_error_max


@pytest.mark.parametrize(
    ("setting", "key"),
    [
        *(
            (f"deck.{axis}={{kind='sine',amplitude=0.1,period=5}}", f"deck.{axis}")
            for axis in ("y", "roll", "yaw")
        ),
        ("gait.side_speed=0.1", "gait.side_speed"),
        ("gait.changes=[{time=1,turn_rate=0.1}]", "gait.turn_rate"),
        ("pushes.0.direction=1", "pushes.0.direction"),
    ],
)
def test_a_planar_robot_is_refused_anything_out_of_its_plane(cli, setting, key):
    assert cli("run case-a --set", setting).refused("paper is planar", key)


def test_a_push_has_its_direction():
    channels = stand(
        {"duration": 0.2, "pushes": [{"time": 0.05, "force": 100.0, "direction": 2.0}]}
    ).trajectory
    gained = 42 * (channels["com_velocity"][-1] - channels["com_velocity"][0]) - 0.002 * channels["forces"][
        :-1
    ].sum(axis=(0, 1))
    assert gained[:2] == pytest.approx([10 * np.cos(2), 10 * np.sin(2)], abs=0.05)


def test_a_route_is_lines_and_arcs():
    route = make_route([(0.0, 1.0, 0.0, 0.0), (2.0, 0.5, 0.0, 0.5), (2.0 + np.pi, 0.0, 1.0, 0.0)])
    assert place_at(route, 3.0 + np.pi) == pytest.approx((2.0, 1.0, np.pi / 2))


@pytest.mark.usefixtures("published")
def test_a_translating_deck_is_a_still_one_under_tilted_gravity():
    """The equivalence principle.

    The policy is told which way is down by its attitude, and so sees no change.
    """
    sines = {"x": (0.1, 2.0), "y": (0.06, 2.5), "z": (0.2, 3.0)}
    deck = {axis: {"kind": "sine", "amplitude": a, "period": period} for axis, (a, period) in sines.items()}
    still = sealegs.load("g1-sway", G1 | {"gait.steer": False})
    moving = sealegs.simulate(sealegs.load(still, {"deck": deck})).trajectory
    acceleration = np.diff(moving["deck_velocity"][:, :3], axis=0) / 0.002

    def gap(share):
        simulation, angles = sealegs.Simulation(still), []
        for felt in np.array([0, 0, -9.81]) - share * acceleration:
            simulation.control(simulation.model, simulation.data)
            simulation.data.ctrl[29:] -= 1e-4 * felt[0]  # the deck's own weight, so that it stays put
            simulation.model.opt.gravity[:] = felt
            angles.append(simulation.data.qpos[7:36].copy())
            mujoco.mj_step(simulation.model, simulation.data)
        return np.abs(angles - moving["qpos"][:-1, 7:36]).max()

    assert gap(1) < 0.01 < 0.2 < gap(0)


@pytest.mark.usefixtures("published")
@pytest.mark.parametrize("robot", ["g1", "t1"])
def test_ice_fells_each_robot_whatever_friction_its_model_fixes(walk, robot):
    summary = walk(
        "g1-sway", G1, {"robot.model": robot, "controller.name": f"{robot}-ppo", "deck.friction": 0.05}
    ).summary
    assert (summary.outcome, summary.fall_cause) == ("fell", "slip")


@pytest.mark.usefixtures("published")
@pytest.mark.parametrize(
    ("gait", "end"),
    [
        ({"turn_rate": 0.2}, [2.27, 3.54, 2.0]),
        ({"speed": 0.0, "side_speed": -0.2}, [0, -2, 0]),
        ({"kind": "in-place"}, [0, 0, 0]),
    ],
)
def test_a_steered_policy_follows_the_route(walk, gait, end):
    run = walk("g1-sway", {"controller.name": "g1-fastsac", "gait": gait})
    assert run.trajectory["place"][-1] == pytest.approx(end, abs=0.45)
    assert (run.steps["width"][run.steps["foot"] == "left"] > 0).all()


@pytest.mark.usefixtures("published")
@pytest.mark.parametrize(
    "change",
    [
        {"robot.mass_scale": 1.1},
        {"robot.trunk_mass_scale": 1.1},
        {"robot.leg_mass_scale": 1.1},
        {"robot.payload": 2.0, "robot.payload_y": 0.1},
        {"robot.torque_limit": 15.0},
        {"robot.joint_damping": 0.3},
        {"robot.rotor_inertia": 0.01},
        {"robot.actuation_delay": 0.01},
        {"physics.contact_time": 0.03},
        {"physics.timestep": 0.001},
        {"deck.slippery": [{"time": 0.0, "friction": 0.02}]},
        {"sensors.position_noise": 0.01},
        {"sensors.velocity_noise": 0.1},
    ],
    ids=lambda change: next(iter(change)),
)
def test_each_perturbation_reaches_g1(change):
    plain, changed = (
        run_episode(Files(), sealegs.load("g1-sway", {"duration": 0.5} | keys)) for keys in ({}, change)
    )
    figures = [[row[key] for key in ("mean_power", "mean_speed", "torque_max")] for row in (plain, changed)]
    assert figures[0] != pytest.approx(figures[1], rel=1e-3)
    assert changed["torque_max"] <= change.get("robot.torque_limit", 139)
