"""MuJoCo's shared library: finding its functions, checking their signatures, and its process-wide hooks."""

import ctypes
import logging
import os
import re
import sys
from typing import Any

import mujoco
from llvmlite import binding
from mujoco.introspect.functions import FUNCTIONS
from numba import config, types
from numba.core.typing.ctypes_utils import to_ctypes

from sealegs.errors import CRASHED, SurroundingsError, UnusableSetupError, complain

_VALUES = {"void": types.void, "int": types.intc, "mjtNum": types.float64, "mjtNum*": types.uintp}
_CALLBACKS = [name.removeprefix("get_") for name in dir(mujoco) if name.startswith("get_mjcb_")]

# The very library that the bindings have loaded, wherever it lies: a lookup also searches what they link to.
_LIBRARY = ctypes.CDLL("mujoco.dll" if os.name == "nt" else sys.modules["mujoco._functions"].__file__)


def declare(name: str, parameters: str, result: str = "void") -> Any:
    """One of MuJoCo's functions, for compiled code. A call with other arguments would corrupt memory."""
    wanted = f"{result} {name}({parameters})"
    found = re.sub(r"(\w+) (\w+)\[\d*\]", r"\1* \2", str(FUNCTIONS.get(name, "no such function")))
    found = found.replace("const ", "").replace(" * ", "* ")
    if found != wanted:
        raise SurroundingsError(
            f"MuJoCo {mujoco.__version__} has {found}, but Sealegs calls {wanted}; "
            "reinstall Sealegs, which brings a MuJoCo that it supports"
        )
    address = ctypes.cast(getattr(_LIBRARY, name), ctypes.c_void_p).value
    kinds = [parameter.split()[0] for parameter in parameters.split(", ")]
    arguments = [types.uintp if kind.endswith("*") else _VALUES[kind] for kind in kinds]
    if config.DISABLE_JIT:
        return ctypes.CFUNCTYPE(to_ctypes(_VALUES[result]), *map(to_ctypes, arguments))(address or 0)
    binding.add_symbol(name, address)
    return types.ExternalFunction(name, _VALUES[result](*arguments))


def refuse_callbacks() -> None:
    """Refuse MuJoCo's callbacks, which act on every model in the process with forces that no one named."""
    for name in _CALLBACKS:
        if getattr(mujoco, f"get_{name}")() is not None:
            raise UnusableSetupError(
                f"a callback is installed in MuJoCo, and would act on Sealegs' models; call set_{name}(None)"
            )


@ctypes.CFUNCTYPE(None, ctypes.c_char_p)
def _die(message: bytes) -> None:
    """End the process as a crash.

    No exception can pass through compiled code, and MuJoCo would exit with 1.
    """
    complain("error", f"MuJoCo stopped: {' '.join(message.decode(errors='replace').split())}")
    os._exit(CRASHED)


def handle_messages() -> None:
    """Send MuJoCo's warnings to `logging`. Its own handler writes MUJOCO_LOG.TXT into the user's folder."""
    if mujoco.get_mju_user_warning() is None:
        mujoco.set_mju_user_warning(logging.getLogger("sealegs.mujoco").warning)
    on_error = ctypes.c_void_p.in_dll(_LIBRARY, "mju_user_error")
    on_error.value = on_error.value or ctypes.cast(_die, ctypes.c_void_p).value
