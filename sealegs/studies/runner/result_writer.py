"""Save a sweep's rows as they finish, so that a stop of any kind loses only the episodes in flight."""

import contextlib
import csv
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import filelock
import numpy as np

from sealegs.assembly.controllers import users_code
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.scenarios.schema import FORMAT_VERSION
from sealegs.scenarios.settings import settings_of
from sealegs.simulation.summary import provenance
from sealegs.storage import check_output_folder, csv_line, reporting_failure, staged, to_json, write_text
from sealegs.studies.runner.campaign import INDEX, Campaign, changed_files, read_campaign
from sealegs.studies.runner.results import RESULTS, saved_rows
from sealegs.studies.runner.rows import Row

TRACEBACKS = "errors"  # a folder

_MOST_TRACEBACKS = 100
_LONGEST_ERROR = 500  # characters in a cell


class ResultWriter:
    """The writer appends rows to results.csv, after dropping any last line that a kill cut short."""

    def __init__(self, folder: Path, campaign: Campaign, files: Files, file: BinaryIO) -> None:
        self.folder = folder
        self.campaign = campaign
        self.file = file
        self._files = files
        self._record = read_campaign(folder)[1]
        files.dependencies |= self._record["dependencies"]
        self.done = np.zeros(campaign.variation.count, bool)
        whole = 0
        for episode, _, end in saved_rows(folder, campaign):
            whole = end
            if episode >= 0:
                self.done[episode] = True
        file.truncate(whole)
        if not whole:
            self._append(csv_line(campaign.columns))
        self._tracebacks = len(list((folder / TRACEBACKS).glob("*.txt")))

    def add(self, episode: int, row: Row) -> None:
        if self._files.dependencies.keys() - self._record["dependencies"].keys():
            self._record["dependencies"] = dict(self._files.dependencies)
            with staged(self.folder) as stage:
                write_text(stage / INDEX, to_json(self._record))
        error = row["error"]
        if error and "\n" in error and self._tracebacks < _MOST_TRACEBACKS:
            with staged(self.folder / TRACEBACKS) as stage:
                write_text(stage / f"{episode}.txt", error + "\n")
            self._tracebacks += 1
        row = row | {"error": error and error.splitlines()[-1][:_LONGEST_ERROR]}
        self._append(csv_line([episode, *self.campaign.variation.overrides(episode).values(), *row.values()]))
        self.done[episode] = True

    def _append(self, line: str) -> None:
        with reporting_failure("write", self.folder / RESULTS):
            self.file.write(line.encode(errors="replace"))
            self.file.flush()


@contextlib.contextmanager
def open_writer(folder: Path, campaign: Campaign, files: Files) -> Iterator[ResultWriter]:
    """Start the campaign's folder or reopen it. Once all its rows are in, they are put in order."""
    check_output_folder(folder, INDEX)
    if not (folder / INDEX).exists():
        with staged(folder) as stage:
            write_text(stage / INDEX, to_json(campaign.record(files)))
    with reporting_failure("write to", folder):
        try:
            lock = filelock.FileLock(folder / ".lock").acquire(blocking=False)
        except filelock.Timeout:
            raise InputError(f"another sweep is running in {folder}") from None
    with lock:
        before = check_same(folder, campaign, files)
        if before["versions"] != provenance()["versions"]:
            warnings.warn(
                f"{folder} was begun with other library versions: {before['versions']}", stacklevel=1
            )
        _upgrade(folder, campaign, files)
        with reporting_failure("write", folder / RESULTS):
            file = (folder / RESULTS).open("ab")
        with file:
            writer = ResultWriter(folder, campaign, files, file)
            yield writer
            os.fsync(file.fileno())
        if writer.done.all():
            _sort(folder, campaign)


def check_same(folder: Path, campaign: Campaign, files: Files) -> dict[str, Any]:
    """Refuse a folder that holds another campaign, and return the content of its campaign.json."""
    saved, before = read_campaign(folder)
    now = campaign.record(files)
    changed = changed_files(before, files)
    old, new = (settings_of(each.scenario) for each in (saved, campaign))
    keys = ", ".join(key for key in old | new if old.get(key) != new.get(key))
    differences = {
        f"its scenario differs in {keys or 'its name or description'}": saved.scenario != campaign.scenario
        or _left_to_hardware(saved) != _left_to_hardware(campaign),
        "it varies other keys or values": (before["vary"], before["samples"])
        != (now["vary"], now["samples"]),
        f"{changed} changed since": bool(changed),
    }
    for difference, present in differences.items():
        if present:
            raise InputError(f"{folder} holds a different campaign: {difference}; choose another folder")
    return before


def _left_to_hardware(campaign: Campaign) -> object:
    """Return the tables in which it matters whether a key was given, or None on ideal hardware.

    A key that is left out reads as its ideal value, so equal scenarios may differ on other hardware.
    """
    scenario = campaign.scenario
    realistic = scenario.hardware != "ideal" or "hardware" in campaign.variation.overrides(0)
    return scenario.model_dump(include={"robot", "sensors"}) if realistic else None


def _upgrade(folder: Path, campaign: Campaign, files: Files) -> None:
    """Give a folder of an older format today's columns. Its rows stay as they were judged then."""
    _, record = read_campaign(folder)
    if record["format_version"] == FORMAT_VERSION:
        return
    caution = f"{folder} was begun by an earlier release, and its rows stay as that judged them"
    is_robust = campaign.scenario.controller.name == "robust" or "robust" in str(record["vary"])
    if is_robust and record["format_version"] < 3:
        caution += (
            "; robust now walks differently on all but five-link robots, so use a new folder to compare rows"
        )
    if users_code(campaign.scenario.controller):
        caution += (
            "; that release did not follow what your controller imports or reads, so check that yourself"
        )
    warnings.warn(caution, stacklevel=1)
    with staged(folder, last=INDEX) as stage:
        with (stage / RESULTS).open("w", encoding="utf-8", newline="") as file:
            rows = (cells for episode, cells, _ in saved_rows(folder, campaign) if episode >= 0)
            file.write(csv_line(campaign.columns))
            csv.writer(file, lineterminator="\n").writerows(rows)
        write_text(stage / INDEX, to_json(campaign.record(files) | {"versions": record["versions"]}))


def _sort(folder: Path, campaign: Campaign) -> None:
    spans = np.zeros((1 + campaign.variation.count, 2), np.int64)
    start = 0
    for episode, _, end in saved_rows(folder, campaign):
        spans[1 + episode] = (start, end)
        start = end
    with staged(folder) as stage, (folder / RESULTS).open("rb") as old, (stage / RESULTS).open("wb") as new:
        for start, end in spans:
            old.seek(start)
            new.write(old.read(end - start))
