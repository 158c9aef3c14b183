"""A log of NMEA 0183 sentences as a table, in which each column has samples at its own times."""

import math
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.readers.recordings.nmea_clock import from_fixes, from_stamps, is_steady
from sealegs.readers.recordings.nmea_sentences import Sentence, by_instrument, find_sentences
from sealegs.readers.tables.cells import past_midnight, to_number
from sealegs.readers.tables.table import ArrayTable, Opposed, Table

_EQUATORIAL_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669438  # WGS 84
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
_FIELDS = {  # column: place among the sentence's fields
    "GGA": {_ALTITUDE: 8, _NORTH: 1, _EAST: 3},
    "RMC": {_SPEED: 6},
    "HDT": {_HEADING: 0},
    "PASHR": {_HEADING: 1, _ROLL: 3, _PITCH: 4, _HEAVE: 5},
    "PRDID": {_PITCH: 0, _ROLL: 1, _HEADING: 2},
    _SEAPATH: {_ROLL: 1, _PITCH: 2, _HEADING: 3, _HEAVE: 4},
}
_GRADED = {_HEAVE: 2, _HEADING: 3, _ROLL: 4, _PITCH: 4}  # the field of Seapath's quality for each column
_INVALID = "2"
_GRADES = {"1": "less accurate", _INVALID: "invalid, and that are left out"}


class _Series(NamedTuple):
    source: str
    lines: np.ndarray
    times: Array
    values: Array


def read_log(name: str, text: str) -> Table:
    sentences, notes = find_sentences(text)
    places = by_instrument(sentences)
    kinds = {source: sentences[own[0]].kind for source, own in places.items()}
    times, clocks = _times(sentences, places, kinds)
    columns = _columns(sentences, places, times, notes)
    used = {series.source for series in columns.values()}
    if not used:
        if known := [source for source, kind in kinds.items() if kind in _FIELDS]:
            raise InputError(f"{name}: its {', '.join(known)} have no usable values, or nothing to time them")
        raise InputError(f"{name} holds only {_counted(places, used)}; those read are {', '.join(_FIELDS)}")
    for source in sorted(used & clocks.keys()):
        lost = int(np.isnan(times[source]).sum())
        others = f"; sentences that cannot be timed so, and are left out: {lost:,}" * bool(lost)
        notes.append(f"{source} states no time, and is timed by {clocks[source]}{others}")
    helping = {clocks[source] for source in used & clocks.keys()}
    helping |= {source.replace(_SEAPATH, _QUALITY) for source in used}
    if unread := _counted(places, helping | used):
        notes.append(f"not read: {unread}")
    # A run's `start` counts from the first fix, even where that gives no sample.
    starts = (own[np.isfinite(own)][:1] for source, own in times.items() if kinds[source] != "ZDA")
    table = _merged(name, columns, float(np.concatenate(list(starts)).min()))
    table.sparse = True
    table.steps = tuple(notes)
    table.opposed = _opposed(columns)
    return table


def _columns(
    sentences: list[Sentence], places: dict[str, list[int]], times: dict[str, Array], notes: list[str]
) -> dict[str, _Series]:
    """In the order of their first samples, with Seapath's last. Of rival sources, the fullest is taken."""
    found: list[tuple[str, _Series]] = []
    for source, own in places.items():
        lines = np.array([sentences[place].line for place in own])
        for column, field in _FIELDS.get(sentences[own[0]].kind, {}).items():
            values = np.array([_value(sentences[place], column, field) for place in own])
            if source.startswith(_SEAPATH):
                graders = places.get(source.replace(_SEAPATH, _QUALITY), [])
                grades = _grades(sentences, graders, own, _GRADED[column])
                values[grades == _INVALID] = np.nan
                counts = {words: int((grades == grade).sum()) for grade, words in _GRADES.items()}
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
    sentences: list[Sentence], places: dict[str, list[int]], kinds: dict[str, str]
) -> tuple[dict[str, Array], dict[str, str]]:
    """By source; and for each that states none, what gave them."""
    seconds = [
        _seconds(sentence.fields[0]) if sentence.kind in _TIMED and sentence.sound else np.nan
        for sentence in sentences
    ]
    stated = past_midnight(np.array(seconds))
    stamps = past_midnight(np.array([each.stamp for each in sentences]))
    times = {source: stated[own] for source, own in places.items() if kinds[source] in _TIMED}
    clock = _clock(times, kinds)
    clocks = {}
    fixes = np.array(places[clock])[np.isfinite(times[clock])] if clock else np.zeros(0, int)
    fixes = fixes[np.diff(stated[fixes], prepend=np.nan) != 0]
    lags = (stamps - stated)[fixes][np.isfinite(stamps[fixes])]
    if not clock and np.isfinite(stamps).any():
        times = {source: own * np.nan for source, own in times.items()}
    for source, own in places.items():
        if kinds[source] in _FIELDS and source not in times:
            by_fixes = from_fixes(np.array(own), fixes, stated[fixes])
            by_stamps = from_stamps(stamps[own]) - (
                np.median(lags) if len(lags) else np.nan if clock else 0.0
            )
            # One sentence to each fix is a measurement at its time. Otherwise good stamps say more.
            paired = np.isin(by_fixes, stated[fixes]).mean() > 0.99
            stamped = not clock or (not paired and is_steady(stamps[own]))
            times[source], clocks[source] = (
                (by_stamps, "the logger's stamps") if stamped else (by_fixes, clock)
            )
    return times, clocks


