"""Read YAML as plain lists, tables and text. Tags are ignored, so nothing in a file is ever run."""

from typing import Any

import yaml

from sealegs.errors import InputError

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_MAX_DEPTH = 50  # the parser recurses, in C


class _UniqueKeyLoader(_LOADER):  # type: ignore[misc,valid-type]
    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key.value, str) and key.value in seen:
                raise yaml.MarkedYAMLError(
                    problem=f"{key.value!r} is given twice", problem_mark=key.start_mark
                )
            seen.add(key.value if isinstance(key.value, str) else "")
        return super().construct_mapping(node, deep)


def read_yaml(name: str, text: str, unique_keys: bool = False) -> Any:
    """Parse YAML. Numbers stay text, since YAML 1.1 would take only some of their spellings."""
    try:
        depth = 0
        for event in yaml.parse(text, _LOADER):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > _MAX_DEPTH:
                raise InputError(f"{name} is nested more than {_MAX_DEPTH} deep")
        return yaml.load(text, _UniqueKeyLoader if unique_keys else _LOADER)
    except yaml.MarkedYAMLError as error:
        where = f", line {error.problem_mark.line + 1}," if error.problem_mark else ""
        raise InputError(f"{name}{where} is not whole YAML: {error.problem}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{name} is not YAML: {error}") from None
