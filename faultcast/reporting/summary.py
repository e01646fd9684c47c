"""A report in one screen of a terminal."""

from faultcast.architecture.summary import render_summary
from faultcast.outputs.terminal import paragraph, table
from faultcast.outputs.text import interval, number
from faultcast.reporting.results import ReportDocument
from faultcast.reporting.verdict import change_sentence, fixes_sentence
from faultcast.scanning.ranking import ranked_files

_ROWS = 5


def render_report(report: ReportDocument) -> str:
    parts = [paragraph(fixes_sentence(report))]
    rows = [
        (f.path, number(f.expected_fixes.value), interval(f.expected_fixes), ", ".join(f.reasons))
        for f in ranked_files(report)[:_ROWS]
    ]
    if rows:
        parts.append(table(("Look first", "Fixes", "Range", "Why"), rows, align="lrrl"))
    if report.structure:
        parts.append(render_summary(report.structure))
    if report.growth:
        parts.append(paragraph(report.growth.summary))
    if report.comparison:
        parts.append(paragraph(change_sentence(report.comparison)))
    parts.append("\n".join(paragraph(f"Note: {note}") for note in report.notes))
    return "\n\n".join(filter(None, parts)) + "\n"
