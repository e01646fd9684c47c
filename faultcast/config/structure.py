"""The `structure` table: entry points, modules and assumptions of the architecture model."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class StructureSettings:
    """What is left out is found from the code."""

    entry_points: tuple[str, ...] = ()
