"""The README's animations, and what the tutorial's commands print and draw."""

import contextlib
import functools
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import sealegs
from figures.figure import IMAGES, ROOT, Figure, Job, public_file

CLIPS = {
    "ship": ("ship-rough", 10.0, "The paper's planar walker on a deck that sways, heaves and pitches"),
    "humanoid": ("workboat", 12.0, "A humanoid walks on a workboat"),
}
SECONDS = 3.4
WIDTH = 400


def clip(folder: Path, name: str) -> str:
    scenario, start, _ = CLIPS[name]
    folder.mkdir(exist_ok=True)
    run = sealegs.simulate(sealegs.load(scenario, {"duration": 20.0}))
    run.render(folder / f"{name}.gif", start=start, end=start + SECONDS, width=WIDTH)
    return str(folder / f"{name}.gif")


def _clips(files: list[str]) -> str:
    for file in files:
        shutil.copy(file, IMAGES)
    tags = (f'<img src="docs/images/{name}.gif" width="49%" alt="{own[2]}">' for name, own in CLIPS.items())
    return "\n".join(["<p>", *tags, "</p>"])


def tutorial(folder: Path) -> dict[str, str]:
    """Run the tutorial's commands up to its first trial, and return what each printed."""
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    printed = {"folder": str(folder)}
    shutil.copytree(public_file("unitree_rl_mjlab/params").parent, folder / "walking", dirs_exist_ok=True)
    shutil.copy(public_file("hindcast_1995.csv"), folder)
    (folder / "mine.toml").write_text(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[0], encoding="utf-8")
    with contextlib.chdir(folder):
        for line in re.findall(r"^sealegs (.*)", page, re.MULTILINE):
            words = shlex.split(line, comments=True)
            if "trial" not in printed:
                command = [sys.executable, "-m", "sealegs", *words, *["--jobs", "1"] * (words[0] == "trial")]
                printed[words[0]] = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return printed


def _picture(source: str, name: str, words: str, results: list[dict[str, str]]) -> str:
    shutil.copy(Path(results[0]["folder"], source), IMAGES / name)
    return f"![{words}](images/{name})"


def _printed(command: str, results: list[dict[str, str]]) -> str:
    lines = results[0][command].rstrip().splitlines()
    text = "\n".join(line if line.startswith(" ") else textwrap.fill(line, 110) for line in lines)
    return f"```text\n{text}\n```"


FIGURES = [
    Figure("clips", [Job(clip, (name,)) for name in CLIPS], _clips),
    Figure("tutorial-check", [Job(tutorial)], functools.partial(_printed, "check")),
    Figure(
        "tutorial-raos",
        [Job(tutorial)],
        functools.partial(_picture, "runs/ship.png", "raos.png", "How far the ship moves in a wave of 1 m"),
    ),
    Figure("tutorial-trial", [Job(tutorial)], functools.partial(_printed, "trial")),
    Figure(
        "tutorial-limits",
        [Job(tutorial)],
        functools.partial(_picture, "runs/mine/limits.png", "trial.png", "The limit, over the site's seas"),
    ),
]
