"""The `fixes` table: which commits count as bug fixes."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class FixSettings:
    """Patterns left out keep their defaults."""

    subject: str | None = None
    body: str | None = None
    not_subject: str | None = None
