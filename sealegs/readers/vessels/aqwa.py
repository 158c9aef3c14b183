"""Read the RAOs in a listing of Aqwa-Line."""

import re

import numpy as np

from sealegs.errors import InputError
from sealegs.models.sea.keys import VesselFile
from sealegs.models.sea.vessel import Origin
from sealegs.readers.vessels.rao_table import (
    DEGREE,
    Conventions,
    RaoTable,
    choose,
    fixed_by_format,
    unit_of_gravity,
)

_NUMBER = r"[-+]?\d*\.\d+(?:E[-+]\d+)?"  # Fortran runs wide ones together
_TITLE = re.compile(r"\s*R\.A\.O\.S-VARIATION WITH WAVE PERIOD/FREQUENCY")  # no VEL or ACC stands before it
_STRUCTURE = re.compile(r"S T R U C T U R E +(\d(?: ?\d)?)")
_HEADER = re.compile(r"\s*PERIOD\s+FREQ\s+DIRECTION\s+X\s+Y\s+Z\s+RX\s+RY\s+RZ\s*")
_ROW = re.compile(rf"(?:\s*{_NUMBER}){{14,15}}\s*")
_CENTRE = re.compile(rf"\s*CENTRE OF GRAVITY\s+({_NUMBER})\s*({_NUMBER})\s*({_NUMBER})")
_SPEED = re.compile(rf"(?:FORWARD +SPEED[ .=:]*|^\s*(?:\d+\s*)?FWDS\s+)({_NUMBER})", re.MULTILINE)


def read_aqwa(name: str, text: str, spec: VesselFile) -> RaoTable:
    """Read a listing's RAOs, which are about the centre of gravity, with phases that lag the crest there."""
    tables, centres = _scan(name, text)
    if not tables:
        raise InputError(
            f"{name} is an AQWA listing with no table of RAOs against period; run Aqwa-Line through stage 5"
        )
    if any(float(speed) for speed in _SPEED.findall(text)):
        raise InputError(
            f"{name} is for a forward speed, which is not read from AQWA; write its RAOs as a CSV"
        )
    structure = list(tables)[choose(name, "body", spec.body, list(tables))]
    rows = np.array(tables[structure])
    gravity, depth = (
        re.search(rf"{description}[ .]*= *({_NUMBER})", text)
        for description in ("DUE +TO +GRAVITY", "WATER +DEPTH")
    )
    unit = unit_of_gravity(name, float(gravity[1])) if gravity else spec.length_scale
    description = "the centre of gravity"
    if structure in centres:
        x, y, z = (unit or 1.0) * np.array(centres[structure])
        description += f", at ({x:.4g}, {y:.4g}, {z:.4g}) m in the axes that the structure was drawn in"
    return RaoTable(
        name,
        f"AQWA, structure {structure}",
        np.c_[np.zeros(len(rows)), rows[:, 2], _frequencies(rows[:, 0], rows[:, 1])],
        rows[:, 3::2],
        rows[:, 4::2],
        Origin(description),
        fixed=Conventions(angle_unit=DEGREE, phase_unit=DEGREE, heading_unit=DEGREE),
        length=unit or 1.0,
        why_length_assumed="" if unit else "does not state gravity, which gives its unit of length",
        depth=float(depth[1]) * (unit or 1.0) if depth else None,
        **fixed_by_format(towards=True, lead=False),
    )


def _frequencies(periods: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
    """Return the frequencies [rad/s], from whichever of the two rounded columns has more digits."""
    return np.where(periods > 10 * frequencies, 2 * np.pi / np.maximum(periods, 1e-9), frequencies)


def _scan(name: str, text: str) -> tuple[dict[str, list[list[float]]], dict[str, list[float]]]:
    """Return each structure's rows (period, frequency, direction and six pairs), and its centre of
    gravity."""
    tables: dict[str, list[list[float]]] = {}
    centres: dict[str, list[float]] = {}
    structure = "1"
    direction = np.nan
    under_title = False
    in_table = False
    for number, line in enumerate(text.splitlines(), 1):
        if found := _STRUCTURE.search(line):
            structure = found[1].replace(" ", "")
            under_title = False
            in_table = False
        elif centre := _CENTRE.match(line):
            centres.setdefault(structure, list(map(float, centre.groups())))
        elif "VARIATION WITH" in line:
            under_title = bool(_TITLE.match(line))
            in_table = False
        elif under_title and _HEADER.fullmatch(line):
            in_table = True
        elif in_table and len(line) < 400 and _ROW.fullmatch(line):
            values = list(map(float, re.findall(_NUMBER, line)))
            direction = values.pop(2) if len(values) == 15 else direction  # it stands on its first row only
            tables.setdefault(structure, []).append([*values[:2], direction, *values[2:]])
        elif in_table and (re.match(rf"\s*{_NUMBER}", line) or len(re.findall(_NUMBER, line)) > 6):
            raise InputError(
                f"{name}, line {number}: a row of RAOs is cut off, or a number overflowed its place"
            )
        elif in_table and re.search("[A-Z]", line) and "(SECS)" not in line:
            under_title = in_table = False
    return tables, centres
