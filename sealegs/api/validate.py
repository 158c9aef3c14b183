"""Validate the physics, and save the verdicts, report and videos."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sealegs.api.folders import REPORT, save_report
from sealegs.report.pages.validation import validation_page
from sealegs.storage import check_output_folder, staged, to_json, write_text
from sealegs.validation import suite
from sealegs.video.render import render_if_possible

_INDEX = "validation.json"


def validate(overrides: Mapping[str, Any], folder: Path, video: bool) -> suite.Validation:
    check_output_folder(folder, _INDEX)
    validation = suite.validate(overrides)
    paths = [folder / f"{name}.mp4" for name in suite.CASES]
    with staged(folder, outdated=[REPORT, *(path.name for path in paths)]) as stage:
        write_text(stage / _INDEX, to_json(validation.record()))
    videos = [
        render_if_possible([case.evidence.run], path) if video else None
        for case, path in zip(validation.cases, paths, strict=True)
    ]
    save_report(folder, validation_page(validation, videos))
    return validation
