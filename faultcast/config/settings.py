"""Every setting, with its default."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from faultcast.config.fixes import FixSettings
from faultcast.config.structure import StructureSettings


@dataclass(frozen=True, slots=True)
class Settings:
    """Patterns and paths in settings are relative to `home`, the folder of the settings file."""

    home: Path
    file: Path | None = None
    exclude: tuple[str, ...] = ()
    include: tuple[str, ...] = ()
    tests: tuple[str, ...] = ()
    months: int = 12
    history: bool = True
    cache: bool = True
    jobs: int | None = None
    calibration: str | None = None
    fixes: FixSettings = field(default_factory=FixSettings)
    structure: StructureSettings = field(default_factory=StructureSettings)

    def with_flags(self, **flags: Any) -> Self:
        """Flags win over the file; None is a flag that was not given."""
        return replace(self, **{name: value for name, value in flags.items() if value is not None})
