"""The `download` command."""

from typing import Annotated

import typer

from sealegs.cli.options import Json
from sealegs.cli.terminal import print_json, say, showing_progress


def download(
    names: Annotated[list[str], typer.Argument(metavar="NAME...", help="g1 or t1.")], json: Json = False
) -> None:
    """Fetch a published robot and its policies, through your own pip or uv."""
    from sealegs.models.importing import downloads

    with showing_progress():
        downloads.download(names)
    folders = {name: str(downloads.folder_of(name)) for name in names}
    if json:
        print_json(folders)
        return
    for name, folder in folders.items():
        say(f"{name} and its policies, {downloads.CREDIT}, are in {folder}")
