"""Turn a deck's recorded axes into motions, all together, since an accelerometer also senses the tilt."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.deck.kinematics import AXES, ROLL, Z, deck_rotation
from sealegs.models.deck.motions.recording import Recording, RecordingFile
from sealegs.models.deck.motions.signals import Motion
from sealegs.readers.messages import prefixing_errors
from sealegs.readers.recordings.conditioning import NOTABLE_CHANGE, Trace
from sealegs.readers.recordings.signal import EXAMPLE_UNITS, read_signal
from sealegs.readers.tables.units import STANDARD_GRAVITY


def recorded_motions(
    specs: Mapping[str, Recording], duration: float, files: Files
) -> tuple[dict[str, Motion], dict[str, Trace]]:
    """Return each axis's motion from its `start` on, and the trace that tells how it was made. Each file must
    cover `duration` [s] without a gap."""
    traces = {axis: _trace(spec, axis, duration, files) for axis, spec in specs.items()}
    gravity_free = {
        trace.spec.file
        for trace in traces.values()
        if trace.axis == "z" and trace.order == 2 and not trace.has_gravity
    }
    accelerometers = [
        trace
        for axis, trace in traces.items()
        if axis in AXES[:ROLL] and trace.order == 2
        if (trace.spec.file not in gravity_free if trace.spec.gravity is None else trace.spec.gravity)
    ]
    motions: dict[str, Motion] = {}
    for trace in sorted(traces.values(), key=accelerometers.__contains__):
        if accelerometers and trace is accelerometers[0] and motions.keys() & set(AXES[ROLL:]):
            _compensate_tilt(accelerometers, motions)
        with prefixing_errors(Path(trace.spec.file).name, unless_named=True):
            motions[trace.axis] = trace.motion()
    return motions, traces


def _trace(spec: Recording, axis: str, duration: float, files: Files) -> Trace:
    dimension = "length" if axis in AXES[:ROLL] else "angle"
    source = [getattr(spec, key) for key in (*RecordingFile.model_fields, "column", "unit", "quaternion")]
    signal = files.memo((axis, *source), lambda: read_signal(spec, axis, files))
    with prefixing_errors(Path(spec.file).name, unless_named=True):
        if signal.unit.dimension != dimension:
            raise InputError(
                f"deck.{axis} needs a unit such as {EXAMPLE_UNITS[dimension]}, "
                f"but {signal.table.title(signal.column)!r} holds {signal.unit.dimension}s"
            )
        return Trace(signal, spec, axis, duration)


def _compensate_tilt(accelerometers: list[Trace], motions: Mapping[str, Motion]) -> None:
    """Solve reading = Rᵀ (a + g) for the world's accelerations, so that the tilt is not felt twice."""
    unknown = [AXES.index(trace.axis) for trace in accelerometers]
    solved = []
    for trace in accelerometers:
        times = trace.times
        known = np.array(
            [motions[axis].sample(times) if axis in motions else np.zeros((3, len(times))) for axis in AXES]
        )
        to_sensor = deck_rotation(known[:, 0].T).mT[:, unknown]
        specific_force = known[:ROLL, 2].T + np.array([0, 0, STANDARD_GRAVITY])
        readings = [
            np.interp(times, other.times, other.values) + STANDARD_GRAVITY * (other.axis == AXES[Z])
            for other in accelerometers
        ]
        residual = np.transpose(readings)[..., None] - to_sensor @ specific_force[..., None]
        if np.abs(np.linalg.det(to_sensor[..., unknown])).min() < 0.5:
            raise InputError(
                f"deck.{trace.axis} turns too far from the world's axis for one accelerometer; "
                f"give x and y both"
            )
        solved.append(np.linalg.solve(to_sensor[..., unknown], residual)[:, accelerometers.index(trace), 0])
    for trace, values in zip(accelerometers, solved, strict=True):
        changed = np.linalg.norm(values - trace.values) > NOTABLE_CHANGE * np.linalg.norm(trace.values)
        if changed and trace.spec.gravity is None:
            trace.cautions.append(
                "it is taken for an accelerometer on the deck, so the tilt's share is taken out of it; "
                "gravity = true settles that, or false if it holds none"
            )
        trace.replace(
            values, "it is turned from the tilted deck's frame into the world's, without gravity's share"
        )
