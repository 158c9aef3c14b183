"""The `validate` command."""

from sealegs.cli.options import Json, NoVideo, Out, Settings, overrides
from sealegs.cli.terminal import exit_unless, print_json, print_table, say, showing_progress
from sealegs.errors import complain

_VERDICTS = {True: "pass", False: "FAIL"}


def validate(
    settings: Settings = None, out: Out = None, no_video: NoVideo = False, json: Json = False
) -> None:
    """Check the physics and the paper's claims on cases A and B."""
    from sealegs.api import validate as api
    from sealegs.api.folders import REPORT
    from sealegs.report.text.wording import number
    from sealegs.storage import unused_folder

    folder = out or unused_folder("validation")
    with showing_progress():
        result = api.validate(overrides(settings), folder, video=not no_video)
    if json:
        print_json(result.record() | {"folder": str(folder)})
    else:
        rows = [
            (v.name, number(v.measured), number(v.tolerance), v.unit, _VERDICTS[v.passed], v.problem or "")
            for v in result.verdicts
        ]
        print_table([("check", "measured", "below", "unit", "verdict", ""), *rows], right=(1, 2))
        say(f"{len(rows) - len(result.failed)} of {len(rows)} checks passed", good=not result.failed)
        say(f"Report: {folder / REPORT}")
    if result.failed:
        complain("failed", "; ".join(verdict.name for verdict in result.failed))
    exit_unless(not result.failed)
