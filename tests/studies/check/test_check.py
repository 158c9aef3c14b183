"""`check` clears a policy that is wired rightly, and flags and cures one that is not."""

import importlib
from pathlib import Path

import numpy as np
import onnx
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.policies.onnx_graph import normalization
from sealegs.studies.check import checking
from sealegs.studies.check.diagnosis import Diagnosis
from sealegs.studies.check.mistakes import changes
from sealegs.studies.check.probes import ProbePlan, Response, on_still_deck, plan_for

PLANTED = importlib.import_module("planted_mistakes")


def test_the_deck_is_still_and_nothing_steers_but_the_hardware_is_kept():
    keys = {"hardware": "realistic", "deck.friction": 0.2, "pushes.0.force": 90.0, "gait.kind": "stand"}
    experiment = Experiment(on_still_deck(sealegs.load("workboat", keys)), quiet=True)
    still = experiment.scenario
    assert not experiment.deck_trajectory.values.any()
    assert (still.gait.steer, still.pushes, still.deck.friction, still.sensors.base) == (
        False,
        (),
        0.8,
        "onboard",
    )


@pytest.mark.parametrize(
    ("respond", "kinds", "doubtful"),
    [
        (lambda command: 0.9 * command, set(), False),
        (lambda command: command * [2, 1, 1], {"gain"}, True),
        (lambda command: command * [1, 1, -1], {"gain"}, True),
        (lambda command: command.clip(0), {"gain", "dead zone"}, True),
        (lambda command: np.add(command, [0, 0, 3 * command[1]]), {"cross-talk"}, True),
        (lambda command: command + np.array([0, 0.2, 0]) * (not command.any()), {"drift"}, True),
        (lambda command: command * (np.abs(command).max() > 0.25), {"dead zone"}, False),
    ],
)
def test_each_finding_has_its_name(respond, kinds, doubtful):
    experiment = Experiment(on_still_deck(sealegs.load("workboat")))
    plan = plan_for(experiment)
    responses = {each: Response(respond(np.array(each))) for each in plan.commands}
    diagnosis = Diagnosis(experiment, plan, responses, None)
    assert ({finding.kind for finding in diagnosis.findings}, bool(diagnosis.doubts)) == (kinds, doubtful)


def test_a_planar_controller_is_checked_along_its_one_axis(cli):
    found = cli("check sway --json --out o")
    assert (found.status, found.json["gains"]) == (0, {"x": pytest.approx(1, abs=0.05)})
    assert "cannot catch" in Path("o/report.html").read_text()


def test_a_controller_that_kills_its_process_is_a_finding(cli, monkeypatch):
    Path("dies.py").write_text("import os\ndef make(setup):\n    return lambda model, data: os._exit(1)\n")
    monkeypatch.setattr(checking, "plan_for", lambda _: ProbePlan([(0.5, 0.0, 0.0)] * 2, [], []))
    found = cli("check sway --set controller.name=dies.py:make --jobs 1 --json --out o")
    assert found.status == 1
    assert "killed its process" in found.json["findings"][0]["words"]


@pytest.mark.usefixtures("published")
@pytest.mark.parametrize("mistake", PLANTED.MISTAKES)
def test_the_change_that_undoes_each_planted_mistake_is_among_those_tried(mistake):
    """scripts/planted_mistakes.py runs them all."""
    right, wrong = (Experiment(PLANTED.planted("g1", "g1-ppo", each, Path())) for each in ("none", mistake))
    model = type(right.policy.file)
    tree = wrong.policy.file.model_dump(mode="json", exclude_none=True)
    assert right.policy.file != wrong.policy.file

    def plain(file):
        terms = [
            term.model_copy(update={"scale": tuple(np.resize(term.scale, 3))}) for term in file.observations
        ]
        return file.model_copy(update={"observations": terms})

    tried = [plain(model.model_validate(tree | change.keys)) for change in changes(wrong.policy, wrong.robot)]
    assert plain(right.policy.file) in tried


@pytest.mark.usefixtures("published")
def test_a_missing_scale_is_flagged_by_the_normalization_and_cured(cli, monkeypatch):
    planted = PLANTED.planted("g1", "g1-fastsac", "scale of the gyro", Path())

    def few(*arguments):
        return [
            change
            for change in changes(*arguments)
            if change.kind == "rate" or change.words.endswith("y by 0.25")
        ]

    monkeypatch.setattr(checking, "changes", few)
    found = cli(f"check g1-sway --set controller.name={planted.controller.name} --json --out o")
    worst = max(found.json["normalization"], key=lambda deviation: deviation["size"])
    assert (found.status, worst["term"]) == (1, "angular_velocity")
    assert [cure["words"] for cure in found.json["cures"]] == ["scale angular_velocity by 0.25"]
    assert cli("inspect o/cured.toml --json").json["observations"][1]["keys"] == {"scale": 0.25}


@pytest.mark.parametrize("form", ["value", "value_floats"])
def test_a_normalization_is_found_in_constants_of_either_form(form):
    def constant(name, values):
        tensor = onnx.numpy_helper.from_array(np.float32(values))
        return onnx.helper.make_node("Constant", [], [name], **{form: tensor if form == "value" else values})

    nodes = [constant("m", [1.0, 2.0]), constant("s", [4.0, 0.5])]
    nodes += [
        onnx.helper.make_node("Sub", ["x", "m"], ["d"]),
        onnx.helper.make_node("Mul", ["d", "s"], ["y"]),
    ]
    ports = ([onnx.helper.make_tensor_value_info(name, 1, [1, 2])] for name in "xy")
    model = onnx.helper.make_model(onnx.helper.make_graph(nodes, "g", *ports))
    assert np.array(normalization(model.SerializeToString(), 2)).tolist() == [[1, 2], [0.25, 2]]
