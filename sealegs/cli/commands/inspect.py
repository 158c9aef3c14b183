"""The `inspect` command."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sealegs.cli.commands.inspect_policy import inspect_policy, is_policy
from sealegs.cli.commands.inspect_vessel import inspect_vessel
from sealegs.cli.options import Json, option, overrides
from sealegs.cli.terminal import print_json, print_table, say
from sealegs.errors import InputError, complain

_GAPS_SHOWN = 10
_FILE = "A recording; a vessel; or a policy, its file or its export."
_SETTINGS = "Any other key of a recording, or of [deck.sea]."

Text = Annotated[str | None, typer.Option(help="As the recording's key of this name.")]
Number = Annotated[float | None, typer.Option(help="As the recording's key of this name.")]


def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=_FILE)],
    output: Annotated[Path | None, option("FILE", "The plot; else a .png in runs/.")] = None,
    save: Annotated[Path | None, option("FILE", "Write a policy as a policy file.")] = None,
    column: Text = None,
    unit: Text = None,
    time_column: Text = None,
    time_unit: Text = None,
    sample_rate: Number = None,
    max_gap: Number = None,
    decimal: Text = None,
    settings: Annotated[list[str] | None, option("KEY=VALUE", _SETTINGS, "--set")] = None,
    json: Json = False,
) -> None:
    """Show what is understood of a recording, a vessel or a policy."""
    if is_policy(file) or save:
        inspect_policy(file, save, json)
        return

    from sealegs.models.deck.motions.recording import Recording
    from sealegs.readers.recordings.inspection import inspect_recording
    from sealegs.readers.vessels.loading import holds_raos
    from sealegs.report.figures.panels import save_picture
    from sealegs.report.figures.recording import inspection_figure
    from sealegs.scenarios.loader import load

    plot = output or Path("runs", f"{file.stem}.png")
    if plot.suffix.lower() != ".png":
        raise InputError(f"the plot's name must end in .png, not {plot.name!r}")
    if holds_raos(file):
        inspect_vessel(str(file), plot, overrides(settings), json)
        return
    keys = {
        "kind": "recording", "file": file, "column": _name_or_number(column), "unit": unit,
        "time_column": _name_or_number(time_column), "time_unit": time_unit, "sample_rate": sample_rate,
        "max_gap": max_gap, "decimal": decimal,
    }  # fmt: skip
    spec = load("case-a", {"deck.x": keys | overrides(settings)}).deck.x
    assert isinstance(spec, Recording)
    result = inspect_recording(spec)
    save_picture(inspection_figure(result, file.name), plot)
    if json:
        print_json(result.facts | {"plot": str(plot)})
    else:
        _print_facts(file.name, result.facts)
        say(f"Plot: {plot}")


def _name_or_number(text: str | None) -> str | int | None:
    return int(text) if text and text.isdecimal() else text


def _print_facts(name: str, facts: dict[str, Any]) -> None:
    from sealegs.report.text.wording import number

    say(f"{name}: {facts['rows']:,} rows; {facts['format']}")
    if facts["rate"]:
        source = repr(facts["time_column"]) if facts["time_column"] else "from the sample rate"
        span = f"{facts['duration']:.10g} s at {facts['rate']:.5g} Hz"
        say(f"Time {source}: {span}; gaps: {len(facts['gaps'])}")
    for gap in facts["gaps"][:_GAPS_SHOWN]:
        say(f"  {gap['start']:.10g} to {gap['end']:.10g} s, before line {gap['line']}")
    rows = [
        (c["name"], number(c["quantity"]), number(c["unit"]), f"{number(c['peak'])} {c['peak_unit']}".strip(),
         number(c["peak_time"], 6), str(c["missing"]))
        for c in facts["columns"]
    ]  # fmt: skip
    print_table([("column", "read as", "unit", "peak", "at [s]", "missing"), *rows], right=(3, 4, 5))
    for column in facts["columns"]:
        if own := [step for step in column["steps"] if step not in facts["steps"]]:
            say(f"For a deck, {column['name']!r}: {'; '.join(own)}")
        for warning in column["warnings"]:
            complain("warning", f"{column['name']!r}: {warning}")
    for note in facts["steps"] + facts["notes"]:
        say(f"Note: {note}")
