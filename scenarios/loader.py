"""Load scenarios: built-in names and TOML files, `extends`, and overrides by dotted key."""

import os
import tomllib
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from sealegs.errors import InputError, choices
from sealegs.files import MEGABYTE, detect_encoding, read_bytes
from sealegs.models.sea.keys import BUILT_IN_VESSELS
from sealegs.scenarios.messages import explain
from sealegs.scenarios.schema import (
    BUILT_IN_CONTROLLERS,
    BUILT_IN_POLICIES,
    BUILT_IN_ROBOTS,
    POLICY_SUFFIXES,
    DeckTable,
    Scenario,
    upgraded,
)

BUILT_IN = Path(__file__).with_name("builtin")

DEEPEST_EXTENDS = 16
_FREE_TEXT = ("name", "description")

Tree = dict[str, Any]
Source = str | os.PathLike[str] | Scenario


def built_in_names() -> list[str]:
    return sorted(path.stem for path in BUILT_IN.glob("*.toml"))


def load(source: Source, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """A scenario from a built-in name, a file or another scenario, with `overrides` by dotted key.

    For example `load("case-a", {"deck.friction": 0.3, "pushes.0.force": 200})`. Raises `InputError`.
    """
    return load_from(Path.cwd(), source, overrides or {})


def load_from(folder: Path, source: Source, overrides: Mapping[str, Any]) -> Scenario:
    """Load a scenario as `load` does, with relative paths taken from `folder`."""
    if isinstance(source, Scenario):
        tree = source.model_dump(mode="json", exclude_none=True)
        origin = ""
    else:
        path = _find(os.fspath(source), folder)
        tree = _read_chain(path, depth=0)
        origin = "" if path.parent == BUILT_IN else f"{path.name}: "
    # A new `kind` empties its table, and a whole table or list precedes edits to its entries.
    for key in sorted(overrides, key=lambda key: (key.count("."), not key.endswith(".kind"), len(key), key)):
        tree = _merge(tree, _anchor_paths(_nest(key, plain(overrides[key])), folder), "")
    try:
        return Scenario.model_validate(tree)
    except ValidationError as error:
        raise InputError(origin + explain(error, Scenario)) from None


def to_toml(scenario: Scenario) -> str:
    """The scenario with every default filled in. Keys that default to "absent" stay absent."""
    return tomli_w.dumps(scenario.model_dump(mode="json", exclude_none=True))


def parse_value(text: str, key: str = "") -> Any:
    """A value from the command line: TOML if it is that, or else the text itself."""
    if key in _FREE_TEXT and not text.startswith(('"', "'")):
        return text
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        try:
            return float(text)  # ".5" and "5." are numbers to a person, though not to TOML
        except ValueError:
            return text


def _find(name: str, folder: Path) -> Path:
    if name in built_in_names():
        return BUILT_IN / f"{name}.toml"
    path = absolute(name, folder)
    if not os.path.exists(path) and name == path.stem:  # noqa: PTH110  (Path.exists raises on odd names)
        raise InputError(
            f"{name!r} is neither a built-in scenario nor a file; {choices(name, built_in_names())}"
        )
    return path


def absolute(name: str, folder: Path) -> Path:
    """A name as a full path. Backslashes separate too, so a scenario from Windows finds its files."""
    return Path(os.path.normpath(folder / os.path.expanduser(name.replace("\\", "/"))))  # noqa: PTH111


def parse_toml(content: bytes, name: str) -> Tree:
    encoding = detect_encoding(content)
    text = content.decode(encoding, "replace").lstrip("\ufeff").rstrip("\x1a")
    try:
        tree = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        hint = "; write paths with / or in 'single quotes'" if "\\" in text else ""
        raise InputError(f"{name} is not valid TOML: {error}{hint}") from None
    if not tree:
        raise InputError(f"{name} is empty")
    if not (encoding.startswith("utf") or repr(tree).isascii()):
        warnings.warn(f"{name} is not UTF-8, so its text is read as {encoding}", stacklevel=1)
    return tree


def _read_chain(path: Path, depth: int) -> Tree:
    if depth > DEEPEST_EXTENDS:
        raise InputError(f"{path.name}: `extends` goes round in a circle")
    tree = upgraded(parse_toml(read_bytes(path, "scenario", MEGABYTE), path.name))
    parent = tree.pop("extends", None)
    tree = {"name": path.stem, "description": ""} | _anchor_paths(tree, path.parent)
    if parent is None:
        return _merge({"gait": {"kind": "walk"}}, tree, "")
    if not isinstance(parent, str):
        raise InputError(f"{path.name}: extends must be a built-in name or a file, not {parent!r}")
    return _merge(_read_chain(_find(parent, path.parent), depth + 1), tree, "")


def _anchor_paths(tree: Tree, folder: Path) -> Tree:
    """Make each path absolute, from the folder of whatever named it."""

    def anchor(*keys: str, keep: tuple[str, ...] = (), suffix: str = "") -> None:
        table: Any = tree
        for key in keys[:-1]:
            table = table.get(key) if isinstance(table, dict) else None
        value = table.get(keys[-1]) if isinstance(table, dict) else None
        if isinstance(value, str) and value not in keep and suffix in value.lower() and "\0" not in value:
            table[keys[-1]] = str(absolute(value, folder))

    anchor("robot", "model", keep=tuple(BUILT_IN_ROBOTS))
    anchor("controller", "name", suffix=".py:")
    name = tree["controller"].get("name") if isinstance(tree.get("controller"), dict) else None
    if isinstance(name, str) and _names_a_policy(name, folder):
        anchor("controller", "name", keep=(*BUILT_IN_CONTROLLERS, *BUILT_IN_POLICIES))
    anchor("controller", "planner", suffix=".py:")
    anchor("deck", "sea", "vessel", keep=tuple(BUILT_IN_VESSELS))
    for axis in DeckTable.model_fields:
        anchor("deck", axis, "file")
    return tree


def _names_a_policy(name: str, folder: Path) -> bool:
    """Whether a name is that of a policy's file or an export's folder, and not built in or a module's."""
    if name.lower().endswith(POLICY_SUFFIXES) or "/" in name or "\\" in name:
        return True
    return bool(name) and "\0" not in name and os.path.isdir(absolute(name, folder))  # noqa: PTH112


def plain(value: Any) -> Any:
    """A copy made of the types that TOML has, from NumPy values, paths and tuples."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _nest(key: str, value: Any) -> Tree:
    """A value inside the tables of a dotted key, as {"a": {"b": value}} for "a.b"."""
    first, _, rest = key.partition(".")
    return {first: _nest(rest, value) if rest else value}


def _merge(base: Any, change: Any, key: str) -> Any:
    """Merge tables key by key, unless their `kind` changes. A table with numbers for keys edits a list."""
    if not isinstance(change, dict):
        return change
    if change and all(name.isdecimal() for name in change) and not isinstance(base, dict):
        return _merge_list(base if isinstance(base, list) else [], change, key)
    if not isinstance(base, dict) or change.get("kind", base.get("kind")) != base.get("kind"):
        base = {}
    return base | {name: _merge(base.get(name), item, f"{key}{name}.") for name, item in change.items()}


def _merge_list(base: list[Any], change: Tree, key: str) -> list[Any]:
    items = list(base)
    for name in sorted(change, key=int):
        index = int(name)
        if index > len(items):
            raise InputError(f"cannot set {key}{index}: the list has {len(items)} entries, numbered from 0")
        items[index : index + 1] = [
            _merge(items[index] if index < len(items) else None, change[name], f"{key}{name}.")
        ]
    return items
