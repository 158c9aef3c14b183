"""How far a five-link robot's walk is from the ALIP's orbit."""

import numpy as np

from sealegs.arrays import Array, Channels
from sealegs.assembly.orbit import Orbit
from sealegs.models.deck.kinematics import surface_height, surface_velocity
from sealegs.planners.alip import flow
from sealegs.planners.gait import commanded_speed, nominal_step, orbit_end, orbit_start


def alip_states(snapshots: np.ndarray, mass: float) -> tuple[Array, Array]:
    """The states (x_SC, L_S) about the stance foot, with the vertical velocity relative to the deck."""
    foot = snapshots["feet"][np.arange(len(snapshots)), snapshots["stance"], 0]
    deck = snapshots["deck"].T
    com = snapshots["com"]
    velocity = snapshots["com_velocity"]
    x, z = com[:, 0] - foot, com[:, 2] - surface_height(deck, foot)
    heave = surface_velocity(deck, snapshots["deck_velocity"].T, foot)[1]
    return x, snapshots["spin"][:, 1] + mass * (z * velocity[:, 0] - x * (velocity[:, 2] - heave))


def orbit_columns(orbit: Orbit, landings: np.ndarray, mass: float) -> Channels:
    """The columns of steps.csv that compare each landing with the orbit."""
    times = landings["time"]
    gaits = [
        (commanded_speed(orbit.gait, time), foot)
        for time, foot in zip(times, landings["stance"], strict=True)
    ]
    targets = np.reshape([orbit_end(orbit.alip, orbit.gait, *gait) for gait in gaits], (-1, 2)).T + _response(
        orbit, times
    )
    x_sc, momentum = alip_states(landings, mass)
    return {
        "planned_length": landings["planned_step"],
        "nominal_length": np.array([nominal_step(orbit.gait, *gait) for gait in gaits]),
        "x_sc": x_sc,
        "x_sc_target": targets[0],
        "momentum": momentum,
        "momentum_target": targets[1],
    }


def orbit_channels(orbit: Orbit, snapshots: np.ndarray, landings: Array, mass: float) -> Channels:
    """The state, and x*(t): the stepping orbit, restarted at each landing, plus the deck's response."""
    times = snapshots["time"]
    starts = np.r_[0.0, landings]
    origins = [
        orbit_start(orbit.alip, orbit.gait, commanded_speed(orbit.gait, t), i % 2)
        for i, t in enumerate(starts)
    ]
    step = np.searchsorted(landings, times)
    # An orbit diverges if continued, so it is held where a step runs far too long.
    elapsed = np.minimum(times - starts[step], 2 * orbit.gait.period)
    x_sc, momentum = np.array(origins)[step].T
    target = np.array(flow(orbit.alip, (x_sc, momentum), elapsed)) + _response(orbit, times)
    return {"alip_state": np.c_[alip_states(snapshots, mass)], "alip_orbit": target.T}


def _response(orbit: Orbit, times: Array) -> Array:
    return orbit.response[
        :, orbit.deck_trajectory.first + np.round(times / orbit.deck_trajectory.timestep).astype(int)
    ]
