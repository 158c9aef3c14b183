"""What a trial was given, as its report must show it: the files that it read, and the command that ran it."""

import os
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sealegs.files import Files
from sealegs.models.importing.downloads import MODELS
from sealegs.readers.climates.loading import Climate
from sealegs.readers.robots import robot_digests
from sealegs.scenarios.schema import Scenario


class Inputs(NamedTuple):
    scenario: Scenario
    climate: Climate | None
    digests: dict[str, str | None]
    commands: list[list[str]]  # the options of each command that has run on the folder, in order


def file_digests(files: Files, robot: str) -> dict[str, str | None]:
    """Return the SHA-256 of each file that one controller's episodes read, by its path or its download."""
    read = {
        path: digest
        for path, digest in files.digests().items()
        if path != robot and (os.path.isfile(path) or path.partition(":")[0] in MODELS)  # noqa: PTH113
    }
    return robot_digests(robot) | read


def as_arguments(options: Mapping[str, object]) -> list[str]:
    """Return the command line's words for some options, of which a list is one that is repeated."""
    words = []
    for name, value in options.items():
        values: Iterable[object] = value if isinstance(value, list | tuple) else [value]
        for each in values:
            if each is not None and each is not False:
                words.append(f"--{name}" if each is True else f"--{name}={each}")
    return words
