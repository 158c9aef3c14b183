"""Turn runs into a job for the rendering process, and run it with the first GL back end that works."""

import math
import os
import pickle
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError, RenderingError, VideoUnavailableError
from sealegs.models.disturbances.channels import has_force_channels, net_force
from sealegs.progress import Progress, stage
from sealegs.simulation.record import Record, in_space
from sealegs.storage import check_output_file, staged
from sealegs.video.canvas import back_ends, no_back_end
from sealegs.video.clip import Clip, Frame, RenderJob, camera_path
from sealegs.video.deck_shape import deck_shape_of
from sealegs.video.water import water_of

DEFAULT_LENGTH = 60.0  # s, counted back from the end

_FORMATS = {".mp4": (30, 960, 54_000), ".gif": (25, 480, 1_500)}  # frame rate, width, most frames
_WIDTHS = range(160, 3841)
_FALL_SHOWN = 1.0  # s


class VideoOptions(NamedTuple):
    start: float | None = None  # s
    end: float | None = None  # s
    speed: float = 1.0  # below one is slow motion
    width: int | None = None  # pixels


def render_runs(
    runs: Sequence[Record], path: Path, options: VideoOptions, titles: Sequence[str] = ()
) -> Path:
    """Render the runs side by side. Raises `VideoUnavailableError` if this machine cannot make a video."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"a video's name must end in .mp4 or .gif, not {path.name!r}")
    frame_rate, width, max_frames = _FORMATS[path.suffix.lower()]
    width = width if options.width is None else options.width
    if width not in _WIDTHS:
        raise InputError(f"a video's width must be {_WIDTHS[0]} to {_WIDTHS[-1]} pixels, not {width}")
    check_output_file(path)
    times = _frame_times(runs, options, frame_rate, max_frames)
    clips = [_clip(run, times, titles[i] if titles else run.scenario.name) for i, run in enumerate(runs)]
    columns = len(runs) if len(runs) <= 3 else math.ceil(math.sqrt(len(runs)))
    size = (width, width * 9 // 16) if len(runs) == 1 else (width // 2, width // 2)
    with staged(path.parent) as scratch, stage("Rendering") as progress:
        even = size[0] // 2 * 2, size[1] // 2 * 2  # as H.264 needs
        job = RenderJob(clips, even, columns, frame_rate, options.speed, str(scratch.absolute() / path.name))
        if not any(_try_back_end(job, back_end, progress) for back_end in back_ends()):
            raise no_back_end()
    return path


def render_if_possible(
    runs: Sequence[Record], path: Path, titles: Sequence[str] = (), options: VideoOptions | None = None
) -> Path | None:
    """Render the runs, or only warn if this machine cannot, since the results stand without their video."""
    if not all(len(run.trajectory["time"]) for run in runs):
        return None
    try:
        return render_runs(runs, path, options or VideoOptions(), titles)
    except VideoUnavailableError as error:
        warnings.warn(f"saved without video: {error}", stacklevel=2)
        return None


def _frame_times(runs: Sequence[Record], options: VideoOptions, frame_rate: int, max_frames: int) -> Array:
    if not all(len(run.trajectory["time"]) for run in runs):
        raise InputError("the run ended before its first physics step, so there is nothing to show")
    if not 0.001 <= options.speed <= 1000:
        raise InputError(f"a video's speed must be 0.001 to 1000, not {options.speed}")
    length = max(run.summary.time for run in runs)
    end = length if options.end is None else min(options.end, length)
    start = max(0.0, end - DEFAULT_LENGTH) if options.start is None else options.start
    if not 0 <= start < end:
        raise InputError(f"nothing lies between {start:g} and {end:g} s; the run lasts {length:g} s")
    if any(not run.summary.walked and run.summary.time == end for run in runs):
        end += _FALL_SHOWN * options.speed
    count = math.ceil((end - start) / options.speed * frame_rate - 1e-9)
    if count > max_frames:
        raise InputError(
            f"that is {count:,} frames, past this format's {max_frames:,}; set a start and an end"
        )
    return start + np.arange(count) * options.speed / frame_rate


def _clip(run: Record, times: Array, title: str) -> Clip:
    channels = in_space(run)
    summary = run.summary
    timestep = run.scenario.physics.timestep
    last = len(channels["time"]) - 1
    rows, order = np.unique(np.minimum(np.round(times / timestep).astype(int), last), return_inverse=True)
    planned = channels["planned_step"] + (0 if run.planar else np.nan)  # in space, it is not along x
    pushes = _pushes(run)
    frames = [
        Frame(
            time=channels["time"][row],
            qpos=channels["qpos"][row],
            deck=channels["deck"][row],
            camera=camera,
            com=channels["com"][row],
            feet=channels["feet"][row],
            foothold_x=channels["feet"][row, channels["stance"][row], 0] + planned[row],
            push=pushes[row],
            steps=int(np.searchsorted(run.steps["time"], channels["time"][row])),
            fallen=row == last and not summary.walked,
        )
        for row, camera in zip(rows, camera_path(channels["com"], timestep, rows), strict=True)
    ]
    assert run.scenario.gait.com_height
    return Clip(
        model_xml=run.model_xml,
        com_height=run.scenario.gait.com_height,
        planar=run.planar,
        lowest=float(channels["feet"][..., 2].min()),
        deck_shape=deck_shape_of(run.scenario),
        water=None if run.planar else water_of(run.scenario),
        title=title,
        fall=f"Fell at {summary.time:.2f} s: {summary.fall_cause}",
        deck_range=np.abs(channels["deck_command"]).max(axis=0),
        frames=[frames[i] for i in order],
    )


def _try_back_end(job: RenderJob, back_end: str, progress: Progress) -> bool:
    """Render in a process of its own, and return whether the back end worked."""
    environment = {name: value for name, value in os.environ.items() if name != "PYOPENGL_PLATFORM"}
    with (
        tempfile.TemporaryDirectory() as scratch,
        tempfile.TemporaryFile() as pickled,
        tempfile.TemporaryFile() as log,
    ):
        pickle.dump(job, pickled)
        pickled.seek(0)
        started = False
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "sealegs.video.worker"],
            stdin=pickled,
            stdout=subprocess.PIPE,
            stderr=log,
            cwd=scratch,  # for MUJOCO_LOG.TXT
            env=environment | {"MUJOCO_GL": back_end},
        ) as worker:
            try:
                for line in worker.stdout or ():
                    if line.strip().isdigit():
                        started = True
                        progress(int(line) / len(job.clips[0].frames))
            except BaseException:
                worker.kill()
                raise
        if started and worker.returncode:
            log.seek(0)
            lines = log.read().decode(errors="replace").strip().splitlines()
            raise RenderingError(f"rendering failed: {lines[-1] if lines else f'status {worker.returncode}'}")
    return started


def _pushes(run: Record) -> Array:
    """Return the disturbances' force on the trunk at each physics step [N]."""
    controls = run.trajectory["ctrl"]
    try:
        spec = mujoco.MjSpec.from_string(run.model_xml)
        return (
            net_force(spec.compile(), controls) if has_force_channels(spec) else np.zeros((len(controls), 3))
        )
    except ValueError as error:
        raise InputError(f"the run's model.xml is damaged: {error}") from None
