"""TOML and JSON files as tables, however an editor saved them."""

import json
import sys
import tomllib
from pathlib import Path
from typing import Any

from faultcast.errors import FaultcastError


def read_bytes(path: Path) -> bytes:
    """A file's content; `-` is standard input."""
    try:
        return sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise FaultcastError(f"{path}: cannot read ({reason}); check the path") from None


def decode(content: bytes, name: str) -> str:
    """UTF-8, or the UTF-16 or UTF-32 that a byte-order mark or the first characters show."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise FaultcastError(f"{name}: line {line} is not UTF-8; save the file as UTF-8") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def parse_table(text: str, name: str) -> dict[str, Any]:
    """JSON when it is named so or opens with a brace, which TOML never does; else TOML."""
    is_json = name.lower().endswith(".json") or text.lstrip().startswith("{")
    try:
        table = json.loads(text, object_pairs_hook=_unique) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        reason = "nested too deeply" if isinstance(error, RecursionError) else error
        kind = "JSON" if is_json else "TOML"
        raise FaultcastError(f"{name}: not valid {kind} ({reason}); correct it there") from None
    if not isinstance(table, dict):
        raise FaultcastError(f"{name}: must be an object of the model's inputs, in braces")
    return table


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} is given twice")
        table[key] = value
    return table
