"""Draw a robot on its deck."""

import mujoco
import numpy as np

from sealegs.video import scenery
from sealegs.video.canvas import Canvas
from sealegs.video.clip import Clip, Frame
from sealegs.video.water import SeaSurface


class Camera:
    """Draws one clip. It poses a model of its own, so it plays no part in the physics."""

    def __init__(self, clip: Clip, size: tuple[int, int]) -> None:
        self.clip = clip
        spec = mujoco.MjSpec.from_string(clip.model_xml)
        self.sea = SeaSurface(clip.water, spec) if clip.water else None
        self.model = spec.compile()
        self.model.vis.quality.shadowsize = 0
        self.model.vis.quality.offsamples = 4
        self.model.vis.quality.numquads = 1
        self.model.vis.quality.numstacks = 8
        self.layout = scenery.lay_out(
            self.model, clip.planar, clip.com_height, None if clip.water else clip.lowest, clip.deck_shape
        )
        self.data = mujoco.MjData(self.model)
        self.view = mujoco.MjvCamera()
        self.canvas = Canvas(self.model, size)

    def render(self, frame: Frame) -> np.ndarray:
        layout = self.layout
        scene = self.canvas.scene
        self.data.qpos = frame.qpos
        mujoco.mj_kinematics(self.model, self.data)
        mujoco.mj_comPos(self.model, self.data)
        mujoco.mj_camlight(self.model, self.data)
        if self.sea:
            self.sea.move(self.data, self.canvas, frame.camera, frame.time)
        scenery.aim_camera(self.view, layout, frame.camera)
        mujoco.mjv_updateScene(
            self.model, self.data, mujoco.MjvOption(), None, self.view, mujoco.mjtCatBit.mjCAT_ALL, scene
        )
        scenery.draw_surroundings(scene, layout, frame.deck, frame.camera, self.view)
        for foot in frame.feet:
            scenery.draw_shadow(scene, layout, frame.deck, foot)
        scenery.draw_foothold(scene, layout, frame.deck, frame.foothold_x)
        scenery.draw_push(scene, layout, frame.com, frame.push)
        return self.canvas.picture()
