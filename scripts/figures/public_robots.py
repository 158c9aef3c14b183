"""Other people's robots, unedited: Digit, Cassie, Go1 and further bipeds."""

import importlib.util
import itertools
import shutil
from pathlib import Path
from typing import Any

import mujoco
import numpy as np

import sealegs
from figures.figure import REAL, ROOT, Figure, Job, number, public_file, table

# Each is built in, or a file in an installed package, or else the end of a public file's path.
BIPEDS = {
    "`humanoid`": "humanoid",
    "Booster T1": "t1",
    "Unitree H1": "h1/scene.xml",
    "Unitree H1-2": "h1_2/scene.xml",
    "dm_control's walker": "dm_control:suite/walker.xml",
    "dm_control's humanoid": "dm_control:suite/humanoid.xml",
    "dm_control's CMU humanoid": "dm_control:suite/humanoid_CMU.xml",
    "Gymnasium's walker2d": "gymnasium:envs/mujoco/assets/walker2d.xml",
    "Gymnasium's humanoid": "gymnasium:envs/mujoco/assets/humanoid.xml",
}
LINKAGES = {"Cassie": "model/cassie.xml", "Digit": "src/model/default_scene.xml"}
KNOWLEDGE: dict[str, tuple[str, dict[str, Any]]] = {
    "misled": ("It is told that the deck is still", {"controller.deck_amplitude_scale": 0.0}),
    "none": ("It feels the deck through its feet", {"controller.deck_knowledge": "none"}),
    "measured": ("A sensor measures the deck", {"controller.deck_knowledge": "measured"}),
    "preview": ("It is told the deck's coming motion", {}),
}
SWAYS = {2.0: 0.05, 0.8: 0.01}  # s of period: m between the amplitudes that are tried


def _robust_on(name: str) -> dict[str, Any]:
    package, _, file = (BIPEDS | LINKAGES)[name].rpartition(":")
    if package and (spec := importlib.util.find_spec(package)) and spec.origin:
        file = str(Path(spec.origin).parent / file)
    elif file.endswith(".xml"):
        file = str(public_file(file))
    return {"robot.model": file, "controller.name": "robust"}


def _verdict(summary: sealegs.Summary) -> str:
    if not summary.walked:
        return f"falls at {summary.fall_time:.1f} s"
    if not summary.passed:
        return f"off task at {summary.failure_time:.1f} s"
    return "passes" + (f", with {summary.steps} steps" if summary.interruptions else "")


def biped(folder: Path, name: str) -> list[str]:
    runs = [("sway", "walk"), ("sway", "stand")] + [("workboat", "walk")] * (name in LINKAGES)
    found = [
        sealegs.simulate(sealegs.load(deck, REAL | _robust_on(name) | {"gait.kind": job})).summary
        for deck, job in runs
    ]
    walking = found[0]
    costs = [number(walking.cost_of_transport, ".2f"), f"{walking.joint_overrun_max:.2f}"]
    return [name, *map(_verdict, found), *(costs if walking.passed else ["", ""])]


def _bipeds(rows: list[list[str]]) -> str:
    head = ["Robot", "Walking on `sway`", "Standing on `sway`", "Walking on `workboat`"][: len(rows[0]) - 2]
    return table([*head, "Cost of transport", "Past a joint's stop [rad]"], rows, len(head))


def digit_margin(folder: Path, knowledge: str, period: float) -> float | None:
    """Return the last amplitude at which Digit passes, before its first failure."""
    keys = (
        _robust_on("Digit") | KNOWLEDGE[knowledge][1] | {"deck.x.period": period, "task.joint_overrun": 0.05}
    )
    for step in itertools.count():
        scenario = sealegs.load("sway", keys | {"deck.x.amplitude": step * SWAYS[period]})
        if not sealegs.simulate(scenario).summary.passed:
            break
    return (step - 1) * SWAYS[period] if step else None


def _digit_margins(margins: list[float | None]) -> str:
    cells = iter(number(margin, ".2f") for margin in margins)
    rows = ([words, *itertools.islice(cells, len(SWAYS))] for words, _ in KNOWLEDGE.values())
    return table(["What `robust` knows", *(f"Sway of period {period:g} s [m]" for period in SWAYS)], rows)


def go1_keys(folder: Path) -> dict[str, Any]:
    """Return the scenario keys for Go1, after putting its policy file beside its network."""
    scene = public_file("go1/xmls/scene_mjx_feetonly_flat_terrain.xml")
    own = folder / "go1-policy"
    own.mkdir(exist_ok=True)
    for file in (public_file("go1_policy.onnx"), ROOT / "scripts" / "examples" / "go1.toml"):
        shutil.copy(file, own)
    return {"robot.model": str(scene), "controller.name": str(own / "go1.toml")}


def _plain_speed(scene: str, network: Path, duration: float) -> float:
    """Return Go1's speed [m/s] under its policy on the scene's own floor, with nothing of Sealegs."""
    import onnxruntime  # after sealegs, which turns its telemetry off

    model = mujoco.MjModel.from_xml_path(scene)
    session = onnxruntime.InferenceSession(network)
    data = mujoco.MjData(model)
    action = np.zeros(model.nu)
    pose = model.key("home").qpos[7:]
    mujoco.mj_resetDataKeyframe(model, data, model.key("home").id)
    mujoco.mj_forward(model, data)
    while data.time < duration:
        seen = [data.sensor("local_linvel").data, data.sensor("gyro").data, -data.site("imu").xmat[6:]]
        seen += [data.qpos[7:] - pose, data.qvel[6:], action, [0.5, 0.0, 0.0]]
        action = session.run(None, {"obs": np.concatenate(seen, dtype=np.float32)[None]})[0][0]
        data.ctrl = pose + 0.5 * action
        mujoco.mj_step(model, data, round(0.02 / model.opt.timestep))
    return float(data.qpos[0] / data.time)


def go1(folder: Path) -> list[list[str]]:
    keys = go1_keys(folder.parent)

    def run(scenario: str, changes: dict[str, Any]) -> sealegs.Summary:
        return sealegs.simulate(sealegs.load(scenario, keys | changes)).summary

    still = run("sway", {"deck.x.amplitude": 0.0, "gait.steer": False})
    plain = _plain_speed(keys["robot.model"], public_file("go1_policy.onnx"), still.time)
    return [
        ["Speed in plain MuJoCo, for a command of 0.5 [m/s]", f"{plain:.3f}"],
        ["The same on a still deck, without steering [m/s]", f"{still.mean_speed:.3f}"],
        ["`six-axis`", _verdict(run("six-axis", {}))],
        ["`six-axis` on realistic hardware", _verdict(run("six-axis", REAL))],
        ["`six-axis` on ice, with a friction of 0.05", _verdict(run("six-axis", {"deck.friction": 0.05}))],
    ]


FIGURES = [
    Figure("bipeds", [Job(biped, (name,)) for name in BIPEDS], _bipeds),
    Figure("linkages", [Job(biped, (name,)) for name in LINKAGES], _bipeds),
    Figure(
        "digit", [Job(digit_margin, case) for case in itertools.product(KNOWLEDGE, SWAYS)], _digit_margins
    ),
    Figure("go1", [Job(go1)], lambda results: table(["Go1 with its policy", "Result"], results[0])),
]
