"""How each of a robot's geoms touches its floor, so that it can touch the deck in the same way."""

from typing import Any

import mujoco

from sealegs.models.specs import SURFACE, posed, subtree

Contacts = dict[str, dict[str, Any]]  # by geom name, the keys of an explicit pair

POINT_FOOT_CONTACT = {
    "condim": 3,
    "friction": [1.0, 1.0, 0.005, 0.0001, 0.0001],
    "solref": [0.004, 1.0],
    "solreffriction": [0.0, 0.0],
    "solimp": [0.99, 0.999, 0.001, 0.5, 2.0],
    "margin": 0.0,
    "gap": 0.0,
    "adhesion": 0.0,
}

_FLOOR_HEIGHT = 100.0  # m, above any robot


def floor_contacts(spec: mujoco.MjSpec) -> Contacts:
    """Return each geom's contact parameters against the floor. The floor is raised over the robot, so that
    MuJoCo itself says how masks, priorities and pairs combine."""
    spec = spec.copy()
    spec.geom(SURFACE).pos[2] = _FLOOR_HEIGHT
    spec.option.disableflags &= ~(
        mujoco.mjtDisableBit.mjDSBL_CONTACT | mujoco.mjtDisableBit.mjDSBL_CONSTRAINT
    )
    spec.option.enableflags &= ~int(mujoco.mjtEnableBit.mjENBL_SLEEP)
    spec.memory = spec.nconmax = spec.njmax = -1
    model = spec.compile()
    data = posed(model, model.qpos0)
    floor = model.geom(SURFACE).id
    mujoco.mj_collision(model, data)
    return {
        model.geom(int(contact.geom.sum()) - floor).name: {
            "condim": max(3, contact.dim),  # so that the deck's friction counts
            **{
                key: getattr(contact, key).tolist()
                for key in ("friction", "solref", "solreffriction", "solimp")
            },
            "margin": contact.includemargin,
            "gap": _gap(model, *contact.geom),
            "adhesion": contact.adhesion,
        }
        for contact in data.contact
        if floor in contact.geom
    }


def _gap(model: mujoco.MjModel, first: int, second: int) -> float:
    """Return how far beyond its margin a contact of two geoms is detected, and so adhesion reaches [m]."""
    for pair in range(model.npair):
        if {model.pair_geom1[pair], model.pair_geom2[pair]} == {first, second}:
            return float(model.pair_gap[pair])
    return float(model.geom_gap[first] + model.geom_gap[second])


def point_foot_contact(model: mujoco.MjModel, foot: int, contacts: Contacts) -> dict[str, Any]:
    """Return a five-link robot's firm contact, with the most adhesion and gap that the foot's geoms have."""
    bodies = subtree(model, foot)
    own = [keys for geom, keys in contacts.items() if model.geom(geom).bodyid[0] in bodies]
    kept = {key: max((keys[key] for keys in own), default=0.0) for key in ("gap", "adhesion")}
    return POINT_FOOT_CONTACT | kept


def exclude_overlaps(spec: mujoco.MjSpec, model: mujoco.MjModel, data: mujoco.MjData) -> list[str]:
    """Exclude contact between a URDF's links that overlap as it stands, since they would fly apart."""
    mujoco.mj_collision(model, data)
    touching = {
        tuple(sorted(model.geom_bodyid[contact.geom])) for contact in data.contact if contact.dist < 0
    }
    names = sorted((model.body(first).name, model.body(second).name) for first, second in touching if first)
    for first, second in names:
        spec.add_exclude(bodyname1=first, bodyname2=second)
    return [f"{len(names)} pairs of links overlap and so never collide, such as {names[0]}"] if names else []
