"""A runnable, commented TOML input, from a model's docstring, signature and example."""

import inspect
import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import asdict, is_dataclass
from typing import Any, get_type_hints

from faultcast.catalogue.sources import KIND_NAMES
from faultcast.typed_input import described
from predictors.catalogue import Entry

_WIDTH = 100


def example_input(entry: Entry) -> str:
    hints = get_type_hints(entry.function)
    parameters = inspect.signature(entry.function).parameters
    # TOML puts every key after a table's header into that table, so tables come last.
    tables = {
        key: value
        for key, value in entry.example.items()
        if isinstance(value, Mapping) and len(_pair(key, value)) > _WIDTH // 2
    }
    lines = [*_heading(entry), ""]
    for key, value in entry.example.items():
        if key not in tables:
            choices = described(hints[key])
            lines.append(_wrapped(key, value) + (f"  # {choices}" if "'" in choices else ""))
    if optional := [p for name, p in parameters.items() if name not in entry.example]:
        lines += ["", "# Optional:"]
    for parameter in optional:
        wanted = described(hints[parameter.name])
        if parameter.default is None:
            lines.append(f"# {parameter.name}: {wanted}")
        else:
            lines.append(f"# {_pair(parameter.name, parameter.default)}  # {wanted}")
    for key, table in tables.items():
        lines += ["", f"[{key}]", *(_wrapped(name, item) for name, item in table.items())]
    return "\n".join(lines) + "\n"


def _heading(entry: Entry) -> Iterator[str]:
    text = [*(inspect.getdoc(entry.function) or "").splitlines(), ""]
    text.append(f"Run: faultcast model {entry.name} FILE")
    if entry.reads:
        text += textwrap.wrap(_other_files(entry), _WIDTH - 2)
    return (f"# {line}".rstrip() for line in text)


def _other_files(entry: Entry) -> str:
    return " ".join(
        f"FILE may also be {kind}, which gives {', '.join(f'`{name}`' for name in names)}."
        for kind, names in files_read(entry).items()
    )


def files_read(entry: Entry) -> dict[str, list[str]]:
    """The kinds of file that the model reads besides its own input, with what each supplies."""
    found: dict[str, list[str]] = {}
    for argument, quantity in entry.reads.items():
        found.setdefault(KIND_NAMES[quantity.partition(".")[0]], []).append(argument)
    return found


def _wrapped(key: str, value: object) -> str:
    line = _pair(key, value)
    if len(line) <= _WIDTH or not isinstance(value, list | tuple):
        return line
    items = [f"{_toml(item)}," for item in value]
    if all(isinstance(item, int | float) for item in value):
        items = textwrap.wrap(" ".join(items), _WIDTH - 4, break_on_hyphens=False)
    return "\n".join([f"{_key(key)} = [", *(f"    {item}" for item in items), "]"])


def _pair(key: str, value: object) -> str:
    return f"{_key(key)} = {_toml(value)}"


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _toml(key)


def _toml(value: Any) -> str:
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, Mapping):
        pairs = ", ".join(_pair(key, item) for key, item in value.items() if item is not None)
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
