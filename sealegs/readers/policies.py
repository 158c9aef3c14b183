"""Load the policy that a scenario names: built in, the user's own file, or a framework's export."""

import os
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic import ValidationError

from sealegs.controllers import policies
from sealegs.controllers.policies.network import Network, open_network
from sealegs.controllers.policies.policy import Policy, validate_policy
from sealegs.controllers.policies.schema import PolicyFile, Stage
from sealegs.errors import InputError
from sealegs.files import MEGABYTE, Files, read_bytes
from sealegs.models.importing.downloads import MODELS, downloaded
from sealegs.readers.exports import metadata, mjlab
from sealegs.readers.exports.draft import PolicyDraft
from sealegs.readers.exports.loading import read_export
from sealegs.readers.messages import prefixing_errors
from sealegs.scenarios.loader import DEEPEST_EXTENDS, absolute, parse_toml
from sealegs.scenarios.messages import explain
from sealegs.scenarios.schema import BUILT_IN_POLICIES, BUILT_IN_ROBOTS

_BUILT_IN = Path(policies.__file__).with_name("builtin")
_NETWORK_SIZE_LIMIT = 1000 * MEGABYTE


def read_policy_file(name: str, files: Files) -> PolicyFile:
    """Read a policy's keys without opening its network. `name` is built in, or an absolute path."""
    return _validated(name, _read(name, files))


def load_policy(name: str, files: Files) -> Policy:
    def load() -> Policy:
        draft = _read(name, files)
        file = _validated(name, draft)
        title = Path(name).name
        network = _open(file, files)
        encoder = _open(file.encoder, files) if file.encoder else None
        with prefixing_errors(title):
            metadata.complete(draft, network.metadata)
        file = _validated(name, draft)
        assumptions = tuple(draft.assumptions.values())
        with prefixing_errors(title):
            return validate_policy(Policy(title, file, network, encoder, draft.sources, assumptions))

    return files.memo(("policy", name), load)


def _validated(name: str, draft: PolicyDraft) -> PolicyFile:
    try:
        return PolicyFile.model_validate(draft.keys)
    except ValidationError as error:
        problem = explain(error, PolicyFile)
        source = draft.sources.get(problem.split()[0].split(".")[0].rstrip(":"), Path(name).name)
        origin = "" if source == Path(name).name else f" (from {source})"
        raise InputError(f"{Path(name).name}: {problem}{origin}") from None


def _open(stage: Stage, files: Files) -> Network:
    def read(path: str) -> bytes:
        return files.content(path, lambda _: read_bytes(_network_path(path), "network", _NETWORK_SIZE_LIMIT))

    def read_weights(name: str) -> bytes:
        inner = PurePosixPath(name.replace("\\", "/"))
        if inner.is_absolute() or ".." in inner.parts or ":" in name or "\0" in name or not inner.name:
            raise InputError(f"it keeps weights in {name!r}, which is outside its folder")
        folder = Path(stage.network).parent
        return files.content(
            str(folder / inner), lambda path: _read_external_weights(path, Path(stage.network))
        )

    def load() -> Network:
        content = read(stage.network)
        with prefixing_errors(Path(stage.network).name):
            return open_network(content, stage.state, read_weights)

    return files.memo(("network", stage.network, stage.state), load)


def _read_external_weights(path: Path, network: Path) -> bytes:
    """Read a network's external weights. A link may lead only where the network's own does, as in a cache."""
    folders = map(os.path.realpath, (network.parent, Path(os.path.realpath(network)).parent))
    if not any(Path(os.path.realpath(path)).is_relative_to(folder) for folder in folders):
        raise InputError(f"its weights {path.name} are a link to outside its folder")
    return read_bytes(path, "weights", _NETWORK_SIZE_LIMIT)


def _network_path(network: str) -> Path:
    download, _, file = network.partition(":")
    return downloaded(download, file) if download in MODELS else Path(network)


def _read(name: str, files: Files, depth: int = 0) -> PolicyDraft:
    """Read a policy's keys, which replace those of the file or export that it `extends`."""
    if name not in BUILT_IN_POLICIES and not name.lower().endswith(".toml"):
        draft = read_export(name, files)
        if "rate" not in draft.keys:
            draft.assume("rate", mjlab.RATE, f"it states no rate, so it runs at {mjlab.RATE:g} Hz")
        return draft
    path = _BUILT_IN / f"{name}.toml" if name in BUILT_IN_POLICIES else Path(name)
    if depth > DEEPEST_EXTENDS:
        raise InputError(f"{path.name}: `extends` goes round in a circle")
    if name in BUILT_IN_POLICIES:
        content = path.read_bytes()
    else:
        content = files.content(name, lambda path: read_bytes(path, "policy", MEGABYTE))
    tree = parse_toml(content, path.name)
    for key, known in (("network", MODELS), ("robot", BUILT_IN_ROBOTS), ("extends", BUILT_IN_POLICIES)):
        _resolve_path(tree, key, known, path.parent)
    _resolve_path(tree.get("encoder"), "network", (), path.parent)
    draft = PolicyDraft()
    if "extends" in tree:
        parent = tree.pop("extends")
        if not isinstance(parent, str) or "\0" in parent:
            raise InputError(f"{path.name}: extends must be a built-in policy or a file, not {parent!r}")
        draft = _read(parent, files, depth + 1)
    draft.keys |= {"description": ""} | tree
    draft.sources |= dict.fromkeys(tree, path.name)
    draft.assumptions = {key: why for key, why in draft.assumptions.items() if key not in tree}
    return draft


def _resolve_path(table: Any, key: str, known: Any, folder: Path) -> None:
    """Make a key's path absolute, unless it is one of the `known` built-in names."""
    value = table.get(key) if isinstance(table, dict) else None
    if isinstance(value, str) and value.partition(":")[0] not in known and "\0" not in value:
        table[key] = str(absolute(value, folder))
