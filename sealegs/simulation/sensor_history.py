"""The `delay`, `interval` and history of the model's own sensors, for a controller in Python.

MuJoCo fills its history buffers as it steps, but the controller's data is never stepped, and the plant's
buffers hold the true state. So a third copy records each reading, after the sensor models have acted on it.
"""

import copy
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign
from sealegs.compiled.stages import Stage, stage
from sealegs.models.component import Context
from sealegs.models.sensors.sensor import Reading

_TIME_AND_HISTORY = int(mujoco.mjtState.mjSTATE_TIME) | int(mujoco.mjtState.mjSTATE_HISTORY)
_OWN_INTERPOLATION = -1


class _Recorder(NamedTuple):
    model: int  # addresses
    data: int
    shown_model: int
    shown_data: int
    timestep: float  # s
    time: Array  # one number, summed step by step as the data's is
    qpos: Array
    qvel: Array
    sensordata: Array
    # Rows of id, place and size, for the sensors of force and acceleration that have a history:
    delayed: np.ndarray
    undelayed: np.ndarray


def depends_on_time(model: mujoco.MjModel) -> bool:
    """Return whether any of a model's sensors has a history, or is a clock."""
    return bool(
        model.sensor_history[:, 0].any() or (model.sensor_type == mujoco.mjtSensor.mjSENS_CLOCK).any()
    )


class SensorHistory:
    """Keeps the time and the history buffers of the controller's data. Its `stage` follows the sensors'."""

    def __init__(self, context: Context, reading: Reading, shown: mujoco.MjData) -> None:
        nominal = shown.model
        # Each sample is taken afresh, by the plant or the recorder, and is delayed only when it is read.
        context.model.sensor_history[:, 0] = 0
        model = copy.copy(nominal)
        model.sensor_delay[:] = 0
        model.opt.integrator = mujoco.mjtIntegrator.mjINT_EULER
        self._data = data = mujoco.MjData(model)  # the stage has only its address
        sensors = np.c_[np.arange(nominal.nsensor), nominal.sensor_adr, nominal.sensor_dim]
        measured = (nominal.sensor_needstage == mujoco.mjtStage.mjSTAGE_ACC) & (
            nominal.sensor_history[:, 0] > 0
        )
        recorder = _Recorder(
            model._address,
            data._address,
            nominal._address,
            shown._address,
            model.opt.timestep,
            np.zeros(1),
            data.qpos[: len(reading.qpos)],
            data.qvel[: len(reading.qvel)],
            data.sensordata,
            sensors[measured & (nominal.sensor_delay > 0)],
            sensors[measured & (nominal.sensor_delay == 0)],
        )
        self.stage: Stage = stage(_record, recorder, reading)


@kernel
def _record(tick: int, recorder: _Recorder, reading: Reading) -> None:
    """Finish the samples of the step just past, whose forces are known only now, and begin this step's."""
    if tick > 0:
        for sensors in (recorder.delayed, recorder.undelayed):
            for _, place, size in sensors:
                assign(recorder.sensordata[place : place + size], reading.sensordata[place : place + size])
        _read_history(recorder, recorder.delayed, reading.sensordata)
        engine.mj_Euler(recorder.model, recorder.data)  # which puts the samples into the buffers
        _read_history(recorder, recorder.undelayed, reading.sensordata)
        recorder.time[0] += recorder.timestep
    assign(recorder.qpos, reading.qpos)
    assign(recorder.qvel, reading.qvel)
    engine.mj_step1(recorder.model, recorder.data)
    engine.mj_copyState(recorder.model, recorder.data, recorder.shown_data, _TIME_AND_HISTORY)


@kernel
def _read_history(recorder: _Recorder, sensors: np.ndarray, sensordata: Array) -> None:
    for sensor, place, size in sensors:
        result = sensordata[place:].ctypes.data
        sample = engine.mj_readSensor(
            recorder.shown_model, recorder.data, int(sensor), recorder.time[0], result, _OWN_INTERPOLATION
        )
        if sample:  # or else MuJoCo has interpolated into the result
            engine.mju_copy(result, sample, int(size))
