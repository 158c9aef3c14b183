"""Read the displacement RAOs of a vessel type in an OrcaFlex text data file."""

import dataclasses
import re
from typing import Any

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError, choices
from sealegs.models.sea.keys import VesselFile
from sealegs.models.sea.rao_interpolation import resample
from sealegs.models.sea.vessel import MOTIONS, Origin
from sealegs.readers.vessels import grid
from sealegs.readers.vessels.rao_table import DEGREE, METRES, Conventions, RaoTable, check_size, choose
from sealegs.readers.yaml_text import read_yaml

_OPTIONS: dict[str, dict[str, dict[str, Any]]] = {
    "RAOPhaseConvention": {"leads": {"lead": 1}, "lags": {"lead": -1}},
    "RAOPhaseUnitsConvention": {"degrees": {"phase_unit": DEGREE}, "radians": {"phase_unit": 1.0}},
    "RAOPhaseRelativeToConvention": {
        "crest": {"event": 0.0},
        "trough": {"event": np.pi},
        "zero up-crossing": {"event": -np.pi / 2},
        "zero down-crossing": {"event": np.pi / 2},
    },
    "RAOResponseUnits": {"degrees": {"angle_unit": DEGREE}, "radians": {"angle_unit": 1.0}},
    "RAOWaveUnit": {per: {"per": per} for per in ("amplitude", "steepness", "slope")},
    "WavesReferredToBy": {
        "period (s)": {"column": "period"},
        "frequency (rad/s)": {"column": "frequency"},
        "frequency (Hz)": {"column": "hertz"},
    },
    "SurgePositive": {"forward": {"surge": 1}, "aft": {"surge": -1}},
    "SwayPositive": {"port": {"sway": 1}, "starboard": {"sway": -1}},
    "HeavePositive": {"up": {"heave": 1}, "down": {"heave": -1}},
    "RollPositiveStarboard": {"down": {"roll": 1}, "up": {"roll": -1}},
    "PitchPositiveBow": {"down": {"pitch": 1}, "up": {"pitch": -1}},
    "YawPositiveBow": {"port": {"yaw": 1}, "starboard": {"yaw": -1}},
}
_SYMMETRIES = {
    "none": grid.NONE,
    "xz plane": grid.SIDES,
    "yz plane": grid.ENDS,
    "xz and yz planes": grid.BOTH,
    "circular": grid.ROUND,
}
_COLUMNS = [f"RAO{motion.capitalize()}{part}" for part in ("Amp", "Phase") for motion in MOTIONS]
# The tables that fill most of a large file, and would take minutes to parse. Their lists may not be indented.
_BULK = re.compile(
    r"^( +)(?:LoadRAOs|WaveDrift|\w*QTFs|SeaStateRAOs|FrequencyDependentAddedMassAndDamping): *\n"
    r"(?:(?:\1[ -].*| *#.*| *)\n)*+",
    re.MULTILINE,
)
_DEFAULT = {"~", "null", ""}
_MAX_PITCH_OVER_SLOPE = 20  # no vessel pitches by more times the wave's slope


def read_orcaflex(name: str, text: str, spec: VesselFile) -> RaoTable:
    model = read_yaml(name, _BULK.sub(lambda bulk: "\n" * bulk[0].count("\n"), text))
    try:
        return _read(name, model, spec)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(
            f"{name} does not state {error.args[0]}; save the whole model from OrcaFlex"
        ) from None
    except (AttributeError, TypeError, ValueError, IndexError) as error:
        raise InputError(f"{name}: its vessel type is not as OrcaFlex writes one ({error!s:.80})") from None


