"""Read an ONNX graph itself, for the weights that it keeps in other files, and its normalization."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError

_PASS_THROUGH = ("Identity", "Cast", "Reshape", "Flatten", "Squeeze", "Unsqueeze", "Clip")


def embed_weights(content: bytes, read: Callable[[str], bytes]) -> bytes:
    """Return the network with its external weights inside it. Otherwise the runtime would look for them in
    the working folder."""
    if b"location" not in content:  # the key that names such a file; the library is slow to import
        return content
    import onnx

    try:
        model = onnx.load_model_from_string(content)
    except Exception as error:  # protobuf's own
        raise InputError(f"it is not TorchScript, nor ONNX: {error}") from None
    for tensor in _walk(model):
        if isinstance(tensor, onnx.TensorProto) and tensor.data_location == tensor.EXTERNAL:
            keys = {entry.key: str(entry.value) for entry in tensor.external_data}
            name = keys.get("location", "")
            start = keys.get("offset", "0")
            length = keys.get("length")
            weights = read(name)
            if not (start + (length or "")).isdecimal() or int(start or 0) + int(length or 0) > len(weights):
                raise InputError(f"{name} is too short for its weights {tensor.name!r}; export it again")
            tensor.raw_data = weights[int(start or 0) :][: int(length) if length else None]
            tensor.data_location = tensor.DEFAULT
            del tensor.external_data[:]
    return bytes(model.SerializeToString())


def _walk(message: Any) -> Iterator[Any]:
    """Yield a protobuf message and all within it, since tensors also lie in attributes, subgraphs and
    functions."""
    yield message
    for field, value in message.ListFields():
        if field.message_type:
            for part in [value] if hasattr(value, "ListFields") else value:
                yield from _walk(part)


def normalization(content: bytes, length: int) -> tuple[Array, Array] | None:
    """Return the observations' mean and standard deviation in training, if the graph begins by removing
    them."""
    import onnx

    graph = onnx.load_model_from_string(content).graph
    constants = {tensor.name: tensor for tensor in graph.initializer}
    constants |= {
        node.output[0]: onnx.helper.get_attribute_value(node.attribute[0])
        for node in graph.node
        if node.op_type == "Constant" and node.attribute[0].name in ("value", "value_float", "value_floats")
    }

    def value(name: str) -> Array | None:
        if name in constants:
            own = constants[name]
            return np.asarray(
                onnx.numpy_helper.to_array(own) if isinstance(own, onnx.TensorProto) else own, float
            ).ravel()
        node = next((node for node in graph.node if name in node.output), None)
        if node is None or node.op_type not in ("Add", "Identity", "Sqrt"):
            return None
        parts = [part for part in map(value, node.input) if part is not None]
        total = np.asarray(sum(parts)) ** (0.5 if node.op_type == "Sqrt" else 1)
        return total if len(parts) == len(node.input) else None

    def consumer(name: str) -> Any:
        node = next((node for node in graph.node if node.input and node.input[0] == name), None)
        return consumer(node.output[0]) if node and node.op_type in _PASS_THROUGH else node

    centring = consumer(graph.input[0].name)
    scaling = consumer(centring.output[0]) if centring and centring.op_type == "Sub" else None
    if scaling is None or scaling.op_type not in ("Div", "Mul"):
        return None
    mean = value(centring.input[1])
    factor = value(scaling.input[1])
    if mean is None or factor is None or not len(mean) == len(factor) == length or not (factor > 0).all():
        return None
    untrained = not mean.any() and np.ptp(factor) == 0
    return None if untrained else (mean, factor if scaling.op_type == "Div" else 1 / factor)
