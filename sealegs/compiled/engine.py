"""MuJoCo's C functions, declared so that compiled code can call them.

Models, data and arrays are passed by address. The caller keeps their owners alive.
"""

import logging
from pathlib import Path
from typing import Any

import mujoco
from llvmlite import binding
from numba import types

import sealegs.compiled.jit  # noqa: F401  (files that name it key the compilation cache)

_POINTER, _INT, _REAL, _VOID = types.uintp, types.intc, types.float64, types.void


def _load_library() -> None:
    folder = Path(mujoco.__file__).parent
    patterns = ("libmujoco.so*", "libmujoco.*dylib", "mujoco.dll")
    binding.load_library_permanently(str(next(p for pattern in patterns for p in folder.glob(pattern))))


def _declare(name: str, result: Any, *arguments: Any) -> Any:
    return types.ExternalFunction(name, result(*arguments))


def _stage(name: str, *arguments: Any) -> Any:
    """A function of (model, data, ...) that returns nothing."""
    return _declare(name, _VOID, _POINTER, _POINTER, *arguments)


def log_warnings() -> None:
    """Send MuJoCo's warnings to `logging`. Its own handler writes MUJOCO_LOG.TXT into the user's folder."""
    if mujoco.get_mju_user_warning() is None:
        mujoco.set_mju_user_warning(logging.getLogger("sealegs.mujoco").warning)


_load_library()

mj_step1 = _stage("mj_step1")
mj_forward = _stage("mj_forward")
mj_step = _stage("mj_step")
mj_kinematics = _stage("mj_kinematics")
mj_comPos = _stage("mj_comPos")
mj_makeM = _stage("mj_makeM")
mj_comVel = _stage("mj_comVel")
mj_passive = _stage("mj_passive")
mj_subtreeVel = _stage("mj_subtreeVel")
mj_rne = _stage("mj_rne", _INT, _POINTER)
mj_fullM = _stage("mj_fullM", _POINTER)
mj_jac = _stage("mj_jac", _POINTER, _POINTER, _POINTER, _INT)
mj_jacDot = _stage("mj_jacDot", _POINTER, _POINTER, _POINTER, _INT)
mj_jacSubtreeCom = _stage("mj_jacSubtreeCom", _POINTER, _INT)
mj_objectVelocity = _stage("mj_objectVelocity", _INT, _INT, _POINTER, _INT)
mju_mat2Quat = _declare("mju_mat2Quat", _VOID, _POINTER, _POINTER)
mju_quat2Mat = _declare("mju_quat2Mat", _VOID, _POINTER, _POINTER)
mju_quatIntegrate = _declare("mju_quatIntegrate", _VOID, _POINTER, _POINTER, _REAL)
mj_integratePos = _declare("mj_integratePos", _VOID, _POINTER, _POINTER, _POINTER, _REAL)
mju_QP = _declare("mju_QP", _INT, *[_POINTER] * 6, _INT, *[_POINTER] * 5, _INT, _POINTER, _POINTER)

NULL = 0
