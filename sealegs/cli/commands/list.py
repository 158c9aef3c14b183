"""The `list` command."""

from sealegs.cli.options import Json
from sealegs.cli.terminal import print_json, print_table, say


def list_built_ins(json: Json = False) -> None:
    """List the built-in scenarios, robots, vessels and controllers."""
    from sealegs.files import Files
    from sealegs.models.sea.keys import BUILT_IN_VESSELS
    from sealegs.readers.policies import read_policy_file
    from sealegs.scenarios.loader import built_in_names, load
    from sealegs.scenarios.schema import BUILT_IN_CONTROLLERS, BUILT_IN_POLICIES, BUILT_IN_ROBOTS

    groups = {
        "scenarios": {name: load(name).description for name in built_in_names()},
        "robots": BUILT_IN_ROBOTS,
        "vessels": BUILT_IN_VESSELS,
        "controllers": BUILT_IN_CONTROLLERS
        | {name: read_policy_file(name, Files()).description for name in BUILT_IN_POLICIES},
    }
    if json:
        print_json(groups)
        return
    for title, entries in groups.items():
        say(title.capitalize())
        print_table(entries.items())
