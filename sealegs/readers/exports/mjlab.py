"""Read the observations that mjlab describes in a network's metadata."""

from collections.abc import Mapping

from sealegs.errors import InputError
from sealegs.readers.exports.section import Section
from sealegs.readers.exports.terms import ISAAC_TERMS, Term, known_term, with_options

RATE = 50.0  # Hz, of mjlab's own tasks; the metadata has none

# The metadata has each term's label, and not its function. These are the labels in mjlab's own tasks.
TERMS = ISAAC_TERMS | {
    "joint_pos": {"term": "joint_position"},
    "actions": {"term": "last_action"},
    "command": {"term": "command"},
    "twist": {"term": "command"},
}
_VELOCITY_COMMANDS = {"twist", "base_velocity", "velocity"}


def term_names(metadata: Mapping[str, str]) -> list[str]:
    names = metadata.get("observation_names", "").strip("[]").split(",")
    return [name.strip(" \"'") for name in names if name]


def observations(metadata: Mapping[str, str], lenient: bool = False) -> list[Term]:
    """Return the observation's terms. If `lenient`, an unknown term gets an empty name and is not refused."""
    names = term_names(metadata)
    if "phase" in names and not lenient:
        raise InputError(
            "it observes 'phase', whose period is not in its metadata; name its deploy.yaml, or list its "
            "observations in a policy file, with a clock"
        )
    unknown = {name: {"term": ""} for name in names if lenient}
    terms = [known_term(name, unknown | TERMS) for name in names]
    commands = set(metadata.get("command_names", "twist").split(","))
    if not lenient and any(term["term"] == "command" for term in terms) and commands - _VELOCITY_COMMANDS:
        raise InputError(f"its commands are {sorted(commands)}, and Sealegs gives only one of velocity")

    def column(key: str, default: str, *others: str) -> Section:
        key = next((each for each in (f"observation_terms_{key}", *others) if each in metadata), "")
        entries = metadata[key].split(",") if key else [default] * len(names)
        if len(entries) != len(names):
            raise InputError(
                f"{key} in the network's metadata has {len(entries)} entries for {len(names)} terms"
            )
        return Section(
            {str(i): entry.split(";") if ";" in entry else entry for i, entry in enumerate(entries)},
            f"{key}.",
        )

    scales = column("scale", "1")
    clips = column("clip", "-inf;inf")
    flat = column("flatten_history_dim", "1")
    histories = column("history_length", "1", "observation_history_lengths")
    for i, key in enumerate(scales.values):
        scale = scales.number(key) if isinstance(scales.raw(key), str) else scales.numbers(key)
        terms[i] = with_options(terms[i], scale, clips.interval(key), histories.integer(key))
        if not lenient and histories.integer(key) > 1 and flat.text(key).lower() in ("false", "0", "0.000"):
            flat.refuse(key, "leaves a history unflattened, which is not supported")
    return terms
