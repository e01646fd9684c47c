"""A failure log as read, whatever its layout was."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal, Self

DAY = timedelta(days=1)
LARGEST_TIME = 1e90


@dataclass(frozen=True, slots=True)
class FailureRecord:
    """`times` are the failures' times or, with `counts`, the ends of periods; all from time 0.

    With a `start`, that is time 0 and times are in days. `notes` say how the log was understood
    and belong with the result. `warnings` are about the file's layout and change nothing.
    """

    times: tuple[float, ...]
    end: float
    counts: tuple[int, ...] | None = None
    effort: tuple[float, ...] | None = None
    unit: str | None = None
    start: datetime | None = None
    source: Literal["log", "fixes"] = "log"
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def failures(self) -> int:
        return len(self.times) if self.counts is None else sum(self.counts)

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=self.notes + notes)
