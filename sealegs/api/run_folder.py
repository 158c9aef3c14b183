"""Save a run as a folder, and open it again."""

import csv
import dataclasses
import zlib
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from sealegs.api.folders import REPORT, VIDEO, save_report
from sealegs.arrays import Channels
from sealegs.errors import InputError
from sealegs.scenarios.loader import load, to_toml
from sealegs.scenarios.schema import FORMAT_VERSION
from sealegs.simulation.record import Record
from sealegs.simulation.summary import KEYS_OF_FORMAT, Summary
from sealegs.storage import check_output_folder, csv_line, read_index, staged, to_json, write_text
from sealegs.video.render import render_if_possible

INDEX = "summary.json"

_BAD_VALUES = (ValueError, LookupError, TypeError, ArithmeticError)
_DAMAGE = (*_BAD_VALUES, OSError, EOFError, csv.Error, BadZipFile, zlib.error)
_STEP_TYPES = {"step": int, "foot": str}  # the other columns are floats


def summary_record(run: Record) -> dict[str, Any]:
    """Return the content of summary.json."""
    head = {"format_version": FORMAT_VERSION, "versions": run.versions, "name": run.scenario.name}
    sources = {"notes": list(run.notes), "recordings": run.recordings, "vessel": run.vessel}
    return head | dataclasses.asdict(run.summary) | sources


def save_run(run: Record, folder: Path, video: bool) -> Path:
    """Write a run's folder, and return its report's path.

    The numbers are in place before the slow video is begun, so interrupting that loses nothing.
    """
    check_output_folder(folder, INDEX)
    with staged(folder, last=INDEX, outdated=[VIDEO]) as stage:
        write_text(stage / "scenario.toml", to_toml(run.scenario))
        write_text(stage / "model.xml", run.model_xml)
        np.savez(stage / "trajectory.npz", allow_pickle=False, **run.trajectory)
        rows = zip(*(column.tolist() for column in run.steps.values()), strict=True)
        write_text(stage / "steps.csv", "".join(map(csv_line, [run.steps, *rows])))
        write_text(stage / INDEX, to_json(summary_record(run)))
        write_text(stage / REPORT, _report(run, None))
    if video and render_if_possible([run], folder / VIDEO):
        embed_video(run, folder)
    return folder / REPORT


def embed_video(run: Record, folder: Path) -> None:
    """Rewrite the report with the folder's video in it."""
    save_report(folder, _report(run, folder / VIDEO))


def _report(run: Record, video: Path | None) -> str:
    from sealegs.report.pages.run import run_page

    return run_page(run, video)


def read_run(folder: Path) -> Record:
    index = read_index(folder / INDEX, "run", FORMAT_VERSION)
    scenario = load(folder / "scenario.toml")
    name = INDEX
    try:
        summary = Summary(**{key: index[key] for key in KEYS_OF_FORMAT[index["format_version"]]})
        notes = tuple(map(str, index.get("notes", ())))
        ticks = round(summary.time / scenario.physics.timestep)
        name = "model.xml"
        model_xml = (folder / name).read_text(encoding="utf-8")
        name = "steps.csv"
        steps = _read_steps(folder / name)
        _expect(len(steps["step"]) == summary.steps)
        name = "trajectory.npz"
        with np.load(folder / name, allow_pickle=False) as saved:
            channels = dict(saved)
        _expect(all(len(channels[key]) == ticks for key in ("time", "qpos", "qvel", "ctrl")))
    except FileNotFoundError:
        raise InputError(f"{folder} is not a whole run: it has no {name}") from None
    except _DAMAGE:
        raise InputError(f"{folder / name} is damaged, or belongs to another run") from None
    sources = index.get("recordings", {}), index.get("vessel", {})
    return Record(scenario, summary, steps, channels, model_xml, index["versions"], notes, *sources)


def _expect(consistent: bool) -> None:
    if not consistent:
        raise ValueError


def _read_steps(path: Path) -> Channels:
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = filter(None, csv.reader(file))
    _expect(all(len(row) == len(header) for row in rows))
    return {
        name: np.array([row[i] or "nan" for row in rows], dtype=str).astype(_STEP_TYPES.get(name, float))
        for i, name in enumerate(header)
    }
