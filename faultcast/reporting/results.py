"""What a report finds."""

from dataclasses import dataclass, field, fields

from faultcast.architecture.results import Architecture, Structure
from faultcast.classic.results import FaultRange
from faultcast.growth.project_growth import ProjectGrowth
from faultcast.growth.results import GrowthDocument
from faultcast.outputs.json_text import to_json
from faultcast.prediction.backtest import Backtest
from faultcast.project import Project
from faultcast.reporting.comparison import Comparison
from faultcast.scanning.results import Scan
from faultcast.seeding.result import Seeding
from faultcast.trends.results import Trend


@dataclass(frozen=True, slots=True, kw_only=True)
class ReportDocument(Scan):
    """The fields are the keys of the JSON. `notes` say why a link is None."""

    growth: GrowthDocument | None
    structure: Structure | None
    backtest: Backtest | None
    trends: Trend | None
    fault_range: FaultRange | None
    seeding: Seeding | None
    comparison: Comparison | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Workings:
    """What the page shows beyond the JSON. A link that is missing is the note that says why.

    `contents` has the counted files by path, or is None if the source is to be left out. `head` is
    the commit that was read, or the one that the work tree is on.
    """

    name: str
    head: str | None
    project: Project
    contents: dict[str, bytes] | None
    scan_notes: tuple[str, ...]
    architecture: Architecture
    growth: ProjectGrowth
    backtest: Backtest | str
    trends: Trend | str


@dataclass(frozen=True, slots=True, kw_only=True)
class Report(ReportDocument):
    """Has the keys of the JSON as attributes."""

    _workings: Workings = field(repr=False, compare=False)

    def to_json(self) -> str:
        """What `--format json` prints."""
        return to_json(
            {key.name: getattr(self, key.name) for key in fields(ReportDocument)}
        ).decode()

    def to_html(self) -> str:
        """The page, with all that it needs inside it."""
        from faultcast.outputs.html.report_page import report_page

        return report_page(self, self._workings)
