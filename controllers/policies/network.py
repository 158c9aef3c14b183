"""A trained network, as ONNX or TorchScript, behind one interface."""

import io
import math
import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.policies.onnx_graph import embed_weights
from sealegs.controllers.policies.schema import State
from sealegs.errors import InputError, choices

Infer = Callable[[Array], Array]  # from an observation to an action; it keeps any recurrent state

_NOT_A_STATE = re.compile(r"command|cmd|vel|time|^obs")  # in the name of an input that is no state
_TYPES = {"tensor(float)": np.float32, "tensor(double)": np.float64, "tensor(float16)": np.float16}


class Network(Protocol):
    kind: str
    runs_code: bool  # loading it may run anything
    inputs: int | None  # the observation's length, where the file states it
    metadata: dict[str, str]
    states: list[str]  # a description of each recurrent state
    outputs: list[str]  # those that could be the action; none where they have no names
    content: bytes  # with all its weights

    def start(self, output: str | None = None) -> Infer:
        """Return the function that runs the network through one episode, from a state of zero."""


def open_network(
    content: bytes, states: Sequence[State] | None, read_weights: Callable[[str], bytes]
) -> Network:
    if content.startswith(b"version https://git-lfs"):
        raise InputError("it is a Git LFS pointer, and not the network; run git lfs pull")
    if content.startswith(b"PK"):
        return TorchScript(content, states or ())
    return Onnx(embed_weights(content, read_weights), states)


class Onnx:
    kind = "ONNX"
    runs_code = False

    def __init__(self, content: bytes, states: Sequence[State] | None) -> None:
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 4
        try:
            self._session = session = onnxruntime.InferenceSession(content, options, ["CPUExecutionProvider"])
        except Exception as error:  # its errors share no narrower class
            raise InputError(f"it is not TorchScript, nor ONNX: {error}") from None
        self.content = content
        self.metadata = dict(session.get_modelmeta().custom_metadata_map)
        inputs = {port.name: port for port in session.get_inputs()}
        outputs = [port.name for port in session.get_outputs()]
        pairs = (
            _pair_by_order(session) if states is None else [(state.input, state.output) for state in states]
        )
        for pair in pairs:
            for name, known, side in zip(pair, (inputs, outputs), ("input", "output"), strict=True):
                if name not in known:
                    raise InputError(f"it has no {side} {name!r} for a state; {choices(name or '', known)}")
        free = [port for name, port in inputs.items() if name not in dict(pairs)]
        actions = [name for name in outputs if name not in dict(pairs).values()]
        if len(free) != 1 or not actions:
            raise InputError(
                f"it has the inputs {list(inputs)} and the outputs {outputs}; "
                "name each recurrent pair in `state`, so that one input is left for the observation"
            )
        if unsupported := [port for port in inputs.values() if port.type not in _TYPES]:
            raise InputError(
                f"its input {unsupported[0].name!r} is a {unsupported[0].type}, and not floating-point"
            )
        self._port = free[0]
        self._states = [inputs[name] for name, _ in pairs]
        self.outputs = actions
        self._next_states = [output for _, output in pairs]
        self.inputs = (
            math.prod(_shape(self._port)) if isinstance([None, *self._port.shape][-1], int) else None
        )
        self.states = [f"{output} → {name} {_shape(inputs[name])}" for name, output in pairs]

    def start(self, output: str | None = None) -> Infer:
        feed = {port.name: np.zeros(_shape(port), _TYPES[port.type]) for port in self._states}
        names = list(feed)
        shape = _shape(self._port)
        kind = _TYPES[self._port.type]
        shape = shape if self.inputs else [*shape[:-1], -1]
        observed = self._port.name
        run = self._session.run
        wanted = [output or self.outputs[0], *self._next_states]

        def infer(observation: Array) -> Array:
            feed[observed] = observation.astype(kind).reshape(shape)
            action, *states = run(wanted, feed)
            feed.update(zip(names, states, strict=True))
            return np.asarray(action, float).ravel()

        return infer


def _shape(port: Any) -> list[int]:
    """Return a port's shape for a batch of one."""
    return [size if isinstance(size, int) else 1 for size in port.shape]


def _pair_by_order(session: Any) -> list[tuple[str | None, str | None]]:
    """Pair recurrent inputs and outputs. Exporters put the observation and the action first, and then the
    states, in one order."""
    inputs = session.get_inputs()[1:]
    outputs = session.get_outputs()[1:]
    if list(map(_shape, inputs)) != list(map(_shape, outputs)):
        return []
    if any(_NOT_A_STATE.search(port.name.lower()) for port in inputs):
        return []
    stems = [[port.name.lower()[:1] for port in ports] for ports in (inputs, outputs)]
    if stems[0] != stems[1] and sorted(stems[0]) == sorted(stems[1]):  # as in (h, c) against (c, h)
        return []
    return [(before.name, after.name) for before, after in zip(inputs, outputs, strict=True)]


class TorchScript:
    kind = "TorchScript"
    runs_code = True
    inputs: int | None = None

    def __init__(self, content: bytes, states: Sequence[State]) -> None:
        if any(state.shape is None for state in states):
            raise InputError("each `state` of a TorchScript network needs a shape")
        self.content = content
        self._shapes = [state.shape for state in states]
        self.metadata: dict[str, str] = {}
        self.outputs: list[str] = []
        self.states = [f"argument {i} {list(shape or ())}" for i, shape in enumerate(self._shapes, 2)]
        self.states += [
            f"{name}, inside the module" for name, _ in self._load().named_buffers() if "state" in name
        ]

    def start(self, output: str | None = None) -> Infer:
        import torch

        module = self._load()  # anew, since a module may keep state of its own
        states = [torch.zeros(shape) for shape in self._shapes]

        def infer(observation: Array) -> Array:
            with torch.no_grad(), torch.jit.optimized_execution(False):
                result = module(torch.from_numpy(observation.astype(np.float32)[None]), *states)
            action, *rest = result if isinstance(result, tuple | list) else (result,)
            states[:] = rest[: len(states)]
            return np.asarray(action.numpy(), float).ravel()

        return infer

    def _load(self) -> Any:
        try:
            import torch
        except ImportError:
            raise InputError(
                "it is TorchScript, which needs torch; install that, or export it as ONNX"
            ) from None
        torch.set_num_threads(1)
        try:
            with warnings.catch_warnings(action="ignore"):  # that TorchScript is deprecated
                return torch.jit.load(io.BytesIO(self.content), map_location="cpu").eval()
        except (RuntimeError, ValueError) as error:
            cause = str(error).splitlines()[0]
            raise InputError(
                f"it is not TorchScript; a training checkpoint must be exported first: {cause}"
            ) from None
