"""The `inspect` command, for a policy."""

from pathlib import Path
from typing import Any

from sealegs.cli.terminal import print_json, print_table, say
from sealegs.errors import InputError


def is_policy(file: Path) -> bool:
    from sealegs.readers.exports.loading import is_export
    from sealegs.scenarios.schema import ControllerTable

    if file.suffix.lower() in (".yaml", ".yml"):  # a vessel's may be YAML too
        return is_export(file)
    return file.is_dir() or ControllerTable(name=file.name).is_policy


def inspect_policy(file: Path, save: Path | None, json: bool) -> None:
    from sealegs.files import Files
    from sealegs.readers.policies import load_policy
    from sealegs.report.text.policy import policy_facts, policy_toml
    from sealegs.scenarios.loader import absolute
    from sealegs.scenarios.schema import BUILT_IN_POLICIES
    from sealegs.storage import staged, write_text

    if save and (save.suffix.lower() != ".toml" or save.exists()):
        raise InputError(f"cannot save as {save}; choose a new name that ends in .toml")
    name = str(file) if str(file) in BUILT_IN_POLICIES else str(absolute(str(file), Path.cwd()))
    policy = load_policy(name, Files())
    if save:
        with staged(save.parent) as stage:
            write_text(stage / save.name, policy_toml(policy, absolute(str(save.parent), Path.cwd())))
    if json:
        print_json(policy_facts(policy))
        return
    _print_policy(policy.name, policy_facts(policy))
    if save:
        say(f"Saved as {save}")


def _print_policy(name: str, facts: dict[str, Any]) -> None:
    from sealegs.report.text.wording import number

    say(f"{name}: {facts['description']}".rstrip(": "))
    robot = f", for {Path(facts['robot']).name}" if facts["robot"] else ""
    say(f"{facts['kind']} network {facts['network']}, at {facts['rate']:g} Hz{robot}")
    if facts["runs_code"]:
        say("Loading TorchScript runs its code, with your rights.")
    for state in facts["states"]:
        say(f"Recurrent state: {state}")
    _print_terms("Observation", facts)
    if facts["encoder"]:
        _print_terms(f"Encoder {Path(facts['encoder']['network']).name}: observation", facts["encoder"])
    output = f", from the output {facts['output']!r}" if facts["output"] else ""
    say(f"Action of {len(facts['joints'])} numbers{output}:")
    joints = [
        (f"motor {name}" if isinstance(name, int) else name, *(number(value, 4) for value in values))
        for name, *values in (joint.values() for joint in facts["joints"])
    ]
    print_table([("joint", *list(facts["joints"][0])[1:]), *joints], right=range(1, 7))
    if held := facts["held"]:
        say(f"Held still: {', '.join(map(str, held['joints']))}")
    if ranges := {axis: ends for axis, ends in (facts["command_range"] or {}).items() if ends}:
        spans = (f"{axis} from {low:g} to {high:g}" for axis, (low, high) in ranges.items())
        say(f"Commands: {', '.join(spans)}")
    say("Where each value came from:")
    print_table(facts["sources"].items())
    for text in facts["assumptions"]:
        say(f"Assumed: {text}.")


def _print_terms(title: str, facts: dict[str, Any]) -> None:
    repeats = f", as {facts['history']} readings of these" if facts["history"] > 1 else ""
    say(f"{title} of {facts['observation_length']} numbers{repeats}:")
    rows = []
    for term in facts["observations"]:
        keys = ", ".join(f"{key} = {value}" for key, value in term["keys"].items())
        rows.append((f"{term['first']}–{term['first'] + term['length'] - 1}", term["term"], keys))
    print_table(rows, right=[0])
