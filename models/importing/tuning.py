"""Freeze the gains that MuJoCo derives from a model's inertia.

A real spring, servo or muscle stays as it is when the robot is loaded. MuJoCo would tune it anew to each
perturbed plant, which would hide part of the perturbation.
"""

import mujoco

_DAMPING = 2  # in `biasprm`: −kv, or else a damping ratio if it is positive
_FORCE = 2  # in a muscle's parameters: its peak force, or negative to derive that from the scale
_SCALE = 3


def freeze_tuning(spec: mujoco.MjSpec, model: mujoco.MjModel) -> None:
    """Replace each `springdamper`, `dampratio` and muscle's `scale` by what it gave in the compiled model."""
    for joint in spec.joints:
        if (joint.springdamper > 0).all():
            compiled = model.joint(joint.name)
            joint.stiffness[0] = compiled.stiffness[0]
            joint.damping[0] = compiled.damping[0]
            joint.springdamper[:] = 0
    for actuator in spec.actuators:
        index = model.actuator(actuator.name).id
        output = model.actuator_outadr[index]
        if actuator.biasprm[_DAMPING] > 0:
            actuator.biasprm[_DAMPING] = model.actuator_biasprm[index, _DAMPING]
        if actuator.gaintype == mujoco.mjtGain.mjGAIN_MUSCLE and actuator.gainprm[_FORCE] < 0:
            actuator.gainprm[_FORCE] = actuator.gainprm[_SCALE] / model.actuator_acc0[output]
        if actuator.biastype == mujoco.mjtBias.mjBIAS_MUSCLE and actuator.biasprm[_FORCE] < 0:
            actuator.biasprm[_FORCE] = actuator.biasprm[_SCALE] / model.actuator_acc0[output]
        actuator.lengthrange = model.actuator_lengthrange[output]  # MuJoCo finds it by simulation
    spec.compiler.LRopt.useexisting = True
