"""Download published robots and policies. They are other people's files, so the user's own installer fetches
them."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sealegs.errors import InputError, choices
from sealegs.progress import Progress, stage
from sealegs.storage import cache_home, reporting_failure

CREDIT = "from amazon-far/holosoma, under the Apache License 2.0"

_MANIFEST = "sizes.json"
_KEPT_SUFFIXES = (".xml", ".urdf", ".stl", ".obj", ".onnx")


class Wheel(NamedTuple):
    requirement: str
    sha256: str
    size: float  # bytes, packed and unpacked together
    folder: str  # the one in the wheel that holds a robot's files


WHEELS = (
    Wheel(
        "holosoma==0.0.3",
        "1c007c27dbf130c04533af6052649d88da32eaa9b54e69c6d39009e979a2312f",
        149e6,
        "holosoma/data/robots/{}",
    ),
    Wheel(
        "holosoma-inference==0.1.3",
        "3c11fd4595bc82921d4c44f77357667828761548c1ce74782ea77937b2ab0ef7",
        19e6,
        "holosoma_inference/models/loco/{}_29dof",
    ),
)
MODELS = {"g1": "scenes/scene_g1_29dof_wbt_plane.xml", "t1": "t1_29dof.xml"}  # each download's robot


def folder_of(name: str) -> Path:
    return Path(os.environ.get("SEALEGS_DOWNLOADS") or cache_home() / "downloads").absolute() / name


def is_downloaded(name: str) -> bool:
    """Return whether every file of a download is there, at its size."""
    folder = folder_of(name)
    try:
        sizes = json.loads((folder / _MANIFEST).read_bytes())
        return all((folder / file).stat().st_size == size for file, size in sizes.items())
    except (OSError, ValueError, AttributeError):
        return False


def downloaded(name: str, file: str) -> Path:
    if not is_downloaded(name):
        state = "is damaged" if folder_of(name).exists() else "has not been downloaded"
        raise InputError(f"{name} {state}; run: sealegs download {name}")
    return folder_of(name) / file


def download(names: Sequence[str]) -> None:
    """Download these robots, unless they are complete already. Each folder appears whole or not at all."""
    for name in names:
        if name not in MODELS:
            raise InputError(f"there is no download {name!r}; {choices(name, MODELS)}")
    missing = [name for name in dict.fromkeys(names) if not is_downloaded(name)]
    if not missing:
        return
    home = folder_of(missing[0]).parent
    with reporting_failure("write to", home):
        home.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=home) as temporary:
            scratch = Path(temporary)
            with stage(f"Downloading {' and '.join(missing)}") as progress:
                _install(scratch, progress)
            for name in missing:
                _gather(name, scratch / "site", scratch / name)
            for name in missing:
                if not is_downloaded(name):  # another process may have been quicker
                    shutil.rmtree(folder_of(name), ignore_errors=True)
                    (scratch / name).rename(folder_of(name))


def _install(scratch: Path, progress: Progress) -> None:
    """Unpack the wheels, without their dependencies. The installer checks the hashes, and runs none of their
    code."""
    requirements = scratch / "requirements.txt"
    requirements.write_text(
        "".join(f"{wheel.requirement} --hash=sha256:{wheel.sha256}\n" for wheel in WHEELS)
    )
    if importlib.util.find_spec("pip"):
        command = [sys.executable, "-m", "pip", "install"]
        command += ["--no-compile", "--no-input", "--disable-pip-version-check"]
    elif uv := shutil.which("uv"):
        command = [uv, "pip", "install", "--python", sys.executable]
    else:
        raise InputError("downloading needs pip or uv, and neither is installed")
    command += ["--quiet", "--no-deps", "--only-binary", ":all:", "--require-hashes", "-r", str(requirements)]
    command += ["--target", str(scratch / "site")]
    environment = os.environ | {"TMPDIR": str(scratch), "PIP_USER": "false"}
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment
        ) as installer,
    ):
        try:
            while installer.poll() is None:
                progress(min(0.99, _size(scratch) / sum(wheel.size for wheel in WHEELS)))
                time.sleep(0.2)
        finally:
            installer.kill()
        log.seek(0)
        output = log.read().decode(errors="replace")
    if installer.returncode:
        lines = [line for line in output.splitlines() if line.strip()] or [f"status {installer.returncode}"]
        corrupt = "do not match the hashes" in output.lower() or "hash mismatch" in output.lower()
        raise InputError(f"the download failed: {'a file has the wrong SHA-256' if corrupt else lines[-1]}")


def _size(folder: Path) -> int:
    try:
        return sum(path.stat().st_size for path in folder.rglob("*"))
    except OSError:  # the installer moved a file
        return 0


def _gather(name: str, site: Path, folder: Path) -> None:
    """Copy out a robot's models, meshes and weights, and the packages' metadata, which states their
    licence."""
    files = {Path(f"LICENSE-{path.parent.stem}.txt"): path for path in site.glob("*.dist-info/METADATA")}
    for source in (site / wheel.folder.format(name) for wheel in WHEELS):
        files |= {
            path.relative_to(source): path
            for path in source.rglob("*")
            if path.suffix.lower() in _KEPT_SUFFIXES
        }
    for file, path in files.items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / file)
    (folder / _MANIFEST).write_text(
        json.dumps({file.as_posix(): path.stat().st_size for file, path in files.items()})
    )
