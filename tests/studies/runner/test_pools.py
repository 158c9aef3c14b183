import os
import subprocess
import sys
import tomllib
from pathlib import Path


def test_a_sweep_of_python_code_exits_with_no_pgrep_and_only_the_required_packages(root):
    """The extras bring psutil along, so it is hidden unless Sealegs itself requires it."""
    required = tomllib.loads((root / "pyproject.toml").read_text())["project"]["dependencies"]
    if not any(entry.startswith("psutil") for entry in required):
        Path("psutil.py").write_text("raise ImportError")
    Path("idle.py").write_text("def make(setup):\n    return lambda model, data: None\n")
    line = (
        "sweep case-a --set controller.name=idle.py:make --set duration=0.05 --vary seed=0 --jobs 1 --out o"
    )
    result = subprocess.run(
        [sys.executable, "-m", "sealegs", *line.split()],
        env=os.environ | {"PATH": str(Path.cwd())},
        capture_output=True,
        text=True,
        timeout=600,  # s, enough to compile
    )
    assert (result.returncode, "Traceback" in result.stderr) == (0, False), result.stderr
