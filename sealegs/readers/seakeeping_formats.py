"""Identify from its content which seakeeping program wrote a file, and whether its RAOs can be read.

The vessels' reader chooses a parser by this, and the recordings' reader refuses such a file by name.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sealegs.files import as_text

SHIPX = "a ShipX table of RAOs"
WAMIT_NUMERIC = "a WAMIT table of RAOs"
WAMIT_LISTING = "WAMIT's output"
ORCAFLEX = "an OrcaFlex model"
AQWA = "an AQWA listing"
CAPYTAINE = "a Capytaine dataset"
CSV = "a table of RAOs"

_SNIFFED = 65536  # bytes
_AS_CSV = "write its motion RAOs as a vessel CSV"
_FROM_WAMIT = "give the .4 or the .out file"


class Format(NamedTuple):
    what: str
    advice: str = ""  # where it cannot be read as a vessel


# The first that matches holds.
_SIGNATURES = {
    r"\A.*MOTION TRANSFER FUNCTIONS.*VERES": Format(SHIPX),
    r"\A.*(FORCE|LOAD).* - VERES": Format(
        "a ShipX table of forces, and not of motions", "give the .re1 file"
    ),
    r"\A.* - VERES +Version": Format("a ShipX table, but not of motions", "give the .re1 file"),
    r"^\s*#\s*(RAOTYPE|NBHEADING)\b": Format("a HydroStar table of one quantity", _AS_CSV),
    r"^\s*WAMIT +Version|^\s*Gravity: .* Length scale: ": Format(WAMIT_LISTING),
    r"^# Program: OrcaWave|^# Type: Diffraction": Format(
        "an OrcaWave model, with no results", "import its results into OrcaFlex, and save that model as YAML"
    ),
    r"^# Program: OrcaFlex.*\n(#.*\n)*---|^VesselTypes:|^\s*RAOResponseUnits:": Format(ORCAFLEX),
    r"\*\*\* OrcaFlex .*(RAO|QTF) Start": Format(
        "a table for OrcaFlex to import, with no conventions", "import it, and save the model as YAML"
    ),
    r"^\s*JOB +\S* *(LINE|NAUT|DRIF|FER|LIBR)\w*\s*$|R\.A\.O\.S-VARIATION|^\s*Aqwa-Line ": Format(AQWA),
    r"\A\s*AQTF-\d|\A(\*.*\n)*\*.*Aqwa.*\n(.*\n){0,30}GENERAL\s*$": Format(
        "an AQWA database of forces", "give the .LIS file"
    ),
    r'(?i)\AVARIABLES *= *"(w |f |T |freq|period)': Format("a Nemoh table", _AS_CSV),
    r"(?i)M O T I O N +R E S P O N S E +O P E R A T O R S": Format("a MOSES listing", _AS_CSV),
    r'(?i)heave\s+phase\s*[\[(]|^[" \t]*#\s*phase\s*[=:]\s*(lead|lag)\b': Format(CSV),
}
_WAMIT_FILES = {
    ".1": "added masses and damping",
    **dict.fromkeys((".2", ".3", ".3sc", ".3fk"), "wave forces, and not motions"),
    **dict.fromkeys((".7", ".8", ".9", ".12d", ".12s"), "second-order forces, and not motions"),
    ".hst": "hydrostatic stiffness",
}
_REAL = r"\s+-?\d*\.\d+E[-+]\d\d"
_MODE_ROW = re.compile(rf"({_REAL}){{0,4}}(\s+-?\d{{1,3}}){{1,2}}({_REAL}){{1,4}}\s*")


def identify(name: str, content: bytes) -> Format | None:
    """Return a file's format, or None if no seakeeping program wrote it. The name settles only what WAMIT's
    layouts leave open."""
    if content.startswith((b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")):
        return Format(CAPYTAINE) if b"radiating_dof" in content or b"influenced_dof" in content else None
    head = as_text(content[:_SNIFFED])
    filled = "\n".join(line[:500] for line in head.split("\n") if line.strip())
    for signature, kind in _SIGNATURES.items():
        if re.search(signature, filled, re.MULTILINE):
            return kind
    lines = [line for line in head.splitlines()[:-1] if line.strip()][:40] or head.splitlines()
    header = lines.pop(0) if lines and "WAMIT" in lines[0] else ""
    suffix = Path(next(iter(re.findall(r"Filename\s+(\S+)", header)), name)).suffix.lower()
    if suffix in _WAMIT_FILES and lines and (_is_polar(lines) or all(map(_MODE_ROW.fullmatch, lines))):
        return Format(f"a WAMIT table of {_WAMIT_FILES[suffix]}", _FROM_WAMIT)
    if _is_polar(lines):
        return Format(WAMIT_NUMERIC)
    return Format("a WAMIT table, but not of RAOs", _FROM_WAMIT) if "Numeric Output" in header else None


def _is_polar(lines: list[str]) -> bool:
    """Return whether each row ends with a mode, and then one complex number in polar and Cartesian form."""
    try:
        _, _, modes, moduli, phases, real, imaginary = np.array([line.split() for line in lines], float).T
    except ValueError:
        return False
    with np.errstate(all="ignore"):
        errors = np.abs(moduli * np.exp(1j * np.radians(phases)) - real - 1j * imaginary)
        whole = (modes >= 1) & (modes == modes.round())
        return bool(moduli.any() and whole.all() and (errors <= 0.02 * moduli + 1e-6).all())
