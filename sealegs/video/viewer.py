"""Play an episode live in MuJoCo's interactive viewer."""

import sys
import threading
import time
import warnings
from collections.abc import Iterator
from typing import Any

from sealegs.assembly.experiment import Experiment
from sealegs.errors import VideoUnavailableError
from sealegs.models.deck.kinematics import Z
from sealegs.models.deck.trajectory import POSITION
from sealegs.simulation.episode import Episode
from sealegs.simulation.metrics import summarize
from sealegs.simulation.summary import Summary
from sealegs.video import scenery
from sealegs.video.deck_shape import deck_shape_of

_FRAME_PERIOD = 1 / 60  # s
_PAUSE = 1.5  # s between episodes
_CAMERA_LAG = 0.5  # s


def view_live(experiment: Experiment, speed: float, once: bool) -> Iterator[Summary]:
    """Yield each episode's summary, until the window is closed."""
    episode = Episode(experiment, record=True)
    paused = threading.Event()

    for reached in episode.calls():  # compile now, so that the window never stands frozen
        if reached > 0:
            break

    def on_key(key: int) -> None:
        if key == ord(" "):
            (paused.clear if paused.is_set() else paused.set)()

    threads = set(threading.enumerate())
    try:
        with _open_window(episode, on_key) as window:
            while window.is_running():
                if _play(episode, window, speed, paused):
                    yield summarize(episode)
                    if once:
                        return
                    time.sleep(_PAUSE)
    finally:
        for thread in set(threading.enumerate()) - threads:
            thread.join(timeout=5)  # leaving while the window's thread still draws crashes the driver


def _open_window(episode: Episode, on_key: Any) -> Any:
    with warnings.catch_warnings(action="ignore"):
        try:
            import glfw
            from mujoco import viewer

            usable = glfw.init()
        except ImportError:
            usable = False
    if not usable:
        raise VideoUnavailableError("the viewer needs a display; without one, `sealegs run` saves a video")
    try:
        return viewer.launch_passive(
            episode.model, episode.data, key_callback=on_key, show_left_ui=False, show_right_ui=False
        )
    except RuntimeError as error:
        advice = "; run: mjpython -m sealegs view SCENARIO" if sys.platform == "darwin" else ""
        raise VideoUnavailableError(f"the viewer cannot open: {error}{advice}") from None


def _play(episode: Episode, window: Any, speed: float, paused: threading.Event) -> bool:
    """Play one episode. Return whether it ended by itself, and not by the window's closing or a reset."""
    experiment = episode.experiment
    centre = None
    calls = episode.calls()
    shown = 0.0
    with window.lock():
        if next(calls, None) is None:
            return True
        lowest = experiment.deck_trajectory.values[Z, POSITION].min()
        layout = scenery.lay_out(
            episode.model,
            experiment.robot.base.planar,
            experiment.com_height,
            lowest,
            deck_shape_of(experiment.scenario),
        )
    now = episode.loop.judge.now
    while window.is_running():
        begun = time.monotonic()
        if not paused.is_set():
            shown += _FRAME_PERIOD * speed
            with window.lock():
                if episode.data.time < shown and not any(reached >= shown for reached in calls):
                    return True
        with window.lock():
            if centre is None:
                centre = now.com.copy()
                scenery.aim_camera(window.cam, layout, centre)
            moved = (now.com - centre) * min(1.0, _FRAME_PERIOD * speed / _CAMERA_LAG)
            centre += moved
            window.cam.lookat[:] += moved
            window.user_scn.ngeom = 0
            scenery.draw_surroundings(window.user_scn, layout, now.deck, centre, window.cam)
            scenery.draw_foothold(
                window.user_scn, layout, now.deck, now.feet[now.stance, 0] + now.planned_step
            )
        before = episode.data.time
        window.sync()
        if episode.data.time < before:
            break
        time.sleep(max(0.0, begun + _FRAME_PERIOD - time.monotonic()))
    return False
