"""Small ONNX networks whose answers are known."""

from pathlib import Path

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper


def network(inputs=2, outputs=2, recurrent=False, path="net.onnx", heads=None, outside=None, **metadata):
    """action = the first entries of the observation; a recurrent one adds up its past actions.

    `heads` gives each output's name and factor, and `outside` names a file for the weights.
    """

    def port(name, size):
        return helper.make_tensor_value_info(name, TensorProto.FLOAT, ["batch", size])

    heads = heads or {"action": 1.0}
    nodes = [helper.make_node("MatMul", ["obs", f"w_{name}"], ["y" if recurrent else name]) for name in heads]
    ports = [port("obs", inputs)], [port(name, outputs) for name in heads]
    if recurrent:
        nodes += [helper.make_node("Add", ["y", "h_in"], [name]) for name in ("action", "h_out")]
        ports[0].append(port("h_in", outputs))
        ports[1].append(port("h_out", outputs))
    weights = [
        numpy_helper.from_array(factor * np.eye(inputs, outputs, dtype=np.float32), f"w_{name}")
        for name, factor in heads.items()
    ]
    graph = helper.make_graph(nodes, "g", *ports, weights)
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)
    helper.set_model_props(model, metadata)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    if outside:
        data = Path(path).parent / outside
        data.write_bytes(b"".join(tensor.raw_data for tensor in weights))
        for i, tensor in enumerate(model.graph.initializer):
            onnx.external_data_helper.set_external_data(
                tensor, outside, i * len(tensor.raw_data), len(tensor.raw_data)
            )
            tensor.ClearField("raw_data")
    Path(path).write_bytes(model.SerializeToString())