def _read(name: str, model: dict[str, Any], spec: VesselFile) -> RaoTable:
    vessel_type, scale = _vessel_type(name, model, spec.body)
    draughts = _named(vessel_type.get("Draughts"))
    if not draughts:
        raise InputError(f"{name}: the vessel type {vessel_type['Name']!r} has no draughts, and so no RAOs")
    draught = draughts[choose(name, "draught", spec.draught, [each["Name"] for each in draughts])]
    raos = draught.get("DisplacementRAOs") or {}
    stated = {key: _value(name, key, vessel_type[key], _OPTIONS[key]) for key in _OPTIONS}
    phase_unit = _OPTIONS["RAOPhaseUnitsConvention"][stated["RAOPhaseUnitsConvention"]]["phase_unit"]
    tables = [(float(each["RAODirection"]), _rows(name, each)) for each in raos.get("RAOs") or ()]
    if not any(rows[:, 1:7].any() for _, rows in tables):
        raise InputError(
            f"{name} holds no displacement RAOs for {vessel_type['Name']!r}; import a diffraction analysis's"
        )
    rows, cautions = _on_common_periods(name, tables, phase_unit)

    unit = _length_unit(name, model.get("General") or {}, spec.length_scale)
    length = (unit or 1.0) * scale
    origin = np.array(raos["RAOOrigin"], float) * length
    waves = [
        at if cell in _DEFAULT else float(cell) * length
        for cell, at in zip(raos["PhaseOrigin"], origin, strict=False)
    ]
    if origin.shape != (3,) or not np.isfinite([*origin, *waves]).all():
        raise ValueError("an origin must be three numbers")
    rows[:, 2] *= np.sqrt(scale) ** (1 if stated["WavesReferredToBy"] == "period (s)" else -1)
    per_length = stated["RAOWaveUnit"] == "amplitude"
    table = RaoTable(
        name,
        f"OrcaFlex, vessel type {vessel_type['Name']!r} at the draught {draught['Name']!r}",
        rows[:, :3],
        rows[:, 3:9],
        rows[:, 9:],
        Origin("the RAO origin, at ({:.4g}, {:.4g}, {:.4g}) m in the vessel's axes".format(*origin)),
        _OPTIONS,
        stated,
        "{key}: {value}",
        Conventions(towards=True, heading_unit=DEGREE),
        length,
        "does not state its unit of length" if unit is None and per_length else "",
        wave_origin=(waves[0] - origin[0], waves[1] - origin[1]),
        symmetry=_SYMMETRIES[_value(name, "Symmetry", vessel_type["Symmetry"], _SYMMETRIES)],
        notes=(f"it is Froude-scaled by {scale:.4g}, to its vessel's length",) * (scale != 1),
        cautions=cautions,
    )
    return _resolve_slope_unit(table)


def _named(objects: Any) -> list[dict[str, Any]]:
    """Return a model's objects as a list, whether the file lists them or keys them by name."""
    if isinstance(objects, dict):
        return [{"Name": name} | values for name, values in objects.items()]
    return list(objects or ())


def _vessel_type(name: str, model: dict[str, Any], body: str | int | None) -> tuple[dict[str, Any], float]:
    """Return the type that `body` names, itself or by a vessel, and that vessel's length over the type's."""
    vessel_types = _named(model.get("VesselTypes"))
    vessels = _named(model.get("Vessels"))
    if not vessel_types:
        raise InputError(f"{name} is an OrcaFlex file with no VesselTypes; save the whole model as YAML")
    names = [vessel_type["Name"] for vessel_type in vessel_types]
    if body not in names and (named := [vessel for vessel in vessels if vessel["Name"] == body]):
        vessels = named
        body = named[0]["VesselType"]
    vessel_type = vessel_types[choose(name, "body", body, names)]
    type_length = vessel_type.get("Length", "~")
    scales = {
        vessel["Name"]: 1.0
        if _DEFAULT & {type_length, vessel.get("Length", "~")}
        else float(vessel["Length"]) / float(type_length)
        for vessel in vessels
        if vessel.get("VesselType") == vessel_type["Name"]
        and (type_length in _DEFAULT or float(type_length) > 0)
    }
    if len(set(scales.values())) > 1:
        choose(name, "body", None, list(scales))
    if not 0 < (scale := next(iter(scales.values()), 1.0)) < np.inf:
        raise ValueError("a vessel's length must be above zero")
    return vessel_type, scale


