import re
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("script", "says"),
    [
        ("paper_cases.py", r"(.*: walked, last step off by \d\.\d mm.*\n){4}"),
        ("examples/own_loop.py", r"2\.\d m along and 0.81 m up"),
        ("examples/my_robot.py", r"walked at 0.5\d m/s.*\nIt survives \d{3,4} N"),
        ("examples/my_recording.py", r"walked on 0.75 m of sway"),
        ("examples/my_policy.py", r"walked at 0.[45]\d m/s"),
    ],
)
def test_script_runs_and_says_what_it_found(root, capsys, script, says):
    runpy.run_path(str(root / "scripts" / script), run_name="__main__")
    assert re.search(says, capsys.readouterr().out)


def test_help_imports_nothing_heavy():
    program = "import sys, sealegs.cli; print({'numpy', 'mujoco', 'numba', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_the_wheel_holds_one_package_that_runs_outside_the_checkout(root):
    shutil.copytree(
        root, "source", ignore=shutil.ignore_patterns(".*", "runs", "build", "*.egg-info", "__pycache__")
    )
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "source"],
        check=True,
        capture_output=True,
    )
    zipfile.ZipFile(next(Path("source/dist").glob("*.whl"))).extractall("site")
    assert [path.name for path in Path("site").iterdir() if path.suffix != ".dist-info"] == ["sealegs"]
    for folder, installed in [
        ("sealegs", ""),
        *((name, name) for name in ("models", "planners", "controllers", "scenarios")),
    ]:
        for path in Path("source", folder).rglob("*.*"):
            assert Path("site/sealegs", installed, path.relative_to(Path("source", folder))).exists()
    program = "import sealegs.assembly.experiment as t; print(t.__file__); "
    program += "from sealegs.cli import main; main(['plan', 'case-a'])"
    output = subprocess.check_output([sys.executable, "-c", program], cwd="site", text=True)
    assert str(Path("site").absolute()) in output
    assert "0.6900" in output
