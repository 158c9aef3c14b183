"""The settings of a scenario: those of its keys that differ from their defaults."""

import functools
from collections.abc import Mapping
from typing import Any

import tomli_w
from pydantic import BaseModel

_LABELS = ("format_version", "name", "description")


def settings_of(table: BaseModel, prefix: str = "") -> dict[str, Any]:
    """Return the settings by dotted key. One whose default is the robot's counts wherever it is given."""
    values = table.model_dump(mode="json", exclude_none=True)
    settings = {}
    for name, field in type(table).model_fields.items():
        value = getattr(table, name)
        default = field.get_default(call_default_factory=True)
        key = prefix + name
        if isinstance(value, BaseModel):
            if getattr(value, "kind", None) != getattr(default, "kind", None):
                settings[f"{key}.kind"] = values[name]["kind"]
            settings |= settings_of(value, f"{key}.")
        elif (
            name in values
            and key not in _LABELS
            and (value != default or name in getattr(table, "deferred_keys", ()))
        ):
            settings[key] = values[name]
    return settings


def settings_toml(settings: Mapping[str, Any]) -> str:
    """Return a scenario file that holds these settings."""
    tree: dict[str, Any] = {}
    for key, value in settings.items():
        *tables, name = key.split(".")
        functools.reduce(lambda table, inner: table.setdefault(inner, {}), tables, tree)[name] = value
    return tomli_w.dumps(tree)
