"""The rendering process. It reads a pickled job, and prints a line once GL works and after each frame."""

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
from sealegs.video.clip import RenderJob
from sealegs.video.overlay import annotate

_DIVIDER = 40  # grey level of the line between clips


def _pictures(job: RenderJob, cameras: list[Camera]) -> Iterator[np.ndarray]:
    width, height = job.size
    rows = -(-len(cameras) // job.columns)
    picture = np.full((rows * height, job.columns * width, 3), 255, np.uint8)
    for index in range(len(job.clips[0].frames)):
        picture = picture.copy()
        for position, camera in enumerate(cameras):
            top = position // job.columns * height
            left = position % job.columns * width
            frame = camera.clip.frames[index]
            if not index or frame is not camera.clip.frames[index - 1]:
                tile = annotate(camera.render(frame), camera.clip, frame, job.speed)
                picture[top : top + height, left : left + width] = tile
        picture[height::height] = _DIVIDER
        picture[:, width::width] = _DIVIDER
        yield picture
        print(index + 1, flush=True)


def _write_mp4(job: RenderJob, pictures: Iterator[np.ndarray]) -> None:
    first = next(pictures)
    source = f"-f rawvideo -pix_fmt rgb24 -s {first.shape[1]}x{first.shape[0]} -r {job.frame_rate} -i -"
    encoding = "-c:v libx264 -pix_fmt yuv420p -crf 23 -preset veryfast -movflags +faststart"
    options = [*f"-v error -y {source} {encoding} -metadata".split(), f"comment={SIGNATURE}", job.path]
    with tempfile.TemporaryFile() as log:
        ffmpeg = subprocess.Popen([get_ffmpeg_exe(), *options], stdin=subprocess.PIPE, stderr=log)
        assert ffmpeg.stdin
        with contextlib.suppress(BrokenPipeError), ffmpeg.stdin:
            for picture in itertools.chain([first], pictures):
                ffmpeg.stdin.write(picture.tobytes())
        status = ffmpeg.wait()
        log.seek(0)
        message = log.read().decode(errors="replace").strip()
    if status or message:  # some releases exit with 0 after an error in the last write
        reason = message.splitlines()[0] if message else "it gave no reason"
        sys.exit(f"ffmpeg ended with status {status}: {reason}")


def _write_gif(job: RenderJob, pictures: Iterator[np.ndarray]) -> None:
    frames = [Image.fromarray(picture).quantize(48, Image.Quantize.FASTOCTREE) for picture in pictures]
    frames[0].save(
        job.path,
        save_all=True,
        append_images=frames[1:],
        duration=1000 // job.frame_rate,
        loop=0,
        comment=SIGNATURE,
    )


def main() -> None:
    job: RenderJob = pickle.load(sys.stdin.buffer)
    cameras = [Camera(clip, job.size) for clip in job.clips]
    print(0, flush=True)
    (_write_gif if job.path.lower().endswith(".gif") else _write_mp4)(job, _pictures(job, cameras))
    for camera in cameras:
        camera.canvas.close()


if __name__ == "__main__":
    main()
