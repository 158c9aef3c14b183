"""Identify a recording's format from its content, and open it as a table."""

import re
from pathlib import Path

from sealegs.errors import InputError
from sealegs.files import detect_encoding, read_bytes
from sealegs.models.deck.motions.recording import RecordingFile
from sealegs.readers.recordings import nmea, series
from sealegs.readers.recordings.binary_files import is_binary_table, open_binary
from sealegs.readers.recordings.nmea_sentences import is_log
from sealegs.readers.seakeeping_formats import identify
from sealegs.readers.tables.table import SIZE_LIMIT, Table
from sealegs.readers.tables.text_table import TextTable

_SNIFFED = 8192  # bytes
_UNSUPPORTED = {
    b"\x1f\x8b": "a gzip archive",
    b"BZh9": "a bzip2 archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB 7.3": "a MATLAB 7.3 file, which is HDF5",
    b"CDF\x01": "a NetCDF file",
    b"CDF\x02": "a NetCDF file",
    b"PAR1": "a Parquet file",
    b"ARROW1": "an Arrow file",
    b"#ROSBAG": "a ROS bag",
    b"\x89MCAP": "an MCAP log",
    b"SQLite format": "an SQLite database",
    b"ULog\x01": "a PX4 log",
    b"TDSm": "a TDMS file",
    b"RIFF": "a sound or video file",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_VICON = re.compile(r"\A\W*(?:Trajectories|Objects|Devices|Segments|Model Outputs),*\s+(\d+(?:\.\d+)?),*\s")


def read_recording_file(path: Path) -> bytes:
    return read_bytes(path, "recording", SIZE_LIMIT)


def open_table(content: bytes, spec: RecordingFile, expected: list[str]) -> Table:
    """Open a recording. The `expected` column names settle the code page of text that is not Unicode."""
    name = Path(spec.file).name
    if (kind := identify(name, content)) is not None:
        advice = kind.advice and f"for deck.sea.vessel, {kind.advice}"
        raise InputError(
            f"{name} is {kind.what}, which is no recording; {advice or 'name it in deck.sea.vessel'}"
        )
    if what := next(
        (what for signature, what in _UNSUPPORTED.items() if content.startswith(signature)), None
    ):
        raise InputError(f"{name} is {what}; export the motion and save it as CSV")
    if is_binary_table(content):
        return open_binary(name, content, spec)
    encoding = detect_encoding(content, expected)
    head = content[:_SNIFFED].decode(encoding, "replace")
    if len(_CONTROL.findall(head.rstrip("\0"))) > len(head) / 50:
        raise InputError(f"{name} is a binary file of an unknown kind; export the motion and save it as CSV")
    for recognises, read in (
        (is_log, nmea.read_log),
        (series.is_peer, series.read_peer),
        (series.is_knet, series.read_knet),
    ):
        if recognises(head):
            return read(name, content.decode(encoding, "replace"))
    if vicon := _VICON.match(head):  # a blank line ends its first section
        text = re.split(r"\n,*\s*\n", content.decode(encoding, "replace"))[0] + "\n"
        table = TextTable(name, text.encode(), spec.decimal)
        table.rate = float(vicon[1])
        table.steps = (f"its second line gives the rate, {vicon[1]} Hz",)
        return table
    return series.open_plain(name, content, encoding, spec, expected)
