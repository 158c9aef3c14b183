"""Everything that is kept of one episode."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sealegs.arrays import Channels
from sealegs.models.deck.kinematics import AXES, PLANAR
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.summary import Summary

_VECTORS = ("com", "com_velocity", "feet", "forces")
_DECKS = ("deck", "deck_velocity", "deck_command", "deck_recorded")


@dataclass(frozen=True, eq=False)
class Record:
    """One episode's results. docs/outputs.md defines each column and channel."""

    scenario: Scenario
    summary: Summary
    steps: Channels = field(repr=False)
    trajectory: Channels = field(repr=False)
    model_xml: str = field(repr=False)
    versions: dict[str, str] = field(repr=False)  # of the libraries that simulated it
    notes: tuple[str, ...] = ()  # on what was assumed, overridden or left out
    # By axis: the derivative that was recorded, the steps that made a motion of it, and any cautions.
    recordings: dict[str, dict[str, Any]] = field(default_factory=dict, repr=False)
    vessel: dict[str, Any] = field(default_factory=dict, repr=False)  # its format, origin and cautions

    @property
    def planar(self) -> bool:
        return "pitch" in self.trajectory


def in_plane(channels: Channels) -> Channels:
    """The channels as a planar robot's are saved: vectors as (x, z), and the deck as (x, z, pitch)."""
    kept = {name: values for name, values in channels.items() if name not in ("attitude", "place", "command")}
    return (
        kept
        | {name: channels[name][..., ::2].copy() for name in _VECTORS}
        | {name: channels[name][:, PLANAR] for name in _DECKS if name in channels}
        | {"spin": channels["spin"][:, 1].copy(), "pitch": channels["attitude"][:, 1].copy()}
    )


def in_space(record: Record) -> Channels:
    """Any run's channels, with three numbers to a vector and six to the deck."""
    channels = dict(record.trajectory)
    if record.planar:
        for names, size, places in ((_VECTORS, 3, [0, 2]), (_DECKS, len(AXES), PLANAR)):
            for name in set(names) & set(channels):
                channels[name] = np.zeros((*channels[name].shape[:-1], size))
                channels[name][..., places] = record.trajectory[name]
        channels["attitude"] = np.outer(channels["pitch"], [0, 1, 0])
    return channels
