"""The rendering process. It reads a pickled `Film`, and prints a line once GL works and after each frame."""

import pickle
import sys
from collections.abc import Iterator

import imageio.v2 as imageio
import mujoco
import numpy as np
from PIL import Image

from sealegs.storage import SIGNATURE
from sealegs.video import scenery
from sealegs.video.clip import Clip, Film, Frame
from sealegs.video.overlay import annotate

_DIVIDER = 40  # grey level of the line between clips


class Camera:
    """Draws one clip. It poses a model of its own, so it plays no part in the physics."""

    def __init__(self, clip: Clip, film: Film) -> None:
        self.clip, self.speed = clip, film.speed
        self.model = mujoco.MjModel.from_xml_string(clip.model_xml)
        self.model.vis.global_.offwidth, self.model.vis.global_.offheight = film.size
        self.model.vis.quality.shadowsize, self.model.vis.quality.offsamples = 0, 4
        self.model.vis.quality.numquads, self.model.vis.quality.numstacks = 1, 8
        self.setting = scenery.make_setting(self.model, clip.planar, clip.com_height, clip.lowest)
        self.data, self.view = mujoco.MjData(self.model), mujoco.MjvCamera()
        self.renderer = mujoco.Renderer(self.model, film.size[1], film.size[0])
        self._latest: tuple[Frame, np.ndarray] | None = None

    def shoot(self, frame: Frame) -> np.ndarray:
        if self._latest is None or self._latest[0] is not frame:
            self._latest = frame, annotate(self._render(frame), self.clip, frame, self.speed)
        return self._latest[1]

    def _render(self, frame: Frame) -> np.ndarray:
        setting, scene = self.setting, self.renderer.scene
        self.data.qpos = frame.qpos
        mujoco.mj_kinematics(self.model, self.data)
        mujoco.mj_comPos(self.model, self.data)
        mujoco.mj_camlight(self.model, self.data)
        scenery.aim_camera(self.view, setting, frame.camera)
        self.renderer.update_scene(self.data, self.view)
        scenery.draw_surroundings(scene, setting, frame.deck, frame.camera, self.view)
        for foot in frame.feet:
            scenery.draw_shadow(scene, setting, frame.deck, foot)
        scenery.draw_foothold(scene, setting, frame.deck, frame.foothold_x)
        scenery.draw_push(scene, setting, frame.com, frame.push)
        return np.asarray(self.renderer.render())


def _pictures(film: Film, cameras: list[Camera]) -> Iterator[np.ndarray]:
    (width, height), rows = film.size, -(-len(cameras) // film.columns)
    for index in range(len(film.clips[0].frames)):
        picture = np.full((rows * height, film.columns * width, 3), 255, np.uint8)
        for place, camera in enumerate(cameras):
            top, left = place // film.columns * height, place % film.columns * width
            picture[top : top + height, left : left + width] = camera.shoot(camera.clip.frames[index])
        picture[height::height], picture[:, width::width] = _DIVIDER, _DIVIDER
        yield picture
        print(index + 1, flush=True)


def _write_mp4(film: Film, pictures: Iterator[np.ndarray]) -> None:
    options = [
        "-crf",
        "23",
        "-preset",
        "veryfast",
        "-movflags",
        "+faststart",
        "-metadata",
        f"comment={SIGNATURE}",
    ]
    with imageio.get_writer(
        film.path,
        fps=film.frame_rate,
        codec="libx264",
        quality=None,
        macro_block_size=2,
        output_params=options,
    ) as writer:
        for picture in pictures:
            writer.append_data(picture)  # type: ignore[attr-defined]


def _write_gif(film: Film, pictures: Iterator[np.ndarray]) -> None:
    frames = [Image.fromarray(picture).quantize(48, Image.Quantize.FASTOCTREE) for picture in pictures]
    frames[0].save(
        film.path,
        save_all=True,
        append_images=frames[1:],
        duration=1000 // film.frame_rate,
        loop=0,
        comment=SIGNATURE,
    )


def main() -> None:
    film: Film = pickle.load(sys.stdin.buffer)
    cameras = [Camera(clip, film) for clip in film.clips]
    print(0, flush=True)
    (_write_gif if film.path.lower().endswith(".gif") else _write_mp4)(film, _pictures(film, cameras))
    for camera in cameras:
        camera.renderer.close()


if __name__ == "__main__":
    main()
