"""What actuators, sensors and disturbances have in common. docs/architecture.md shows how to add one."""

import functools
import importlib
import pkgutil
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Self, TypeVar

import mujoco
import numpy as np

from sealegs.fields import Table
from sealegs.models.robot.robot import Robot

TableType = TypeVar("TableType", bound=type[Table])


@dataclass(frozen=True)
class Context:
    """What a component is told of the episode that it runs in."""

    robot: Robot  # the nominal one, whose coordinates and controls come first in the plant
    model: mujoco.MjModel  # the plant's
    data: mujoco.MjData
    timestep: float  # s
    ticks: int  # the most physics steps that may run, with any overtime
    scenario_ticks: int  # those in the scenario's own duration
    seed: int

    def random(self, stream: str | int) -> np.random.Generator:
        """Random numbers that follow from the seed. Each `stream`, such as a key's name, is independent."""
        number = zlib.crc32(stream.encode()) if isinstance(stream, str) else stream
        return np.random.default_rng((self.seed, number))


class Component:
    """A part of the plant that owns some of a scenario's keys. With their defaults, it changes nothing."""

    order: ClassVar[int] = 50  # among those of its kind, the lowest acts first

    class Keys(Table):
        """A component's own keys, which join one of the scenario's tables."""

    def __init__(self, keys: Any) -> None:
        self.keys = keys

    @classmethod
    @functools.cache
    def classes(cls) -> list[type[Self]]:
        """The components of this kind, in order. They are found in the files of the kind's own folder."""
        package = importlib.import_module(cls.__module__.rpartition(".")[0])
        for module in pkgutil.iter_modules(package.__path__):
            importlib.import_module(f"{package.__name__}.{module.name}")
        for each in cls.__subclasses__():
            for child in each.__subclasses__():
                raise TypeError(
                    f"{child.__name__} must derive from {cls.__name__}, and not from {each.__name__}"
                )
        return sorted(cls.__subclasses__(), key=lambda each: (each.order, each.__name__))

    def edit_plant(self, robot: Robot, spec: mujoco.MjSpec) -> None:
        """Change the plant's MJCF before it is compiled. The controller's nominal model stays as it is."""

    def unfit_keys(self, robot: Robot) -> Iterator[tuple[str, str]]:
        """Each key that is set and cannot apply to this robot, with the end of a sentence that says why."""
        yield from ()

    def unused_keys(self) -> Iterator[tuple[str, str]]:
        """Each key or table that its other keys leave unread, with what follows "has no effect"."""
        yield from ()

    def uses_seed(self) -> bool:
        """Whether it draws random numbers, with its keys as they are."""
        return False

    def out_of_plane_keys(self) -> Iterator[str]:
        """Each key that is set to act outside the x–z plane, which a planar robot refuses."""
        yield from ()


def with_keys_of(*components: type[Component]) -> Callable[[TableType], TableType]:
    """A decorator that adds the components' keys to a scenario's table, after its own."""

    def extend(table: Any) -> Any:
        keys = dict.fromkeys(component.Keys for component in components)
        owners: dict[str, type] = {}
        for part in (table, *keys):
            for name in part.__annotations__:
                if owners.setdefault(name, part) is not part:
                    raise TypeError(
                        f"{name!r} is a key of {owners[name].__qualname__} and {part.__qualname__}"
                    )
        inherited = {parent for part in keys for parent in part.__mro__[1:]}
        bases = (*(part for part in reversed(keys) if part not in inherited), table)
        body = {"__module__": table.__module__, "__doc__": table.__doc__}
        deferred = tuple(key for part in (table, *keys) for key in getattr(part, "deferred_keys", ()))
        return type(table)(table.__name__, bases, body | ({"deferred_keys": deferred} if deferred else {}))

    return extend
