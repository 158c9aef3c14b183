"""The built-in humanoid, with its legs driven through rods, springs, gears or tendons."""

from pathlib import Path

import mujoco

from sealegs.models.specs import MJCF

SIDES = ("left", "right")
_BALL, _CONNECT = mujoco.mjtJoint.mjJNT_BALL, mujoco.mjtEq.mjEQ_CONNECT


def build(*changes):
    """Save it with these changes to each leg, and return the scenario's key for it."""
    spec = mujoco.MjSpec.from_file(str(MJCF / "humanoid.xml"))
    spec.option.timestep = 0.001
    for side in SIDES:
        for change in changes:
            change(spec, side)
    path = Path("-".join(change.__name__ for change in changes) + ".xml").absolute()
    path.write_text(spec.to_xml(), encoding="utf-8")
    return {"robot.model": str(path)}


def _link(parent, name, place, mass=0.1, **joint):
    body = parent.add_body(
        name=name, pos=place, mass=mass, inertia=[3e-4] * 3, ipos=[0, 0, 0], explicitinertial=True
    )
    body.add_joint(name=name, **{"axis": [0, 1, 0], "armature": 0.0, "damping": [0.01, 0, 0]} | joint)
    return body


def _rod(spec, crank, place, length, end):
    rod = _link(crank, f"{crank.name}_rod", place, type=_BALL)
    rod.ipos = [0, 0, -length / 2]
    equality = spec.add_equality(
        type=_CONNECT, objtype=mujoco.mjtObj.mjOBJ_BODY, name1=rod.name, name2=end, solref=[0.002, 1]
    )
    equality.data[:3], equality.solimp[:2] = [0, 0, -length], [0.99, 0.99]


def parallel_ankle(spec, side):
    """Two cranks on the shank, whose rods pitch and roll the foot."""
    for motor, y in (("pitch", 0.04), ("roll", -0.04)):
        crank = _link(spec.body(f"{side}_shank"), f"{side}_{motor}_crank", [0, y, -0.1], armature=0.01)
        _rod(spec, crank, [-0.06, 0, 0], 0.28, f"{side}_foot")
        spec.actuator(f"{side}_ankle_{motor}").target = crank.name


def sprung_knee(spec, side):
    """A crank at the hip bends the knee through a stiff spring and a rod, which is no parallelogram."""
    crank = _link(spec.body(f"{side}_thigh"), f"{side}_crank", [0, 0, 0], armature=0.05)
    spring = _link(crank, f"{side}_spring", [0, 0, 0], stiffness=[3000, 0, 0], armature=0.004)
    _rod(spec, spring, [0.07, 0, 0.04], 0.38, f"{side}_shank")
    spec.actuator(f"{side}_knee").target = crank.name


def geared_hip(spec, side):
    rotor = _link(spec.body(f"{side}_hip"), f"{side}_rotor", [0, 0, 0], armature=0.01)
    gear = spec.add_equality(
        type=mujoco.mjtEq.mjEQ_JOINT, name1=rotor.name, name2=f"{side}_hip_pitch", solref=[0.002, 1]
    )
    gear.data[:5], gear.solimp[:2] = [0, -2, 0, 0, 0], [0.99, 0.99]
    spec.actuator(f"{side}_hip_pitch").target = rotor.name


def tendon_ankle(spec, side):
    """A differential: one tendon is the sum of the ankle's angles, and the other their difference."""
    for motor, sign in (("pitch", 1), ("roll", -1)):
        tendon = spec.add_tendon(name=f"{side}_{motor}")
        tendon.wrap_joint(f"{side}_ankle_pitch", 1)
        tendon.wrap_joint(f"{side}_ankle_roll", sign)
        actuator = spec.actuator(f"{side}_ankle_{motor}")
        actuator.trntype, actuator.target = mujoco.mjtTrn.mjTRN_TENDON, tendon.name


def spring_sensors(spec, side):
    spec.add_sensor(
        type=mujoco.mjtSensor.mjSENS_JOINTPOS, objtype=mujoco.mjtObj.mjOBJ_JOINT, objname=f"{side}_knee"
    )
