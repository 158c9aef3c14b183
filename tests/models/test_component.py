"""A component is one new file, as the examples in docs/architecture.md show."""

import hashlib
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from sealegs.fields import Table
from sealegs.models.component import Component, with_keys_of

PROGRAM = """
import importlib
import numpy as np

for kind in ("actuators", "sensors", "disturbances"):
    importlib.import_module(f"sealegs.models.{kind}").__path__.append(kind)

import sealegs
from sensed_runs import shown

walk = lambda keys: sealegs.simulate(sealegs.load("case-a", {"duration": 0.5} | keys)).trajectory
np.savez(
    "results.npz",
    plain=walk({})["torque"],
    deadband=walk({"robot.toy_deadband": 2.0})["torque"],
    angles=shown("case-a", {"duration": 0.05, "sensors.toy_encoder_step": 0.01})[1]["qpos"][:, 3:7],
    **walk({"toy_tether_stiffness": 20.0, "pushes.0.force": 7.0, "pushes.0.time": 0.1}),
)
"""


def test_the_manuals_examples_act_as_soon_as_their_files_are_there(root, walk):
    page = (root / "docs/architecture.md").read_text(encoding="utf-8")
    page = re.sub(r"deadband|encoder_step|tether", r"toy_\g<0>", page)  # a reader may have added them
    examples = re.findall(r'```python\n(""".*?)```', page, re.DOTALL)
    for kind, source in zip(("actuators", "sensors", "disturbances"), examples, strict=True):
        Path(kind).mkdir()
        name = hashlib.sha256(source.encode()).hexdigest()[:8]  # so that no older kernel is in the cache
        Path(kind, f"example_{name}.py").write_text(source, encoding="utf-8")
    setup = f"import sys; sys.path.append({str(root / 'tests/support')!r})\n"
    subprocess.run([sys.executable, "-c", setup + PROGRAM], check=True)
    results = np.load("results.npz")

    assert np.array_equal(results["plain"], walk("case-a", {"duration": 0.5}).trajectory["torque"])
    small = {name: (results[name] != 0) & (np.abs(results[name]) < 2) for name in ("plain", "deadband")}
    assert small["plain"].any()
    assert not small["deadband"].any()
    assert results["angles"] == pytest.approx(results["angles"].round(2), abs=1e-12)
    push, tether = results["ctrl"][:, -2:].T
    assert push.sum() / 1000 == pytest.approx(0.7)
    # The trunk's centre of mass is within a centimetre of the whole robot's.
    assert tether[1:] / -20 == pytest.approx(results["com"][:-1, 0], abs=0.01)
    assert tether.min() < -2


def test_two_components_cannot_own_one_key():
    class First(Component):
        class Keys(Table):
            gain: float = 0.0

    class Second(Component):
        class Keys(Table):
            gain: float = 1.0

    with pytest.raises(TypeError, match=r"'gain' is a key of .*First.Keys and .*Second.Keys"):
        with_keys_of(First, Second)(Table)


def test_a_component_that_derives_from_another_is_refused_and_not_ignored():
    class Kind(Component):
        __module__ = "sealegs.models.actuators.kind"

    class Parent(Kind):
        pass

    class Child(Parent):
        pass

    with pytest.raises(TypeError, match="Child must derive from Kind"):
        Kind.classes()
