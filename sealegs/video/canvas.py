"""Off-screen pictures of a MuJoCo scene, from the first GL back end that works."""

import importlib
import os
import sys
import warnings
from typing import Any

import mujoco
import numpy as np

from sealegs.errors import VideoUnavailableError

_BACK_ENDS = {"linux": ("egl", "osmesa", "glfw"), "darwin": ("cgl", "glfw")}
_ADVICE = (
    "install EGL or OSMesa (on Debian or Ubuntu: apt install libegl1 libgl1-mesa-dri libopengl0)"
    if sys.platform == "linux"
    else "install a graphics driver with OpenGL"
)
_MAX_GEOMS = 10_000


def back_ends() -> tuple[str, ...]:
    chosen = os.environ.get("MUJOCO_GL")
    return (chosen,) if chosen else _BACK_ENDS.get(sys.platform, ("glfw",))


def no_back_end() -> VideoUnavailableError:
    chosen = os.environ.get("MUJOCO_GL")
    tried = f"MUJOCO_GL={chosen} does not work here; unset it, or" if chosen else "no GL back end works;"
    return VideoUnavailableError(f"{tried} {_ADVICE}")


class Canvas:
    """A GL context, and the scene that it draws."""

    def __init__(self, model: mujoco.MjModel, size: tuple[int, int]) -> None:
        self.size = size
        model.vis.global_.offwidth, model.vis.global_.offheight = size
        self.scene = mujoco.MjvScene(model, _MAX_GEOMS)
        for name in back_ends():
            try:
                with warnings.catch_warnings(action="ignore"):
                    self._gl: Any = importlib.import_module(f"mujoco.{name}").GLContext(*size)
                    self._gl.make_current()
                self._context = mujoco.MjrContext(model, mujoco.mjtFontScale.mjFONTSCALE_100)
                break
            except Exception:  # each back end fails in its own way
                continue
        else:
            raise no_back_end()
        mujoco.mjr_setBuffer(mujoco.mjtFramebuffer.mjFB_OFFSCREEN, self._context)

    def upload(self, model: mujoco.MjModel, field: int, texture: int) -> None:
        """Send a changed height field and texture to the GPU."""
        self._gl.make_current()
        mujoco.mjr_uploadHField(model, self._context, field)
        mujoco.mjr_uploadTexture(model, self._context, texture)

    def picture(self) -> np.ndarray:
        self._gl.make_current()
        area = mujoco.MjrRect(0, 0, *self.size)
        pixels = np.empty((*self.size[::-1], 3), np.uint8)
        mujoco.mjr_render(area, self.scene, self._context)
        mujoco.mjr_readPixels(pixels, None, area, self._context)
        return pixels[::-1].copy()

    def close(self) -> None:
        self._gl.make_current()
        self._context.free()
        self._gl.free()
