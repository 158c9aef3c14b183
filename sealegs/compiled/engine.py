"""MuJoCo's C functions, declared so that compiled code can call them.

Models, data and arrays are passed by address. The caller keeps their owners alive.
"""

from typing import Any

import sealegs.compiled.jit  # noqa: F401  (files that name it key the compilation cache)
from sealegs.compiled.library import declare as _declare


def _stage(name: str, more: str = "") -> Any:
    return _declare(name, f"mjModel* m, mjData* d, {more}".rstrip(", "))


mj_step1 = _stage("mj_step1")
mj_forward = _stage("mj_forward")
mj_step = _stage("mj_step")
mj_Euler = _stage("mj_Euler")
mj_kinematics = _stage("mj_kinematics")
mj_comPos = _stage("mj_comPos")
mj_tendon = _stage("mj_tendon")
mj_makeM = _stage("mj_makeM")
mj_comVel = _stage("mj_comVel")
mj_passive = _stage("mj_passive")
mj_transmission = _stage("mj_transmission")
mj_makeConstraint = _stage("mj_makeConstraint")
mj_referenceConstraint = _stage("mj_referenceConstraint")
mj_subtreeVel = _stage("mj_subtreeVel")
mj_rne = _stage("mj_rne", "int flg_acc, mjtNum* result")
mj_fullM = _stage("mj_fullM", "mjtNum* dst")
mj_jac = _stage("mj_jac", "mjtNum* jacp, mjtNum* jacr, mjtNum* point, int body")
mj_jacDot = _stage("mj_jacDot", "mjtNum* jacp, mjtNum* jacr, mjtNum* point, int body")
mj_jacSubtreeCom = _stage("mj_jacSubtreeCom", "mjtNum* jacp, int body")
mj_objectVelocity = _stage("mj_objectVelocity", "int objtype, int objid, mjtNum* res, int flg_local")
mj_copyState = _declare("mj_copyState", "mjModel* m, mjData* src, mjData* dst, int sig")
mj_readSensor = _declare(
    "mj_readSensor",
    "mjModel* m, mjData* d, int id, mjtNum time, mjtNum* result, int interp",
    result="mjtNum*",
)
mju_copy = _declare("mju_copy", "mjtNum* res, mjtNum* vec, int n")
mju_mat2Quat = _declare("mju_mat2Quat", "mjtNum* quat, mjtNum* mat")
mju_quat2Mat = _declare("mju_quat2Mat", "mjtNum* res, mjtNum* quat")
mju_quatIntegrate = _declare("mju_quatIntegrate", "mjtNum* quat, mjtNum* vel, mjtNum scale")
mj_integratePos = _declare("mj_integratePos", "mjModel* m, mjtNum* qpos, mjtNum* qvel, mjtNum dt")
mju_QP = _declare(
    "mju_QP",
    "mjtNum* res, mjtNum* dual, int* active, mjtNum* work, mjtNum* H, mjtNum* g, int n, "
    "mjtNum* lower, mjtNum* upper, mjtNum* A, mjtNum* alower, mjtNum* aupper, int m, "
    "mjtNum* threshold, mjtNum* compliance",
    result="int",
)

NULL = 0
UNBOUNDED = 1e10  # mjMAXVAL
