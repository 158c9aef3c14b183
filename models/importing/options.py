"""The MuJoCo options that Sealegs sets on a robot's model."""

import mujoco

_MAX_TIMESTEP = 0.005  # s; the deck's servos need it
# Euler integrates exactly the acceleration that the contact solver saw. Default contacts creep. Without warm
# starts, a step depends on its state and controls alone.
_FIVE_LINK_OPTIONS = {
    "timestep": 0.001,
    "integrator": int(mujoco.mjtIntegrator.mjINT_EULER),
    "cone": int(mujoco.mjtCone.mjCONE_ELLIPTIC),
    "impratio": 10.0,
    **{
        key: getattr(mujoco.MjOption(), key)
        for key in ("solver", "iterations", "ls_iterations", "tolerance", "noslip_iterations")
    },
}


def apply_options(spec: mujoco.MjSpec, five_link: bool) -> list[str]:
    """Change only the options that a deck or a fair verdict cannot live with, and return notes on that."""
    option = spec.option
    default = mujoco.MjOption()
    off = mujoco.mjtDisableBit
    on = mujoco.mjtEnableBit
    notes = []
    if five_link:
        changed = [
            key
            for key, ours in _FIVE_LINK_OPTIONS.items()
            if getattr(option, key) not in (ours, getattr(default, key))
        ]
        if changed:
            notes.append(
                f"it has five links and point feet, so Sealegs' contact settings replace its "
                f"{', '.join(changed)}"
            )
        for key, ours in _FIVE_LINK_OPTIONS.items():
            setattr(option, key, ours)
        option.disableflags |= int(off.mjDSBL_WARMSTART)
        spec.memory = 2**20
    if option.timestep > _MAX_TIMESTEP:
        notes.append(
            f"its time step of {option.timestep:g} s is cut to {_MAX_TIMESTEP:g}, for the deck's servos"
        )
        option.timestep = _MAX_TIMESTEP
    for flag in (off.mjDSBL_CONSTRAINT, off.mjDSBL_CONTACT, off.mjDSBL_ACTUATION, off.mjDSBL_SENSOR):
        if option.disableflags & flag:
            notes.append(f"its flag {flag.name.removeprefix('mjDSBL_').lower()} is enabled, as walking needs")
            option.disableflags &= ~int(flag)
    for flag, reason in (
        (on.mjENBL_OVERRIDE, "its values go into the deck's contacts"),
        (on.mjENBL_SLEEP, "the deck never rests"),
    ):
        if option.enableflags & flag:
            notes.append(f"its flag {flag.name.removeprefix('mjENBL_').lower()} is disabled; {reason}")
            option.enableflags &= ~int(flag)
    # With autoreset, a diverged run would pass for a healthy one. With islands, the solver's tolerance would
    # change whenever a foot met the heavy deck.
    option.disableflags |= int(off.mjDSBL_AUTORESET | off.mjDSBL_ISLAND)
    spec.nconmax = spec.njmax = -1
    return notes
