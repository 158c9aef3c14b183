"""The `render` command."""

from pathlib import Path
from typing import Annotated

import typer

from sealegs.cli.options import Json, option
from sealegs.cli.terminal import print_json, say, showing_progress


def render(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A saved run.")],
    output: Annotated[Path | None, option("FILE", "An .mp4 or .gif; else the run's own.")] = None,
    start: Annotated[float | None, typer.Option(help="Seconds; else a minute before the end.")] = None,
    end: Annotated[float | None, typer.Option(help="Seconds; else the run's end.")] = None,
    speed: Annotated[float, typer.Option(help="Below 1 is slow motion.")] = 1.0,
    width: Annotated[int | None, typer.Option(help="Pixels; else 960, or 480 for a GIF.")] = None,
    json: Json = False,
) -> None:
    """Make a video from a saved run."""
    from sealegs.api.folders import VIDEO
    from sealegs.api.run import load_run
    from sealegs.api.run_folder import embed_video

    saved = load_run(folder)
    with showing_progress():
        path = saved.render(output or folder / VIDEO, start=start, end=end, speed=speed, width=width)
        if output is None:
            embed_video(saved, folder)
    if json:
        print_json({"video": str(path)})
    else:
        say(f"Video: {path}")
