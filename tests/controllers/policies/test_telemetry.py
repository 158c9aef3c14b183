"""ONNX Runtime's telemetry is off unless the user has chosen otherwise."""

import os
import subprocess
import sys

import loky
import pytest

import sealegs

VARIABLE = "ORT_DISABLE_TELEMETRY"

# It stops at the import, so that the runtime never starts with its telemetry on.
PRINT_AT_IMPORT = f"""
import os, sys

def stop(event, arguments):
    if event == "import" and arguments[0] == "onnxruntime":
        print(os.environ.get("{VARIABLE}"), flush=True)
        os._exit(0)

sys.addaudithook(stop)
from sealegs.controllers.policies.network import open_network
open_network(b"any network", None, None)
"""


@pytest.mark.parametrize(("given", "expected"), [({}, "1"), ({VARIABLE: "0"}, "0")])
def test_the_variable_is_set_before_the_runtime_is_imported(monkeypatch, given, expected):
    monkeypatch.delenv(VARIABLE)
    command = [sys.executable, "-c", PRINT_AT_IMPORT]
    assert subprocess.check_output(command, env=os.environ | given, text=True).strip() == expected


def test_a_worker_that_did_not_inherit_the_variable_sets_it_on_receiving_anything_of_sealegs(monkeypatch):
    monkeypatch.delenv(VARIABLE)
    with loky.ProcessPoolExecutor(1) as worker:
        assert worker.submit(os.getenv, VARIABLE).result() is None
        worker.submit(str, sealegs.InputError).result()
        assert worker.submit(os.getenv, VARIABLE).result() == "1"
