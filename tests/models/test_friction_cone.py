"""`deck.friction` means the same in every direction, and older results keep the cone that they had."""

import json
import shutil
from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs
from sealegs.models.specs import MJCF
from sealegs.simulation.summary import KEYS_OF_FORMAT, SUMMARY_KEYS

# A squat block of a biped, which slides long before it tips.
BLOCK = """<mujoco><worldbody><body pos="0 0 0.1"><freejoint/><geom type="box" size="0.1 0.1 0.02" mass="5"/>
<body name="left_foot" pos="0 0.2 0"><joint type="slide" axis="0 0 1" stiffness="2e4" damping="200"/>
<geom type="box" size="0.3 0.1 0.01" pos="0 0 -0.09" mass="2"/></body>
<body name="right_foot" pos="0 -0.2 0"><joint type="slide" axis="0 0 1" stiffness="2e4" damping="200"/>
<geom type="box" size="0.3 0.1 0.01" pos="0 0 -0.09" mass="2"/></body>
</body></worldbody></mujoco>"""


def sliding_acceleration(direction, cone):
    """The deck's, when the block has fallen behind it by 2 cm/s, as it rises slowly past the limit."""
    Path("block.xml").write_text(BLOCK)
    deck = {
        axis: {"kind": "profile", "accelerations": [[0, 0], [0.5, 1.8 * part], [6.5, 3.3 * part], [7, 0]]}
        for axis, part in zip("xy", (np.cos(direction), np.sin(direction)), strict=True)
    }
    changes = {"robot.model": "block.xml", "deck": deck | {"friction": 0.3}, "physics.cone": cone}
    scenario = sealegs.load("sway", changes | {"duration": 6.5, "gait.kind": "stand"})
    channels = sealegs.simulate(scenario, lambda model, data: None).trajectory
    deck_velocity = channels["deck_velocity"][:, :2]
    row = (np.hypot(*(channels["com_velocity"][:, :2] - deck_velocity).T) > 0.02).argmax()
    return np.hypot(*(deck_velocity[row + 1] - deck_velocity[row])) / 0.002


def test_a_block_starts_to_slide_at_the_same_acceleration_in_eight_directions():
    onsets = np.array([sliding_acceleration(eighth * np.pi / 4, "elliptic") for eighth in range(8)])
    assert np.ptp(onsets) < 0.01 * onsets.mean()
    assert onsets == pytest.approx(
        0.3 * 9.81 + np.sqrt(2 * 0.25 * 0.02), rel=0.03
    )  # the second is the 2 cm/s
    assert sliding_acceleration(np.pi / 4, "model") < 0.8 * onsets[1]


@pytest.fixture
def pyramid():
    text = (MJCF / "humanoid.xml").read_text(encoding="utf-8")
    Path("pyramid.xml").write_text(text.replace(' cone="elliptic"', ""), encoding="utf-8")
    return sealegs.load("sway", {"robot.model": "pyramid.xml", "controller.name": "robust", "duration": 0.3})


@pytest.mark.parametrize(
    ("head", "cone", "note"), [("", 1, "round cone"), ("format_version = 2\n", 0, "71%")]
)
def test_the_cone_is_round_unless_the_file_is_older_and_a_note_says_which(pyramid, head, cone, note):
    Path("s.toml").write_text(
        f'{head}duration = 0.01\nrobot.model = "pyramid.xml"\ncontroller.name = "robust"'
    )
    run = sealegs.simulate("s.toml")
    assert (mujoco.MjModel.from_xml_string(run.model_xml).opt.cone, note in run.notes[0]) == (cone, True)


def test_a_sweep_of_format_2_resumes_on_its_own_cone_however_often_it_is_stopped(pyramid):
    def sweep(scenario, out):
        return sealegs.sweep(scenario, {"deck.friction": [0.1, 0.15, 0.2]}, out, report=False).results[
            "slip_max"
        ]

    began, rounded = sweep(sealegs.load(pyramid, {"physics.cone": "model"}), "o"), sweep(pyramid, "p")
    assert began != pytest.approx(rounded, rel=0.01)
    record, results = json.loads(Path("o/campaign.json").read_text()), Path("o/results.csv")
    record["format_version"] = record["scenario"]["format_version"] = 2
    del record["scenario"]["physics"]["cone"]
    Path("o/campaign.json").write_text(json.dumps(record))
    added = len(SUMMARY_KEYS) - len(KEYS_OF_FORMAT[2])
    results.write_text(
        "".join(line.rsplit(",", added)[0] + "\n" for line in results.read_text().splitlines())
    )
    for kept in (2, 3):
        results.write_text("".join(results.read_text().splitlines(True)[:kept]))
        assert sweep(pyramid, "o") == pytest.approx(began)
    with pytest.raises(sealegs.InputError, match="different campaign"):
        sweep(sealegs.load(pyramid, {"physics.cone": "elliptic"}), "o")


def test_the_saved_sweep_of_format_2_resumes_with_the_command_that_began_it(root):
    folder = Path(shutil.copytree(root / "tests/saved/2/sweep", "o"))
    old, (varied,) = sealegs.load_sweep(folder), json.loads((folder / "campaign.json").read_text())["vary"]
    (folder / "results.csv").write_text("".join((folder / "results.csv").read_text().splitlines(True)[:-1]))
    with pytest.warns(UserWarning, match="robust now walks differently"):
        new = sealegs.sweep(
            sealegs.load("six-axis", {"duration": 1.5}), {varied["key"]: varied["values"]}, folder
        )
    powers = old.results["mean_power"][0], sealegs.simulate(old.episode(1)).summary.mean_power
    assert new.results["mean_power"] == pytest.approx(powers, rel=1e-6)
    assert (new.episode(1).physics.cone, np.isnan(new.results["impact_max"]).tolist()) == (
        "model",
        [True, False],
    )


def test_a_model_that_allows_its_solver_one_iteration_has_converged_contacts_all_the_same(pyramid):
    converged = sealegs.simulate(pyramid).summary
    text = Path("pyramid.xml").read_text(encoding="utf-8")
    Path("pyramid.xml").write_text(
        text.replace("<option ", '<option iterations="1" ls_iterations="5" '), "utf-8"
    )
    run = sealegs.simulate(pyramid)
    assert (run.summary, "iterations" in run.notes[1]) == (converged, True)
