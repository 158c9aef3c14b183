"""Read a log of NMEA 0183 sentences as a table, in which each column has samples at its own times."""

import math
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.readers.recordings.nmea_clock import from_fixes, from_stamps, is_steady
from sealegs.readers.recordings.nmea_sentences import Sentence, by_instrument, find_sentences
from sealegs.readers.tables.cells import to_number, unwrap_midnight
from sealegs.readers.tables.table import ArrayTable, ReversedAxis, Table

_EQUATORIAL_RADIUS = 6_378_137.0  # m, of WGS 84
_ECCENTRICITY_SQUARED = 0.00669438
_TIMED = ("GGA", "RMC", "PASHR", "ZDA")  # their first field is the time
_ALTITUDE = "altitude [m]"
_NORTH = "north [m]"
_EAST = "east [m]"
_SPEED = "speed [kn]"
_ROLL = "roll [deg]"
_PITCH = "pitch [deg]"
_HEADING = "heading [deg]"
_HEAVE = "heave [m]"
_SEAPATH = "PSXN,23"
_QUALITY = "PSXN,20"
_FIELDS = {  # for each kind of sentence, the index of each column among its fields
    "GGA": {_ALTITUDE: 8, _NORTH: 1, _EAST: 3},
    "RMC": {_SPEED: 6},
    "HDT": {_HEADING: 0},
    "PASHR": {_HEADING: 1, _ROLL: 3, _PITCH: 4, _HEAVE: 5},
    "PRDID": {_PITCH: 0, _ROLL: 1, _HEADING: 2},
    _SEAPATH: {_ROLL: 1, _PITCH: 2, _HEADING: 3, _HEAVE: 4},
}
_QUALITY_FIELDS = {
    _HEAVE: 2,
    _HEADING: 3,
    _ROLL: 4,
    _PITCH: 4,
}  # the field of Seapath's quality for each column
_INVALID = "2"
_QUALITY_FLAGS = {"1": "less accurate", _INVALID: "invalid, and that are left out"}


class _Series(NamedTuple):
    source: str
    lines: np.ndarray
    times: Array
    values: Array


def read_log(name: str, text: str) -> Table:
    sentences, notes = find_sentences(text)
    indices = by_instrument(sentences)
    kinds = {source: sentences[own[0]].kind for source, own in indices.items()}
    times, clocks = _times(sentences, indices, kinds)
    columns = _columns(sentences, indices, times, notes)
    used = {series.source for series in columns.values()}
    if not used:
        if known := [source for source, kind in kinds.items() if kind in _FIELDS]:
            raise InputError(f"{name}: its {', '.join(known)} have no usable values, or nothing to time them")
        raise InputError(
            f"{name} holds only {_count_unused(indices, used)}; those read are {', '.join(_FIELDS)}"
        )
    for source in sorted(used & clocks.keys()):
        lost = int(np.isnan(times[source]).sum())
        others = f"; sentences that cannot be timed so, and are left out: {lost:,}" * bool(lost)
        notes.append(f"{source} states no time, and is timed by {clocks[source]}{others}")
    auxiliary = {clocks[source] for source in used & clocks.keys()}
    auxiliary |= {source.replace(_SEAPATH, _QUALITY) for source in used}
    if unread := _count_unused(indices, auxiliary | used):
        notes.append(f"not read: {unread}")
    # A run's `start` counts from the first fix, even where that gives no sample.
    starts = (own[np.isfinite(own)][:1] for source, own in times.items() if kinds[source] != "ZDA")
    table = _merge(name, columns, float(np.concatenate(list(starts)).min()))
    table.sparse = True
    table.steps = tuple(notes)
    table.reversed_axes = _reversed_axes(columns)
    return table


