"""The JSON that `scan` or `report` saved, as far as a comparison needs it."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import msgspec

from analyzer.facts import Status, UnitKind
from faultcast.errors import FaultcastError
from faultcast.outputs.json_text import SCHEMA_VERSION
from faultcast.readers.text_files import MEGABYTE, display_name, read_text

_SIZE_LIMIT = 1000 * MEGABYTE
_CURE = "save one with `faultcast scan -o OLD.json`"
_Count = Annotated[int, msgspec.Meta(ge=0, le=2**53)]


@dataclass(frozen=True, slots=True)
class SavedFixes:
    value: Annotated[float, msgspec.Meta(ge=0, le=2**53)] | None


@dataclass(frozen=True, slots=True)
class SavedFunction:
    name: str
    kind: UnitKind
    test: bool
    sloc: _Count
    cyclomatic: _Count
    cognitive: _Count
    expected_fixes: SavedFixes


@dataclass(frozen=True, slots=True)
class SavedFile:
    path: str
    test: bool
    status: Status
    sloc: _Count
    cyclomatic: _Count
    cognitive: _Count
    expected_fixes: SavedFixes
    functions: tuple[SavedFunction, ...]


@dataclass(frozen=True, slots=True)
class SavedPredictor:
    variant: str
    months: _Count
    calibration: str | None


@dataclass(frozen=True, slots=True)
class SavedScan:
    version: str
    commit: str | None
    predictor: SavedPredictor
    files: tuple[SavedFile, ...]


@dataclass(frozen=True, slots=True)
class _Versioned:
    schema: Annotated[int, msgspec.Meta(ge=1)]


def read_saved_scan(path: Path) -> SavedScan:
    name, text = display_name(path), read_text(path, limit=_SIZE_LIMIT)
    try:
        if (version := msgspec.json.decode(text, type=_Versioned).schema) > SCHEMA_VERSION:
            raise FaultcastError(
                f"{name}: has schema {version}, but this faultcast reads up to {SCHEMA_VERSION}; "
                "upgrade faultcast"
            )
        saved = msgspec.json.decode(text, type=SavedScan)
    except (msgspec.DecodeError, RecursionError) as error:
        raise FaultcastError(f"{name}: not a saved scan or report ({error}); {_CURE}") from None
    for listed, times in Counter(file.path for file in saved.files).most_common(1):
        if times > 1:
            raise FaultcastError(f"{name}: lists {listed!r} {times} times; {_CURE}")
    return saved
