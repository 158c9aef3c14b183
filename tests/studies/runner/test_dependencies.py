"""Saved episodes belong to the files that made them."""

import json
from pathlib import Path

import pytest
from networks import network

import sealegs

CONTROLLER = """
import importlib
from pathlib import Path

from pack import near

NETWORK = Path(__file__).parent / "models" / "net.onnx"

def Mine(setup):
    import late

    gain = near.far.GAIN + late.GAIN + importlib.import_module("com" + "puted").GAIN
    gain += float(Path(__file__).with_name("gain.txt").read_text())
    with open(Path(__file__).with_name("log.txt"), "a+") as log:
        log.write("another episode")

    def control(model, data):
        data.ctrl[0] = gain
        if gain < 0:
            import unreached

    return control
"""
FILES = {
    "pack/__init__.py": "",
    "pack/near.py": "from . import far",
    "pack/far.py": "GAIN = 1",
    "late.py": "GAIN = 1",
    "computed.py": "GAIN = 1",
    "unreached.py": "",
    "gain.txt": "1",
    "models/net.onnx": "",
}
SWEEP = (
    "sweep case-a --set duration=0.01 --set controller.name=a/mine.py:Mine --vary seed=0,1 --jobs 1 --out o"
)


def write(folder, changes=()):
    for name, text in (FILES | {"mine.py": CONTROLLER, "other.py": ""} | dict(changes)).items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(text)


def test_an_edit_to_anything_that_an_episode_used_is_refused_by_name_and_loses_nothing(cli):
    write("a")
    assert cli(SWEEP).status == 0
    rows = Path("o/results.csv").read_bytes()
    saved = json.loads(Path("o/campaign.json").read_text())["dependencies"]
    assert sorted(saved) == sorted(str(Path("a", name).absolute()) for name in FILES)
    for name, text in FILES.items():
        write("a", {name: f"{text}\n"})
        assert cli(SWEEP).refused(f"{Path(name).name} changed since")
    write("a", {"other.py": "unused = True"})
    assert cli(SWEEP).status == 0
    assert Path("o/results.csv").read_bytes() == rows


def test_each_controller_gets_the_modules_beside_it_as_they_now_are(walk):
    write("a")
    write("b", {"late.py": "GAIN = 20", "pack/far.py": "GAIN = 30"})
    names = ["a/mine.py:Mine", "b/mine.py:Mine", "a/mine.py:Mine"]
    scenario = sealegs.load("case-a", {"duration": 0.01})
    swept = sealegs.sweep(scenario, {"controller.name": names}, "o", jobs=1, report=False)
    assert swept.results["torque_max"].tolist() == [4, 52, 4]
    assert [walk(scenario, {"controller.name": name}).summary.torque_max for name in names] == [4, 52, 4]
    write("a", {"late.py": "GAIN = 100"})
    assert walk(scenario, {"controller.name": names[0]}).summary.torque_max == 103


@pytest.mark.parametrize("name", ["computed.py", "gain.txt"])
def test_a_missing_file_stops_a_sweep_and_is_no_fall(cli, name):
    write("a")
    Path("a", name).unlink()
    result = cli(SWEEP)
    assert (result.status, name.removesuffix(".py") in result.err) == (3, True)
    assert len(Path("o/results.csv").read_text().splitlines()) == 1


def sweep_of(body, head=""):
    """Write a controller whose factory runs these lines."""
    Path("a").mkdir(exist_ok=True)
    lines = "".join(f"    {line}\n" for line in body)
    head = f"import os, sys, numpy, pathlib\nHERE = pathlib.Path(__file__).parent\n{head}\n"
    Path("a/mine.py").write_text(f"{head}def Mine(setup):\n{lines}    return lambda model, data: None")
    return SWEEP


def test_what_a_controller_chooses_maps_or_misses_is_followed_and_its_own_state_is_not(cli):
    line = sweep_of([
        "max(HERE.glob('ckpt_*')).read_text(), numpy.memmap(HERE / 'map.bin')",
        "(HERE / 'best.txt').resolve().read_text()",
        "(HERE / 'new').write_text((HERE / 'state').read_text() + '1')",
        "os.replace(HERE / 'new', HERE / 'state')",
        "try: open(HERE / 'override.json')",
        "except FileNotFoundError: pass",
    ])  # fmt: skip
    for name in ("ckpt_1", "map.bin", "state", "first", "second"):
        Path("a", name).write_text(name)
    Path("a/best.txt").symlink_to("first")
    assert (cli(line).status, cli(line).status, Path("a/state").read_text()) == (0, 0, "state11")
    for name in ("ckpt_2", "map.bin", "override.json"):
        Path("a", name).write_text("other")
    Path("a/best.txt").unlink()
    Path("a/best.txt").symlink_to("second")
    assert cli(line).refused("ckpt_*", "map.bin", "override.json", "best.txt")


def test_a_network_that_a_library_misses_is_no_fall_but_a_bug_is(cli):
    missing = cli(sweep_of(["onnxruntime.InferenceSession(str(HERE / 'absent.onnx'))"], "import onnxruntime"))
    assert (missing.status, "absent.onnx" in missing.err) == (3, True)
    network(path="a/absent.onnx")
    assert cli(SWEEP).status == 0
    bug = cli(sweep_of(["try: open('absent')", "except FileNotFoundError: 1 / 0"]) + "2")
    assert (bug.status, "ZeroDivisionError" in bug.err) == (0, True)


def test_a_controller_that_adds_to_pythons_path_lends_no_module_to_another():
    for gain, folder in enumerate("ab", 1):
        code = "import os, sys\nsys.path.append(os.path.dirname(__file__) + '/lib')\nimport gains\n"
        code += "def Mine(setup):\n    return lambda model, data: data.ctrl.put(0, gains.GAIN)"
        write(folder, {"mine.py": code, "lib/gains.py": f"GAIN = {gain}"})
    names = ["a/mine.py:Mine", "b/mine.py:Mine", "a/mine.py:Mine"]
    swept = sealegs.sweep(
        sealegs.load("case-a", {"duration": 0.01}), {"controller.name": names}, "o", jobs=1, report=False
    )
    assert swept.results["torque_max"].tolist() == [1, 2, 1]


def test_a_controllers_numbered_logs_and_saved_models_do_not_stop_it(cli):
    body = ["(HERE / f'run_{COUNT}.txt').write_text('')", "(HERE / 'trace.xml').write_text(str(os.times()))"]
    line = sweep_of(body, "COUNT = len(list(HERE.glob('run_*')))")
    assert [cli(f"{line}{folder}").status for folder in "122"] == [0, 0, 0]