def _columns(
    sentences: list[Sentence], indices: dict[str, list[int]], times: dict[str, Array], notes: list[str]
) -> dict[str, _Series]:
    """Return the columns in the order of their first samples, with Seapath's last. Where several sources give
    a column, the one with the most samples is taken."""
    found: list[tuple[str, _Series]] = []
    for source, own in indices.items():
        lines = np.array([sentences[index].line for index in own])
        for column, field in _FIELDS.get(sentences[own[0]].kind, {}).items():
            values = np.array([_value(sentences[index], column, field) for index in own])
            if source.startswith(_SEAPATH):
                quality_indices = indices.get(source.replace(_SEAPATH, _QUALITY), [])
                flags = _quality_flags(sentences, quality_indices, own, _QUALITY_FIELDS[column])
                values[flags == _INVALID] = np.nan
                counts = {words: int((flags == flag).sum()) for flag, words in _QUALITY_FLAGS.items()}
                notes += [
                    f"samples of {column.split()[0]} that Seapath marks as {words}: {count:,}"
                    for words, count in counts.items()
                    if count
                ]
            if (known := np.isfinite(times[source] + values)).any():
                found.append((column, _Series(source, lines[known], times[source][known], values[known])))
    columns: dict[str, _Series] = {}
    for column, series in sorted(
        found, key=lambda pair: (pair[1].source.startswith(_SEAPATH), pair[1].lines[0])
    ):
        if len(series.values) >= len(columns.get(column, series).values):
            columns[column] = series
    return columns


def _times(
    sentences: list[Sentence], indices: dict[str, list[int]], kinds: dict[str, str]
) -> tuple[dict[str, Array], dict[str, str]]:
    """Return each source's times, and the name of the clock that timed each source that states none."""
    seconds = [
        _seconds(sentence.fields[0]) if sentence.kind in _TIMED and sentence.valid else np.nan
        for sentence in sentences
    ]
    stated = unwrap_midnight(np.array(seconds))
    stamps = unwrap_midnight(np.array([each.stamp for each in sentences]))
    times = {source: stated[own] for source, own in indices.items() if kinds[source] in _TIMED}
    clock = _reference_clock(times, kinds)
    clocks = {}
    fixes = np.array(indices[clock])[np.isfinite(times[clock])] if clock else np.zeros(0, int)
    fixes = fixes[np.diff(stated[fixes], prepend=np.nan) != 0]
    lags = (stamps - stated)[fixes][np.isfinite(stamps[fixes])]
    if not clock and np.isfinite(stamps).any():
        times = {source: own * np.nan for source, own in times.items()}
    for source, own in indices.items():
        if kinds[source] in _FIELDS and source not in times:
            by_fixes = from_fixes(np.array(own), fixes, stated[fixes])
            lag = np.median(lags) if len(lags) else np.nan if clock else 0.0
            by_stamps = from_stamps(stamps[own]) - lag
            # One sentence to each fix is a measurement at its time. Otherwise steady timestamps say more.
            paired = np.isin(by_fixes, stated[fixes]).mean() > 0.99
            stamped = not clock or (not paired and is_steady(stamps[own]))
            times[source] = by_stamps if stamped else by_fixes
            clocks[source] = "the logger's stamps" if stamped else clock
    return times, clocks


def _reference_clock(times: dict[str, Array], kinds: dict[str, str]) -> str:
    """Choose the reference clock: the most frequent of the fixes that last about as long as any. ZDA may lag,
    so it comes last."""
    known = {source: np.unique(own[np.isfinite(own)]) for source, own in times.items()}
    spans = {source: np.ptp(own) for source, own in known.items() if len(own) > 1}
    lasting = [source for source, span in spans.items() if span >= 0.95 * max(spans.values())]
    return max(lasting, key=lambda source: (kinds[source] != "ZDA", len(known[source])), default="")


def _value(sentence: Sentence, column: str, field: int) -> float:
    fields = [*sentence.fields, *[""] * 12]
    no_fix = (sentence.kind, fields[5]) == ("GGA", "0") or (sentence.kind, fields[1]) == ("RMC", "V")
    if no_fix or not sentence.valid:
        return math.nan
    if column in (_NORTH, _EAST):
        return _radians(*fields[field : field + 2])
    return to_number(fields[field], ".")


