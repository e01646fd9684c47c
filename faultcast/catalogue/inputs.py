"""A model's inputs, merged from files and `--set`, each remembering where it came from."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from faultcast.catalogue.documents import decode, parse_table, read_bytes
from faultcast.errors import FaultcastError
from predictors.catalogue import Entry


@dataclass(frozen=True, slots=True)
class Inputs:
    values: dict[str, Any]
    origins: dict[str, str]
    notes: tuple[str, ...] = ()

    def origin(self, field: str = "") -> str:
        """Where a field, such as `parts.disk[2]`, was given; else all the places."""
        key = re.split(r"[.\[]", field)[0]
        return self.origins.get(key) or ", ".join(dict.fromkeys(self.origins.values()))


def gather_inputs(entry: Entry, paths: Sequence[Path], settings: Sequence[str], run: str) -> Inputs:
    values, origins = {}, {}
    for path in paths:
        for key, value in parse_table(decode(read_bytes(path), str(path)), str(path)).items():
            values[key], origins[key] = value, str(path)
    for setting in settings:
        key, _, text = setting.partition("=")
        values[key], origins[key] = tomllib.loads(f"v={text}")["v"], "--set"
    return Inputs(values, origins)
