"""The forms that a report can take."""

from collections.abc import Callable

from faultcast.architecture.export import to_dot, to_graphml
from faultcast.architecture.results import Structure
from faultcast.errors import FaultcastError
from faultcast.reporting.results import Report
from faultcast.reporting.summary import render_report


def summary(report: Report, *, full: bool = False) -> str:
    return render_report(report, report._workings, full=full)


def _modules(report: Report) -> Structure:
    if report.structure is None:
        raise FaultcastError("there is no graph of modules: no code outside tests; name the code")
    return report.structure


FORMATS: dict[str, Callable[[Report], str]] = {
    "html": Report.to_html,
    "json": Report.to_json,
    "text": lambda report: summary(report, full=True),
    "dot": lambda report: to_dot(_modules(report)),
    "graphml": lambda report: to_graphml(_modules(report)),
}
