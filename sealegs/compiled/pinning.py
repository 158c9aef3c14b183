"""Call compiled code on every tick, cheaply.

Numba converts each array and record in a call's arguments on every call, which for a control law costs more
than the physics step. So the fixed arguments are converted once, into a block of memory, and only its address
is passed. That is sound because compiled code here counts no references, and the caller keeps the originals.
"""

import functools
import weakref
from collections.abc import Callable, Iterable
from typing import Any, cast

import numba
import numpy as np
from numba.core.registry import cpu_target
from numba.extending import NativeValue, intrinsic, models, register_model, unbox

from sealegs.compiled.jit import INTERPRETED, entry

Pinned = Any  # an entry's first parameter, from which `unpin` gives the fixed arguments


class _Address(numba.types.Type):
    """Where a tuple of the type `content` is kept. Python passes it as an integer."""

    def __init__(self, content: Any) -> None:
        self.content = content
        super().__init__(f"pinned({content})")


register_model(_Address)(models.OpaqueModel)


@unbox(_Address)
def _from_integer(kind: _Address, integer: Any, unboxing: Any) -> NativeValue:
    return NativeValue(unboxing.pyapi.long_as_voidptr(integer))


def _interpreted_as(plain: Callable[..., Any]) -> Callable[[Any], Any]:
    """A decorator that makes an intrinsic, or else gives `plain` where Numba is turned off."""
    return (lambda _: plain) if INTERPRETED else intrinsic


@_interpreted_as(lambda fixed: fixed)
def unpin(typing_context: Any, pinned: _Address) -> Any:
    def load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(builder.bitcast(values[0], context.get_value_type(pinned.content).as_pointer()))

    return pinned.content(pinned), load


@intrinsic
def _pin(typing_context: Any, pinned: _Address, content: Any) -> Any:
    def store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[1], builder.bitcast(values[0], values[1].type.as_pointer()))
        return context.get_dummy_value()

    return numba.types.none(pinned, content), store


@entry
def _store(pinned: Pinned, content: tuple[Any, ...]) -> None:
    _pin(pinned, content)


def _layout(value: Any) -> Any:
    """All that decides a value's type in Numba, which takes milliseconds to work that out."""
    if isinstance(value, tuple):
        return type(value), *map(_layout, value)
    if isinstance(value, np.ndarray | np.void):
        flags = value.flags
        return type(value), value.dtype, value.ndim, flags.c_contiguous, flags.f_contiguous, flags.writeable
    return type(value)


_prepared: dict[Any, tuple[int, Callable[..., Any], Callable[..., Any], int]] = {}
_interpreted: weakref.WeakValueDictionary[int, Any] = weakref.WeakValueDictionary()  # by their `native`


def bind(function: Any, *fixed: Any, rest: tuple[Any, ...] = ()) -> Callable[..., Any]:
    """An entry whose first parameter is `Pinned` to `fixed`. `rest` holds examples of its other arguments."""
    bound: Any
    if INTERPRETED:
        bound = functools.partial(function, fixed)
        bound.native = id(bound), 0
        _interpreted[id(bound)] = bound
        return cast(Callable[..., Any], bound)
    key = function, _layout(fixed), _layout(rest)
    if key not in _prepared:
        kind = numba.typeof(fixed)
        context = cpu_target.target_context
        signature = _Address(kind), *map(numba.typeof, rest)
        compiled = function.compile(signature)
        result = function.overloads[signature]
        _prepared[key] = (
            context.get_abi_sizeof(context.get_value_type(kind)),
            cast(Any, _store).compile((_Address(kind), kind)),
            compiled,
            result.library.get_pointer_to_function(result.fndesc.llvm_func_name),
        )
    size, store, compiled, address = _prepared[key]
    block = np.zeros(size // 8 + 1, np.uint64)
    store(block.ctypes.data, fixed)
    bound = functools.partial(compiled, block.ctypes.data)
    bound.native = (address, block.ctypes.data)
    bound.keeps_alive = (block, fixed)
    return cast(Callable[..., Any], bound)


def _caller(returned: Any, argument: Any) -> Any:
    """Compiled code's way to call a bound function of one argument, by the two addresses in its `native`.

    So the episode loop and all that it calls are each compiled once, and not once for each combination.
    """
    taken = numba.types.voidptr, argument

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(returned, taken)
        callee = builder.inttoptr(values[0], kind.as_pointer())
        fixed = builder.inttoptr(values[1], context.get_value_type(taken[0]))
        status, result = context.call_conv.call_function(builder, callee, returned, taken, (fixed, values[2]))
        with builder.if_then(status.is_error, likely=False):
            context.call_conv.return_status_propagate(builder, status)
        return result

    @_interpreted_as(lambda number, _, value: _interpreted[number](value))
    def call_native(typing_context: Any, function: Any, pinned: Any, value: Any) -> Any:
        return returned(numba.int64, numba.int64, argument), call

    return call_native


call_law = _caller(numba.types.Tuple([numba.boolean, numba.float64]), numba.float64)
call_stage = _caller(numba.types.none, numba.int64)


def addresses_of(functions: Iterable[Any]) -> np.ndarray:
    """A row for each bound function, by which compiled code calls it. The caller keeps them alive."""
    return np.array([function.native for function in functions], np.int64).reshape(-1, 2)
