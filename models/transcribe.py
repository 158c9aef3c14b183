"""Write a compiled robot into Sealegs' world as plain bodies, joints, geoms and motors.

Copying compiled values resolves whatever the user's file was written with: defaults, includes, frames,
degrees, inferred inertias and mesh files. The result stands alone, and leaves out the file's floor.
"""

from pathlib import Path

import mujoco
import numpy as np

from sealegs.models.biped_class import Skeleton

MJCF = Path(__file__).with_name("mjcf")
FOOT_GEOMS = ("left_foot", "right_foot")

_POINT_FOOT_RADIUS = 0.002  # m
_SITE_ON_SPHERE = 0.001  # m; a foot site this far outside a sphere still marks it as the foot
_NO_LIMIT = (-np.inf, np.inf)


def transcribe(source: mujoco.MjModel, skeleton: Skeleton, feet: tuple[str, str]) -> mujoco.MjSpec:
    """The world with the robot of `source` in it. Its contact spheres are named `FOOT_GEOMS`."""
    spec = mujoco.MjSpec.from_file(str(MJCF / "world.xml"))
    bodies = _copy_bodies(source, skeleton, spec)
    # Slides go first, so that they move along the world's axes whatever the trunk's pitch.
    for joint in sorted(range(source.njnt), key=lambda j: source.jnt_type[j] == mujoco.mjtJoint.mjJNT_HINGE):
        _copy_joint(source, joint, bodies[source.jnt_bodyid[joint]])
    geoms = {
        geom: _copy_geom(source, geom, spec, bodies[body])
        for geom, body in enumerate(source.geom_bodyid)
        if body in bodies
    }
    for site, body in enumerate(source.site_bodyid):
        if body in bodies:
            bodies[body].add_site(name=source.site(site).name, pos=source.site_pos[site], group=3)
    for foot, name in zip(feet, FOOT_GEOMS, strict=True):
        site = source.site(foot)
        sphere = _foot_sphere(source, site.id)
        if sphere is None:
            body = bodies[source.site_bodyid[site.id]]
            body.add_geom(name=name, pos=site.pos, size=[_POINT_FOOT_RADIUS, 0, 0], contype=0, conaffinity=0)
        else:
            geoms[sphere].name = name
    for actuator in range(source.nactuator):
        _copy_motor(source, actuator, spec)
    return spec


def _joint_name(source: mujoco.MjModel, joint: int) -> str:
    return source.joint(joint).name or f"joint{joint}"


def _copy_bodies(
    source: mujoco.MjModel, skeleton: Skeleton, spec: mujoco.MjSpec
) -> dict[int, mujoco.MjsBody]:
    data = mujoco.MjData(source)
    mujoco.mj_kinematics(source, data)
    top = min(source.jnt_bodyid[[skeleton.slide_x, skeleton.slide_z]])
    bodies: dict[int, mujoco.MjsBody] = {}
    for i in range(top, source.nbody):
        if i == top:  # on the deck's centre line, wherever static parents had put it
            body = spec.worldbody.add_body(pos=data.xpos[i] * [1, 0, 1], quat=data.xquat[i])
        elif source.body_parentid[i] in bodies:
            body = bodies[source.body_parentid[i]].add_body(pos=source.body_pos[i], quat=source.body_quat[i])
        else:
            continue
        body.name = source.body(i).name or f"body{i}"
        body.explicitinertial = True
        body.mass, body.inertia = source.body_mass[i], source.body_inertia[i]
        body.ipos, body.iquat = source.body_ipos[i], source.body_iquat[i]
        bodies[i] = body
    return bodies


