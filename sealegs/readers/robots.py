"""Load the robot that a scenario names: built in, downloaded, or the user's own file."""

import functools
import json
from pathlib import Path

from sealegs.errors import InputError, choices
from sealegs.files import Files, digest_of
from sealegs.models.importing.analysis import analyse_robot
from sealegs.models.importing.description import Description, read_description, source_paths
from sealegs.models.importing.downloads import MODELS, downloaded, folder_of
from sealegs.models.importing.visuals import Visuals, read_visuals
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import MJCF
from sealegs.scenarios.schema import BUILT_IN_ROBOTS, RobotTable


def load_robot(table: RobotTable, files: Files) -> Robot:
    """Load a robot. Its description stands for its file, includes and meshes, and is kept in `files`."""
    name = Path(table.model).name
    if table.model not in BUILT_IN_ROBOTS and "." not in name:
        raise InputError(
            f"robot.model {name!r} is neither built in nor an MJCF or URDF file; "
            f"{choices(name, BUILT_IN_ROBOTS)}"
        )
    try:
        if table.model in BUILT_IN_ROBOTS and table.model not in MODELS:
            content = _describe_built_in(table.model)
        else:
            content = files.content(table.model, lambda _: _describe(table.model))
        return _analyse(content, table.given("feet"), table.pose)
    except InputError as error:
        raise InputError(str(error) if name in str(error) else f"{name}: {error}") from None


@functools.lru_cache(maxsize=4)
def visuals_of(robot: Robot, model: str) -> Visuals:
    """Read a robot's visual geoms. Only a saved run needs them, so a cluster never reads them."""
    return read_visuals(_path(model))


def robot_digests(model: str) -> dict[str, str | None]:
    """Return the digests of a robot's file, of the files that it includes, and of its meshes."""
    if model in BUILT_IN_ROBOTS and model not in MODELS:
        return {}
    paths = source_paths(_path(model))
    if model in MODELS:
        return {
            f"{model}:{path.relative_to(folder_of(model)).as_posix()}": digest_of(str(path)) for path in paths
        }
    return {str(path): digest_of(str(path)) for path in paths}


def _path(model: str) -> Path:
    if model in MODELS:
        return downloaded(model, MODELS[model])
    return MJCF / f"{model}.xml" if model in BUILT_IN_ROBOTS else Path(model)


def _describe(model: str) -> bytes:
    return json.dumps(read_description(_path(model))).encode()


_describe_built_in = functools.cache(_describe)


@functools.lru_cache(maxsize=16)
def _analyse(content: bytes, feet: tuple[str, ...] | None, pose: str | None) -> Robot:
    return analyse_robot(Description(*json.loads(content)), feet, pose)
