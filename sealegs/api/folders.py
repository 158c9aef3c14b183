"""The files that every folder of results has."""

from pathlib import Path

from sealegs.storage import staged, write_text

REPORT = "report.html"
VIDEO = "video.mp4"


def save_report(folder: Path, page: str) -> None:
    """Write the folder's report, in place of any that it has."""
    with staged(folder) as stage:
        write_text(stage / REPORT, page)
