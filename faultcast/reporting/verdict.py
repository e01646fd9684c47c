"""A report's answers in plain words."""

from faultcast.outputs.text import interval, number, plural
from faultcast.reporting.comparison import Comparison
from faultcast.reporting.results import ReportDocument


def fixes_sentence(report: ReportDocument) -> str:
    fixes = report.totals.expected_fixes
    return (
        f"Expect about {number(fixes.value)} file fixes in the next "
        f"{plural(report.predictor.months, 'month')} (90% range {interval(fixes)}, {fixes.basis})."
    )


def change_sentence(comparison: Comparison) -> str:
    return f"{plural(len(comparison.files), 'file')} changed."
