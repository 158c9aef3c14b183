"""Render an environment's episode as it runs, in the style of the videos."""

import mujoco
import numpy as np

from sealegs.simulation.episode import Episode
from sealegs.video.camera import Camera
from sealegs.video.clip import Clip, Frame
from sealegs.video.deck_shape import deck_shape_of

_SIZE = 640, 360


class LiveRenderer:
    def __init__(self) -> None:
        self._camera: Camera | None = None

    def render(self, episode: Episode) -> np.ndarray:
        experiment = episode.experiment
        data = mujoco.MjData(episode.model)
        now = episode.loop.judge.now
        xml = experiment.plant(looks=True).xml
        if self._camera is None or self._camera.clip.model_xml != xml:
            self.close()
            clip = Clip(
                model_xml=xml,
                com_height=experiment.com_height,
                planar=experiment.robot.base.planar,
                lowest=-experiment.com_height,
                deck_shape=deck_shape_of(experiment.scenario),
            )
            self._camera = Camera(clip, _SIZE)
        data.qpos = episode.data.qpos
        mujoco.mj_kinematics(episode.model, data)
        mujoco.mj_comPos(episode.model, data)
        com = data.subtree_com[1]
        frame = Frame(episode.time, data.qpos, now.deck, com, com, now.feet, np.nan, np.zeros(3), 0, False)
        return self._camera.render(frame)

    def close(self) -> None:
        if self._camera is not None:
            self._camera.canvas.close()
        self._camera = None
