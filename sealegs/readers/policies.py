"""The policy that a scenario names: built in, or the user's own file."""

from pathlib import Path

from pydantic import ValidationError

from sealegs.controllers import policies
from sealegs.controllers.policies.network import open_network
from sealegs.controllers.policies.policy import Policy, make_policy
from sealegs.controllers.policies.schema import PolicyFile
from sealegs.errors import InputError
from sealegs.files import MEGABYTE, Files, read_bytes
from sealegs.models.downloads import MODELS, downloaded
from sealegs.scenarios.loader import DEEPEST_EXTENDS, Tree, absolute, parse_toml
from sealegs.scenarios.messages import explain
from sealegs.scenarios.schema import BUILT_IN_POLICIES, BUILT_IN_ROBOTS

_BUILT_IN = Path(policies.__file__).with_name("builtin")
_LARGEST_NETWORK = 1000 * MEGABYTE


def read_policy_file(name: str, files: Files) -> PolicyFile:
    """`name` is built in, or an absolute path. No network is opened."""
    try:
        return PolicyFile.model_validate(_read_chain(name, files, depth=0))
    except ValidationError as error:
        raise InputError(f"{Path(name).name}: {explain(error, PolicyFile)}") from None


def load_policy(name: str, files: Files) -> Policy:
    def load() -> Policy:
        file, title = read_policy_file(name, files), Path(name).name
        content = files.content(
            file.network, lambda _: read_bytes(_place(file.network), "network", _LARGEST_NETWORK)
        )
        try:
            network = open_network(content, file.state)
        except InputError as error:
            raise InputError(f"{Path(file.network).name}: {error}") from None
        try:
            return make_policy(title, file, network)
        except InputError as error:
            raise InputError(f"{title}: {error}") from None

    return files.memo(("policy", name), load)


def _place(network: str) -> Path:
    download, _, file = network.partition(":")
    return downloaded(download, file) if download in MODELS else Path(network)


def _read_chain(name: str, files: Files, depth: int) -> Tree:
    """A file's keys replace those of the file that it `extends`."""
    path = _BUILT_IN / f"{name}.toml" if name in BUILT_IN_POLICIES else Path(name)
    if depth > DEEPEST_EXTENDS:
        raise InputError(f"{path.name}: `extends` goes round in a circle")
    if name in BUILT_IN_POLICIES:
        content = path.read_bytes()
    else:
        content = files.content(name, lambda path: read_bytes(path, "policy", MEGABYTE))
    tree = parse_toml(content, path.name)
    for key, known in (("network", MODELS), ("robot", BUILT_IN_ROBOTS), ("extends", BUILT_IN_POLICIES)):
        value = tree.get(key)
        if isinstance(value, str) and value.partition(":")[0] not in known and "\0" not in value:
            tree[key] = str(absolute(value, path.parent))
    if "extends" not in tree:
        return tree
    parent = tree.pop("extends")
    if not isinstance(parent, str) or "\0" in parent:
        raise InputError(f"{path.name}: extends must be a built-in policy or a file, not {parent!r}")
    return _read_chain(parent, files, depth + 1) | {"description": ""} | tree
