"""Read a vessel, built in or from a file, and check it."""

import dataclasses
from pathlib import Path

from sealegs.errors import InputError, choices
from sealegs.files import MEGABYTE, Files, as_text, read_bytes
from sealegs.models.sea import vessel as vessel_module
from sealegs.models.sea.keys import BUILT_IN_VESSELS, VesselFile
from sealegs.models.sea.vessel import HULLS, Origin, Vessel
from sealegs.readers import seakeeping_formats as formats
from sealegs.readers.vessels.aqwa import read_aqwa
from sealegs.readers.vessels.capytaine_dataset import read_capytaine
from sealegs.readers.vessels.csv_table import read_csv
from sealegs.readers.vessels.grid import make_vessel
from sealegs.readers.vessels.long_waves import check_long_waves
from sealegs.readers.vessels.orcaflex import read_orcaflex
from sealegs.readers.vessels.rao_table import RaoTable, convert
from sealegs.readers.vessels.shipx import read_shipx
from sealegs.readers.vessels.wamit import read_listing, read_numeric

_SIZE_LIMIT = 100 * MEGABYTE
_BY_SUFFIX = {  # for a file whose content is too damaged to tell
    ".csv": formats.CSV,
    ".re1": formats.SHIPX,
    ".4": formats.WAMIT_NUMERIC,
}
_FORMATS_TAKING = {
    "body": (formats.WAMIT_NUMERIC, formats.WAMIT_LISTING, formats.ORCAFLEX, formats.AQWA, formats.CAPYTAINE),
    "draught": (formats.ORCAFLEX,),
    "length_scale": (formats.WAMIT_NUMERIC, formats.WAMIT_LISTING, formats.ORCAFLEX, formats.AQWA),
    "first_column": (formats.WAMIT_NUMERIC,),
}


def load_vessel(spec: VesselFile, files: Files) -> Vessel:
    keys = tuple(getattr(spec, key) for key in VesselFile.model_fields)
    return files.memo(("vessel", *keys), lambda: _load(spec, files))


def holds_raos(path: Path) -> bool:
    """Return whether a path is a vessel, or a seakeeping program's file that `load_vessel` can explain."""
    if str(path) in BUILT_IN_VESSELS or path.suffix.lower() == ".re1":
        return True
    try:
        with path.open("rb") as file:
            return formats.identify(path.name, file.read(_SIZE_LIMIT)) is not None
    except OSError:
        return False


def _load(spec: VesselFile, files: Files) -> Vessel:
    table = _read_table(spec, files)
    vessel = make_vessel(table, convert(table))
    if spec.vessel in HULLS:
        origin = Origin("on the waterline amidships", 0.0, HULLS[spec.vessel])
        vessel = dataclasses.replace(vessel, name=spec.vessel, format_name="built in", origin=origin)
    notes, cautions = check_long_waves(table, spec.check_long_waves)
    return dataclasses.replace(vessel, notes=vessel.notes + notes, cautions=vessel.cautions + cautions)


def _read(path: Path) -> bytes:
    return read_bytes(path, "vessel", _SIZE_LIMIT)


def _read_table(spec: VesselFile, files: Files) -> RaoTable:
    path = Path(spec.vessel)
    if spec.vessel in BUILT_IN_VESSELS:
        content = _read(Path(vessel_module.__file__).with_name("vessels") / f"{path}.csv")
    else:
        try:
            content = files.content(spec.vessel, _read)
        except InputError:
            if path.suffix or path.exists():
                raise
            raise InputError(
                f"a vessel is a file, or built in; {choices(path.name, BUILT_IN_VESSELS)}"
            ) from None
    name = path.name
    kind = formats.identify(path.name, content)
    what = kind.what if kind else _BY_SUFFIX.get(path.suffix.lower())
    if kind and kind.advice:
        raise InputError(f"{name} is {what}; {kind.advice}")
    if what is None:
        raise InputError(
            f"{name} is in no known format of RAOs; give a file of ShipX, WAMIT, OrcaFlex (as YAML), AQWA or "
            "Capytaine, or a vessel CSV"
        )
    for key, accepting in _FORMATS_TAKING.items():
        if getattr(spec, key) is not None and what not in accepting:
            raise InputError(f"{name} is {what}, which takes no deck.sea.{key}")
    if what == formats.CAPYTAINE:
        return read_capytaine(name, content, spec)
    text = as_text(content)
    if what == formats.WAMIT_NUMERIC:
        return read_numeric(name, text, _listing_beside(path, files), spec)
    if what in (formats.CSV, formats.SHIPX):
        return (read_csv if what == formats.CSV else read_shipx)(name, text)
    readers = {formats.WAMIT_LISTING: read_listing, formats.ORCAFLEX: read_orcaflex, formats.AQWA: read_aqwa}
    return readers[what](name, text, spec)


def _listing_beside(path: Path, files: Files) -> tuple[str, str] | None:
    """Return the name and the text of the WAMIT .out file beside a table, if there is one. An absent file is
    held as empty, so that a cluster's workers agree with this machine."""
    for suffix in (".out", ".OUT"):
        beside = path.with_suffix(suffix)
        content = files.content(str(beside), lambda each: _read(each) if each.is_file() else b"")
        if formats.identify(beside.name, content) == formats.Format(formats.WAMIT_LISTING):
            return beside.name, as_text(content)
    return None
