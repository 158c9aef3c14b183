"""Turn a schema's validation errors into one line that names the key."""

import typing
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel, ValidationError

from sealegs.errors import choices

_BOUNDS = {
    "greater_than_equal": ("ge", "at least"),
    "less_than_equal": ("le", "at most"),
    "less_than": ("lt", "less than"),
}


def explain(error: ValidationError, root: type[BaseModel]) -> str:
    # A misspelt key also leaves a required one missing. The misspelling is the cause.
    # Where a key takes one number or a list, the complaint that fits what was given is the one to show.
    problem = min(
        error.errors(),
        key=lambda problem: (problem["type"] != "extra_forbidden", isinstance(problem["input"], list)),
    )
    path, table = _locate(root, problem["loc"], problem["type"] == "extra_forbidden")
    key = ".".join(path)
    kind = problem["type"]
    context = problem.get("ctx", {})
    given = repr(problem["input"])[:60]
    if kind == "extra_forbidden":
        return f"unknown key {key!r}; {choices(path[-1], table.model_fields)}"
    if kind == "missing":
        return f"{key} is missing"
    tag = context.get("discriminator", "").strip("'")
    if kind == "union_tag_not_found":
        return f"{key}.{tag} is missing"
    if kind == "union_tag_invalid":
        known = context["expected_tags"].replace("'", "").split(", ")
        return f"unknown {key}.{tag} {context['tag']!r}; {choices(context['tag'], known)}"
    if kind == "value_error":
        return f"{key}: {context['error']}" if key else str(context["error"])
    if key == "format_version":
        return f"format_version {given} is not known to this Sealegs; upgrade it"
    if given in ("nan", "inf", "-inf"):
        return f"{key} must be a finite number, not {given}"
    if kind in _BOUNDS:
        name, words = _BOUNDS[kind]
        must = (
            "positive"
            if name == "ge" and context[name] > 0 >= problem["input"]
            else f"{words} {context[name]:g}"
        )
        return f"{key} must be {must}, not {given}"
    if kind in ("model_type", "model_attributes_type", "dict_type"):
        return f"{key} must be a table, not {given}"
    wording = (
        problem["msg"]
        .replace("Input should", "must")
        .replace("tuple", "list")
        .replace("Tuple should", "must")
    )
    return f"{key} {wording}, not {given}"


def _locate(
    root: type[BaseModel], location: tuple[int | str, ...], ends_in_unknown_key: bool
) -> tuple[list[str], type[BaseModel]]:
    """The dotted path without pydantic's union tags, and the table that holds its last key."""
    path: list[str] = []
    tables: list[type[BaseModel]] = [root]
    for i, part in enumerate(location):
        if isinstance(part, int) or (ends_in_unknown_key and i == len(location) - 1):
            path.append(str(part))
        elif len(tables) > 1:
            tables = [
                table
                for table in tables
                if any(typing.get_args(field.annotation) == (part,) for field in table.model_fields.values())
            ]
        elif tables and part in tables[0].model_fields:
            path.append(part)
            tables = list(_tables_in(tables[0].model_fields[part].annotation))
    return path, tables[0] if tables else root


def _tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if (
        typing.get_origin(annotation) is None
        and isinstance(annotation, type)
        and issubclass(annotation, BaseModel)
    ):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _tables_in(argument)