def _quality_flags(
    sentences: list[Sentence], quality_indices: list[int], sample_indices: list[int], field: int
) -> np.ndarray:
    """Return Seapath's quality flag for each sample. A flag holds until the next one."""
    quality_indices = [
        index for index in quality_indices if sentences[index].valid and len(sentences[index].fields) > field
    ]
    flags = np.array(["", *(sentences[index].fields[field] for index in quality_indices)])
    return np.asarray(flags[np.searchsorted(quality_indices, sample_indices)])


def _count_unused(indices: dict[str, list[int]], used: set[str]) -> str:
    counts = Counter({source: len(own) for source, own in indices.items() if source not in used})
    listed = [f"{count:,} {source}" for source, count in counts.most_common(20)]
    return "; ".join(listed + ["and others"] * (len(counts) > 20))


def _merge(name: str, columns: dict[str, _Series], start: float) -> ArrayTable:
    """Merge the columns into a row for each time. A sample whose clock went back keeps its place, where a run
    will refuse it."""
    rows: dict[tuple[float, float, int], dict[str, float]] = {}
    for column, series in columns.items():
        times = series.times.round(6)
        latest = np.maximum.accumulate(times)
        for line, time, last, value in zip(series.lines, times, latest, series.values, strict=True):
            key = (last, time, line) if time < last else (last, -np.inf, 0)
            rows.setdefault(key, {"line": line, "time [s]": time})[column] = value
    first = np.round(start, 6)
    rows.setdefault((first, -np.inf, 0), {"line": 0, "time [s]": first})
    ordered = [rows[key] for key in sorted(rows, key=lambda key: (key[0], key[2]))]
    merged = {
        key: np.array([row.get(key, np.nan) for row in ordered]) for key in ("line", "time [s]", *columns)
    }
    if _NORTH in merged and _EAST in merged:
        merged[_NORTH], merged[_EAST] = _to_metres(merged[_NORTH], merged[_EAST])
    lines = merged.pop("line").astype(int)
    return ArrayTable(name, "NMEA log", list(merged.items()), lines)


def _reversed_axes(columns: dict[str, _Series]) -> dict[str, ReversedAxis]:
    """Return the columns that count against the deck's axes. Only Seapath's signs are certain."""
    seapath = {column for column, series in columns.items() if series.source.startswith(_SEAPATH)}
    reversal = {
        _PITCH: ReversedAxis("pitch", "positive bow up", _PITCH in seapath),
        _HEADING: ReversedAxis("yaw", "clockwise", False),
    }
    return reversal | ({_HEAVE: ReversedAxis("z", "positive down", True)} if _HEAVE in seapath else {})


def _seconds(field: str) -> float:
    """Parse hhmmss.ss as seconds."""
    parts = re.fullmatch(r"(\d\d)(\d\d)(\d\d(?:\.\d*)?)", field, re.ASCII)
    return 3600 * int(parts[1]) + 60 * int(parts[2]) + float(parts[3]) if parts else math.nan


def _radians(field: str, hemisphere: str) -> float:
    """Parse degrees and minutes, dddmm.mm, as radians."""
    degrees, minutes = divmod(to_number(field, "."), 100)
    return math.radians(degrees + minutes / 60) * (-1 if hemisphere in ("S", "W") else 1)


def _to_metres(latitude: np.ndarray, longitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return north and east [m] from the first fix, on the local tangent plane."""
    first = np.isfinite(latitude + longitude).argmax()
    w_squared = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude[first]) ** 2
    radius = _EQUATORIAL_RADIUS / np.sqrt(w_squared)
    east = (longitude - longitude[first] + np.pi) % (2 * np.pi) - np.pi
    north = (latitude - latitude[first]) * radius * (1 - _ECCENTRICITY_SQUARED) / w_squared
    return north, east * radius * np.cos(latitude[first])
