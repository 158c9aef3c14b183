"""The rendering process. It reads a pickled `Film`, and prints a line once GL works and after each frame."""

import contextlib
import itertools
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator

import numpy as np
from imageio_ffmpeg import get_ffmpeg_exe
from PIL import Image

from sealegs.storage import SIGNATURE
from sealegs.video.camera import Camera
from sealegs.video.clip import Film
from sealegs.video.overlay import annotate

_DIVIDER = 40  # grey level of the line between clips


def _pictures(film: Film, cameras: list[Camera]) -> Iterator[np.ndarray]:
    (width, height) = film.size
    rows = -(-len(cameras) // film.columns)
    picture = np.full((rows * height, film.columns * width, 3), 255, np.uint8)
    for index in range(len(film.clips[0].frames)):
        picture = picture.copy()
        for place, camera in enumerate(cameras):
            top = place // film.columns * height
            left = place % film.columns * width
            frame = camera.clip.frames[index]
            if not index or frame is not camera.clip.frames[index - 1]:
                shot = annotate(camera.shoot(frame), camera.clip, frame, film.speed)
                picture[top : top + height, left : left + width] = shot
        picture[height::height], picture[:, width::width] = _DIVIDER, _DIVIDER
        yield picture
        print(index + 1, flush=True)


def _write_mp4(film: Film, pictures: Iterator[np.ndarray]) -> None:
    first = next(pictures)
    source = f"-f rawvideo -pix_fmt rgb24 -s {first.shape[1]}x{first.shape[0]} -r {film.frame_rate} -i -"
    encoding = "-c:v libx264 -pix_fmt yuv420p -crf 23 -preset veryfast -movflags +faststart"
    options = [*f"-v error -y {source} {encoding} -metadata".split(), f"comment={SIGNATURE}", film.path]
    with tempfile.TemporaryFile() as log:
        ffmpeg = subprocess.Popen([get_ffmpeg_exe(), *options], stdin=subprocess.PIPE, stderr=log)
        assert ffmpeg.stdin
        with contextlib.suppress(BrokenPipeError), ffmpeg.stdin:
            for picture in itertools.chain([first], pictures):
                ffmpeg.stdin.write(picture.tobytes())
        status = ffmpeg.wait()
        log.seek(0)
        said = log.read().decode(errors="replace").strip()
    if status or said:  # some releases exit with 0 after an error in the last write
        sys.exit(
            f"ffmpeg ended with status {status}: {said.splitlines()[0] if said else 'it gave no reason'}"
        )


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
    cameras = [Camera(clip, film.size) for clip in film.clips]
    print(0, flush=True)
    (_write_gif if film.path.lower().endswith(".gif") else _write_mp4)(film, _pictures(film, cameras))
    for camera in cameras:
        camera.canvas.close()


if __name__ == "__main__":
    main()
