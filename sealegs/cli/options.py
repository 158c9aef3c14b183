"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sealegs.errors import InputError


def option(metavar: str, text: str, *flags: str) -> Any:
    """Declare an option that takes a value. Without `flags`, it is named after its parameter."""
    return typer.Option(*flags, metavar=metavar, help=text)


ScenarioName = Annotated[str, typer.Argument(metavar="SCENARIO", help="A built-in name or a TOML file.")]
Settings = Annotated[list[str] | None, option("KEY=VALUE", "Override a dotted key. Repeatable.", "--set")]
Out = Annotated[Path | None, option("DIR", "Where to save; else a new folder in runs/.", "--out")]
ResumableOut = Annotated[Path, option("DIR", "Where to save. The same command resumes.", "--out")]
NoVideo = Annotated[bool, typer.Option("--no-video", help="Skip the video.")]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]
Jobs = Annotated[int | None, option("N", "Episodes at once; else one for each core.", "--jobs")]
Scheduler = Annotated[str | None, option("ADDRESS", "Run on this Dask scheduler's workers.", "--scheduler")]


def key_and_text(option: str, entry: str) -> tuple[str, str]:
    key, equals, text = entry.partition("=")
    if not (equals and key.strip()):
        raise InputError(f"{option} takes KEY=VALUE, not {entry!r}")
    return key.strip(), text.strip()


def overrides(settings: list[str] | None) -> dict[str, Any]:
    from sealegs.scenarios.loader import parse_value

    pairs = (key_and_text("--set", setting) for setting in settings or ())
    return {key: parse_value(text, key) for key, text in pairs}
