"""What a user can say about a failure log."""

import re
from dataclasses import dataclass, fields
from typing import Literal

from faultcast.readers.dates import DateOrder

Kind = Literal["intervals", "times", "counts", "cumulative-counts", "dates"]
Periods = Literal["ends", "starts", "lengths"]


@dataclass(frozen=True, slots=True)
class LogOptions:
    """Each field is the flag of the same name; None is a flag that was not given."""

    sheet: str | None = None
    encoding: str | None = None
    kind: Kind | None = None
    column: str | None = None
    time_column: str | None = None
    periods: Periods | None = None
    effort: str | None = None
    where: tuple[str, ...] = ()
    label: tuple[str, ...] = ()
    date_order: DateOrder | None = None
    decimal: Literal["point", "comma"] | None = None
    unit: str | None = None
    since: str | None = None
    until: str | None = None
    end: str | None = None

    def words(self) -> list[str]:
        """Text that the file is expected to hold, as the flags name it."""
        named = filter(None, (self.column, self.time_column, self.effort, *self.where, *self.label))
        return re.findall(r"\w+", " ".join(named))

    def given(self) -> dict[str, str]:
        """The fields that were set, each with its flag."""
        names = (field.name for field in fields(self) if getattr(self, field.name))
        return {name: "--" + name.replace("_", "-") for name in names}