def _clock(times: dict[str, Array], kinds: dict[str, str]) -> str:
    """Of the fixes that last about as long as any, the most frequent. ZDA may lag, and comes last."""
    known = {source: np.unique(own[np.isfinite(own)]) for source, own in times.items()}
    spans = {source: np.ptp(own) for source, own in known.items() if len(own) > 1}
    lasting = [source for source, span in spans.items() if span >= 0.95 * max(spans.values())]
    return max(lasting, key=lambda source: (kinds[source] != "ZDA", len(known[source])), default="")


def _value(sentence: Sentence, column: str, field: int) -> float:
    fields = [*sentence.fields, *[""] * 12]
    if (
        not sentence.sound
        or (sentence.kind, fields[5]) == ("GGA", "0")
        or (sentence.kind, fields[1]) == ("RMC", "V")
    ):
        return math.nan
    return (
        _radians(*fields[field : field + 2]) if column in (_NORTH, _EAST) else to_number(fields[field], ".")
    )


def _grades(sentences: list[Sentence], graders: list[int], graded: list[int], field: int) -> np.ndarray:
    """Each holds until the next."""
    graders = [place for place in graders if sentences[place].sound and len(sentences[place].fields) > field]
    grades = np.array(["", *(sentences[place].fields[field] for place in graders)])
    return np.asarray(grades[np.searchsorted(graders, graded)])


def _counted(places: dict[str, list[int]], used: set[str]) -> str:
    counts = Counter({source: len(own) for source, own in places.items() if source not in used})
    listed = [f"{count:,} {source}" for source, count in counts.most_common(20)]
    return "; ".join(listed + ["and others"] * (len(counts) > 20))


def _merged(name: str, columns: dict[str, _Series], start: float) -> ArrayTable:
    """A row for each time. A sample whose clock went back keeps its place, where a run will refuse it."""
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


def _opposed(columns: dict[str, _Series]) -> dict[str, Opposed]:
    """Seapath's signs are certain. Other makers' vary, or have always been left to `sign`."""
    seapath = {column for column, series in columns.items() if series.source.startswith(_SEAPATH)}
    opposed = {
        _PITCH: Opposed("pitch", "positive bow up", _PITCH in seapath),
        _HEADING: Opposed("yaw", "clockwise", False),
    }
    return opposed | ({_HEAVE: Opposed("z", "positive down", True)} if _HEAVE in seapath else {})


def _seconds(field: str) -> float:
    """From hhmmss.ss."""
    parts = re.fullmatch(r"(\d\d)(\d\d)(\d\d(?:\.\d*)?)", field, re.ASCII)
    return 3600 * int(parts[1]) + 60 * int(parts[2]) + float(parts[3]) if parts else math.nan


def _radians(field: str, hemisphere: str) -> float:
    """From degrees and minutes, as dddmm.mm."""
    degrees, minutes = divmod(to_number(field, "."), 100)
    return math.radians(degrees + minutes / 60) * (-1 if hemisphere in ("S", "W") else 1)


def _to_metres(latitude: np.ndarray, longitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From the first fix, on the plane that touches the ellipsoid there."""
    first = np.isfinite(latitude + longitude).argmax()
    squash = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude[first]) ** 2
    radius = _EQUATORIAL_RADIUS / np.sqrt(squash)
    east = (longitude - longitude[first] + np.pi) % (2 * np.pi) - np.pi
    return (latitude - latitude[first]) * radius * (
        1 - _ECCENTRICITY_SQUARED
    ) / squash, east * radius * np.cos(latitude[first])