def _copy_joint(source: mujoco.MjModel, i: int, body: mujoco.MjsBody) -> None:
    dof, position = source.jnt_dofadr[i], source.jnt_qposadr[i]
    damping = np.array([source.dof_damping[dof], *source.dof_dampingpoly[dof]])
    armature = source.dof_armature[dof]
    for motor in np.flatnonzero(source.actuator_trnid[:, 0] == i):
        reflected = source.actuator_gear[motor, 0] ** 2
        damping += reflected * np.array([source.actuator_damping[motor], *source.actuator_dampingpoly[motor]])
        armature += reflected * source.actuator_armature[motor]
    body.add_joint(
        name=_joint_name(source, i),
        type=int(source.jnt_type[i]),
        pos=source.jnt_pos[i],
        axis=source.jnt_axis[i],
        ref=source.qpos0[position],
        springref=source.qpos_spring[position],
        stiffness=[source.jnt_stiffness[i], *source.jnt_stiffnesspoly[i]],
        damping=damping,
        armature=armature,
        frictionloss=source.dof_frictionloss[dof],
        range=source.jnt_range[i] if source.jnt_limited[i] else [0, 0],
        margin=source.jnt_margin[i],
        solref_limit=source.jnt_solref[i],
        solimp_limit=source.jnt_solimp[i],
    )


def _copy_geom(source: mujoco.MjModel, i: int, spec: mujoco.MjSpec, body: mujoco.MjsBody) -> mujoco.MjsGeom:
    """For looks only: contact comes from explicit pairs, and mass from the body."""
    material = source.geom_matid[i]
    geom = body.add_geom(
        type=int(source.geom_type[i]),
        size=source.geom_size[i],
        pos=source.geom_pos[i],
        quat=source.geom_quat[i],
        rgba=source.mat_rgba[material] if material >= 0 else source.geom_rgba[i],
        group=source.geom_group[i],
        contype=0,
        conaffinity=0,
    )
    if source.geom_type[i] == mujoco.mjtGeom.mjGEOM_MESH:
        mesh = source.geom_dataid[i]
        vertices = source.mesh_vert[source.mesh_vertadr[mesh] :][: source.mesh_vertnum[mesh]]
        faces = source.mesh_face[source.mesh_faceadr[mesh] :][: source.mesh_facenum[mesh]]
        geom.meshname = f"mesh{i}"
        spec.add_mesh(
            name=geom.meshname,
            uservert=vertices.ravel(),
            userface=faces.ravel(),
            inertia=mujoco.mjtMeshInertia.mjMESH_INERTIA_SHELL,  # needs no closed surface
        )
    return geom


def _foot_sphere(source: mujoco.MjModel, site: int) -> int | None:
    """The user's own contact sphere around a foot site, if there is one."""
    paired = {*source.pair_geom1, *source.pair_geom2}
    for geom in np.flatnonzero(source.geom_bodyid == source.site_bodyid[site]):
        collides = source.geom_contype[geom] or source.geom_conaffinity[geom] or geom in paired
        outside = np.linalg.norm(source.geom_pos[geom] - source.site_pos[site]) - source.geom_size[geom, 0]
        if source.geom_type[geom] == mujoco.mjtGeom.mjGEOM_SPHERE and collides and outside <= _SITE_ON_SPHERE:
            return int(geom)
    return None


def _copy_motor(source: mujoco.MjModel, i: int, spec: mujoco.MjSpec) -> None:
    """A motor with the same torque for each control, and its three possible limits folded into one."""
    joint, gain = source.actuator_trnid[i, 0], source.actuator_gainprm[i, 0]
    gear = source.actuator_gear[i, 0] * gain
    limits = np.sort(
        [
            source.actuator_ctrlrange[i] if source.actuator_ctrllimited[i] else _NO_LIMIT,
            source.actuator_forcerange[i] / gain if source.actuator_forcelimited[i] else _NO_LIMIT,
            source.jnt_actfrcrange[joint] / gear if source.jnt_actfrclimited[joint] else _NO_LIMIT,
        ]
    )
    tightest = [limits[:, 0].max(), limits[:, 1].min()]
    spec.add_actuator(
        name=source.actuator(i).name or _joint_name(source, joint),
        trntype=mujoco.mjtTrn.mjTRN_JOINT,
        target=_joint_name(source, joint),
        gear=[gear, 0, 0, 0, 0, 0],
        ctrlrange=tightest if np.isfinite(tightest).all() else [0, 0],
    )
