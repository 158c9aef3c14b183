"""Find the file that describes an export, and the reader for its framework."""

from pathlib import Path

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.readers.exports import berkeley, booster_gym, isaac_lab, rl_sar, unitree_deploy, unitree_rl_gym
from sealegs.readers.exports.draft import PolicyDraft
from sealegs.readers.exports.paths import first_file, locate
from sealegs.readers.exports.section import Section, read_section
from sealegs.readers.messages import prefixing_errors

NETWORKS = (".onnx", ".pt")

_READERS = (unitree_deploy, isaac_lab, rl_sar, unitree_rl_gym, berkeley, booster_gym)
_USUAL_PATHS = (
    "params/deploy.yaml",
    "deploy.yaml",
    "io_descriptors/IO_descriptors.yaml",
    "IO_descriptors.yaml",
)


def read_export(name: str, files: Files) -> PolicyDraft:
    """Read an export, given the full path of its folder, its YAML file or its network."""
    named = Path(name)
    is_network = name.lower().endswith(NETWORKS)
    path = Path(locate(name, "description", files, lambda: _description(named)))
    if path.suffix.lower() in NETWORKS:  # it may describe itself
        return PolicyDraft({"network": str(path)}, {"network": "the file that was named"})
    with prefixing_errors(path.name, unless_named=True):
        file = read_section(str(path), files)
        reader = next((reader for reader in _READERS if _has_keys(file, reader.SIGNATURE_KEYS)), None)
        if reader is None:
            raise InputError(f"it is none of these: {'; '.join(reader.NAME for reader in _READERS)}")
        draft: PolicyDraft = reader.read(file, path, files)
    draft.sources = {key: f"{path.name}: {source}" for key, source in draft.sources.items()}
    draft.keys["description"] = f"Read from {reader.NAME}"
    if is_network:
        draft.set("network", name, "the file that was named")
    return draft


def is_export(path: Path) -> bool:
    """Return whether a YAML file describes a policy, and not a vessel."""
    try:
        file = read_section(str(path), Files())
    except InputError:
        return path.name == "deploy.yaml"
    return any(_has_keys(file, reader.SIGNATURE_KEYS) for reader in _READERS)


def _has_keys(file: Section, keys: tuple[str, ...]) -> bool:
    tables = [file.values, *(file.values.values() if len(file.values) == 1 else ())]
    return any(isinstance(table, dict) and set(keys) <= table.keys() for table in tables)


def _description(path: Path) -> Path:
    """Return the YAML file that goes with a folder or a network, or else the network itself."""
    if path.suffix.lower() in NETWORKS and not path.is_dir():
        beside = [path.with_suffix(".yaml"), *(path.parent / each for each in _USUAL_PATHS)]
        above = [path.parent.parent / each for each in _USUAL_PATHS if path.parent.name == "exported"]
        return first_file(place for place in (*beside, *above) if is_export(place)) or path
    if not path.is_dir():
        if not path.exists():
            raise InputError(f"no such policy file or folder: {path}")
        return path
    roots = [path, path.parent] if path.name in ("exported", "params") else [path]
    if usual := first_file(root / each for root in roots for each in _USUAL_PATHS):
        return usual
    described = [each for each in sorted(path.glob("*.y*ml")) if is_export(each)]
    found = described or [
        each for folder in (path, path / "exported") for each in sorted(folder.glob("*.onnx"))
    ]
    if len(found) != 1:
        holds = (
            f"several policies, such as {found[0].name} and {found[1].name}; name one"
            if found
            else "no policy"
        )
        raise InputError(f"{path} holds {holds}")
    return found[0]
