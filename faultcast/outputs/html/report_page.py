"""The report as one self-contained page."""

from faultcast.outputs.html.environment import render
from faultcast.reporting.results import ReportDocument, Workings
from faultcast.reporting.summary import render_report


def report_page(report: ReportDocument, workings: Workings) -> str:
    return render("report/page.html", name=workings.name, summary=render_report(report))
