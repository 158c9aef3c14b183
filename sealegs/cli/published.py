"""The commands for published robots and policies: `download`, and `inspect` of a policy."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sealegs.cli.options import Json
from sealegs.cli.terminal import print_json, print_table, say, working


def download(
    names: Annotated[list[str], typer.Argument(metavar="NAME...", help="g1 or t1.")], json: Json = False
) -> None:
    """Fetch a published robot and its policies, through your own pip or uv."""
    from sealegs.models import downloads

    with working():
        downloads.download(names)
    folders = {name: str(downloads.folder_of(name)) for name in names}
    if json:
        print_json(folders)
        return
    for name, folder in folders.items():
        say(f"{name} and its policies, {downloads.CREDIT}, are in {folder}")


def inspect_policy(name: str, json: bool) -> None:
    from sealegs.files import Files
    from sealegs.readers.policies import load_policy

    facts = load_policy(str(Path(name).absolute()) if "." in name else name, Files()).facts()
    if json:
        print_json(facts)
    else:
        _print_policy(Path(name).name, facts)


def _print_policy(name: str, facts: dict[str, Any]) -> None:
    from sealegs.report.wording import number

    say(f"{name}: {facts['description']}".rstrip(": "))
    robot = f", for {Path(facts['robot']).name}" if facts["robot"] else ""
    say(f"{facts['kind']} network {facts['network']}, at {facts['rate']:g} Hz{robot}")
    if facts["runs_code"]:
        say("Loading TorchScript runs its code, with your rights.")
    for state in facts["states"]:
        say(f"Recurrent state: {state}")
    repeats = f", as {facts['history']} readings of these" if facts["history"] > 1 else ""
    say(f"Observation of {facts['observation_length']} numbers{repeats}:")
    rows = [
        (
            f"{term['first']}–{term['first'] + term['length'] - 1}",
            term["term"],
            ", ".join(f"{key} = {value}" for key, value in term["keys"].items()),
        )
        for term in facts["observations"]
    ]
    print_table(rows, right=[0])
    stored = (
        f" ({', '.join(facts['from_metadata'])} from the network's metadata)"
        if facts["from_metadata"]
        else ""
    )
    say(f"Action of {len(facts['joints'])} numbers{stored}:")
    joints = [tuple(number(value, 4) for value in joint.values()) for joint in facts["joints"]]
    print_table([("joint", "default", "scale", "kp", "kd"), *joints], right=range(1, 5))
