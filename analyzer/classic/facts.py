"""What the classic metrics need to know about one file, beyond its `FileFacts`."""

from dataclasses import dataclass

from analyzer.classic.prose import Prose


@dataclass(frozen=True, slots=True, order=True)
class GlobalUse:
    """A name from outside a unit, with the attributes that follow it.

    `module` is as the import wrote it, and empty for a variable of the file itself. After
    `from . import cache`, `cache.rows.clear()` has the module `.`, and the names cache and rows.
    """

    module: str
    names: tuple[str, ...]
    written: bool


@dataclass(frozen=True, slots=True)
class UnitVariables:
    """`flag_calls` are the calls that pass True or False, each by its block and the last name."""

    data_flow: int
    mean_name_length: float | None
    yields: int
    returns_value: bool
    global_uses: tuple[GlobalUse, ...]
    flag_calls: tuple[tuple[int, str], ...]


@dataclass(frozen=True, slots=True)
class ClassicFacts:
    """Only Python has more than the prose. `units` follow those of the file's facts."""

    prose: Prose
    statements: int | None = None
    module_variables: tuple[str, ...] = ()
    units: tuple[UnitVariables, ...] = ()
