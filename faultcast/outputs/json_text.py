"""Strict JSON from result objects: a dataclass's fields are its keys."""

from pathlib import PurePath

import msgspec

SCHEMA_VERSION = 1


def to_json(result: object, *, indent: bool = True) -> bytes:
    """UTF-8 JSON and a final newline. NaN and infinities become null."""
    encoded = msgspec.json.encode(result, enc_hook=_simplify)
    return (msgspec.json.format(encoded, indent=2) if indent else encoded) + b"\n"


def _simplify(value: object) -> object:
    if isinstance(value, PurePath):
        return value.as_posix()
    if hasattr(value, "tolist"):  # numpy's arrays and scalars, without importing numpy
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")