def _value(name: str, key: str, written: str, known: dict[str, Any]) -> str:
    """Return the known value that is written. A wave's unit need only end with one, as "max wave slope"
    does."""
    plain = " ".join(written.casefold().replace("&", "and").split())
    for value in known:
        if plain == value.casefold() or (key == "RAOWaveUnit" and plain.endswith(value)):
            return value
    raise InputError(f"{name} has the unknown {key} {written!r}; {choices(written, known)}")


def _length_unit(name: str, general: dict[str, Any], given: float | None) -> float | None:
    system = general.get("UnitsSystem")
    if system is None:
        return given
    systems = {"SI": "m", "US": "ft", "User": None}
    unit = systems[_value(name, "UnitsSystem", system, systems)] or general["LengthUnits"]
    return METRES[_value(name, "LengthUnits", unit, METRES)]


def _rows(name: str, direction: dict[str, Any]) -> Array:
    """Return [row, (period or frequency, six amplitudes, six phases)], without rows at zero and infinity."""
    header = next((key for key in direction if key.startswith("RAOPeriodOrFreq") or ", RAO" in key), "")
    titles = [title.strip() for title in header.split(",")]
    rows = direction.get(header) or []
    check_size(name, (1, 1, len(rows)))
    if any(isinstance(row, str) or len(row) != len(titles) for row in rows):
        raise InputError(f"{name}: a row at the RAODirection {direction['RAODirection']} lacks a cell")
    if not rows:
        return np.zeros((0, 1 + len(_COLUMNS)))
    indices = {
        re.sub("^RAOPeriodOrFreq$", "RAOPeriodOrFrequency", title): i for i, title in enumerate(titles)
    }
    order = [indices[title] for title in ("RAOPeriodOrFrequency", *_COLUMNS)]
    values = np.array([[float(row[i].replace(".inf", "inf")) for i in order] for row in rows])
    values = values[(values[:, 0] != 0) & (values[:, 0] != np.inf)]
    return values[np.argsort(values[:, 0])]


def _on_common_periods(
    name: str, tables: list[tuple[float, Array]], phase_unit: float
) -> tuple[Array, tuple[str, ...]]:
    """Resample the directions onto common periods, and put a speed and the direction before each row."""
    waves = np.unique(np.concatenate([rows[:, 0] for _, rows in tables]))
    check_size(name, (1, len(tables), len(waves)))
    cautions: tuple[str, ...] = ()
    if any(not np.array_equal(rows[:, 0], waves) for _, rows in tables):
        for direction, rows in tables:
            if len(rows) < 2 or not (np.diff(rows[:, 0]) > 0).all() or not np.isfinite(rows).all():
                raise InputError(
                    f"{name}: the RAODirection {direction:g} needs two or more periods, each once"
                )
        shared = waves[
            (waves >= max(rows[0, 0] for _, rows in tables))
            & (waves <= min(rows[-1, 0] for _, rows in tables))
        ]
        if len(shared) < len(waves):
            cautions = (
                f"the directions of {name} cover different periods, and only those in common are used",
            )
        waves = shared
        uneven = tables
        tables = []
        for direction, rows in uneven:
            raos = resample(rows[:, 0], rows[:, 1:7] * np.exp(1j * phase_unit * rows[:, 7:]), waves)
            tables.append((direction, np.c_[waves, np.abs(raos), np.angle(raos) / phase_unit]))
    blocks = [np.c_[np.tile([0.0, direction], (len(rows), 1)), rows] for direction, rows in tables]
    return np.concatenate(blocks), cautions


def _resolve_slope_unit(table: RaoTable) -> RaoTable:
    """Take degrees per slope to be per degree of it, unless their size shows that they are per radian."""
    if (table.stated["RAOWaveUnit"], table.stated["RAOResponseUnits"]) != ("slope", "degrees"):
        return table
    if table.amplitudes[:, 4].max() > _MAX_PITCH_OVER_SLOPE:
        return dataclasses.replace(
            table, notes=(*table.notes, "rotations are per radian of the wave's slope")
        )
    return dataclasses.replace(table, stated={**table.stated, "RAOResponseUnits": "radians"})
