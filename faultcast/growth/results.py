"""What `fit` finds: the analysis, and what turns its numbers into dates and words."""

from dataclasses import dataclass, fields
from typing import Literal

from faultcast.growth.calendar import Calendar
from faultcast.outputs.json_text import SCHEMA_VERSION
from predictors.growth import GrowthAnalysis


@dataclass(frozen=True, slots=True)
class GrowthFit:
    """`notes` include those of the analysis. `dates` is None for a log without any."""

    analysis: GrowthAnalysis
    source: Literal["log", "fixes"]
    unit: str | None
    dates: Calendar | None
    notes: tuple[str, ...]
    summary: str

    def document(self) -> dict[str, object]:
        """The JSON object: all but the points of the charts."""
        found = {
            field.name: getattr(self.analysis, field.name)
            for field in fields(self.analysis)
            if field.name not in ("curves", "notes")
        }
        own = {field.name: getattr(self, field.name) for field in fields(self)[1:]}
        return {"schema": SCHEMA_VERSION, **found, **own}
