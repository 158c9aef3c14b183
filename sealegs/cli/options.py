"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sealegs.errors import InputError

ScenarioName = Annotated[str, typer.Argument(metavar="SCENARIO", help="A built-in name or a TOML file.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a dotted key. Repeatable.")
]
Out = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Where to save; else a new folder in runs/.")
]
ResumableOut = Annotated[
    Path, typer.Option("--out", metavar="DIR", help="Where to save. The same command resumes.")
]
NoVideo = Annotated[bool, typer.Option("--no-video", help="Skip the video.")]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", metavar="N", help="Episodes at once; else one for each core.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]


def key_and_text(option: str, entry: str) -> tuple[str, str]:
    key, equals, text = entry.partition("=")
    if not (equals and key.strip()):
        raise InputError(f"{option} takes KEY=VALUE, not {entry!r}")
    return key.strip(), text.strip()


def overrides(settings: list[str] | None) -> dict[str, Any]:
    from sealegs.scenarios.loader import parse_value

    pairs = (key_and_text("--set", setting) for setting in settings or ())
    return {key: parse_value(text, key) for key, text in pairs}
