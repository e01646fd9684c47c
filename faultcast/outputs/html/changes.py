"""What changed: a comparison with an earlier scan, as tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from faultcast.outputs.html.sheets import Column, Row, Sheet, place
from faultcast.outputs.text import UNDEFINED, number, plural, printable
from faultcast.reporting.comparison import Change, Comparison, Figures

MOST_CHANGES = 300
_PAGE = 8
_MEASURES: dict[str, Callable[[Figures], float]] = {
    "Expected fixes": lambda figures: figures.expected_fixes,
    "Lines": lambda figures: figures.sloc,
    "Cyclomatic": lambda figures: figures.cyclomatic,
    "Cognitive": lambda figures: figures.cognitive,
}
_WORDS = {"worse": "▲ worse", "added": "+ new", "better": "▼ better", "removed": "− gone"}


@dataclass(frozen=True, slots=True)
class Changes:
    """A total is (title, before, after, change)."""

    totals: list[tuple[str, str, str, str]]
    sheets: list[Sheet]
    left_out: str


def changes_view(comparison: Comparison) -> Changes:
    measures = dict(list(_MEASURES.items())[comparison.files_by != "expected_fixes" :])
    totals = []
    for title, of in measures.items():
        before, after = of(comparison.before), of(comparison.after)
        change = f"{after / before - 1:+z.0%}" if before else UNDEFINED
        totals.append((title, number(before), number(after), change))
    kinds = {"File": comparison.files, "Function": comparison.functions}
    sheets = [
        Sheet(
            f"{kind}s that changed",
            (Column(kind, "name"), Column("Change", "date"), *map(Column, measures)),
            [_row(change, list(measures.values())) for change in changes[:MOST_CHANGES]],
            _PAGE,
        )
        for kind, changes in kinds.items()
        if changes
    ]
    longest = max(map(len, kinds.values()))
    left_out = (
        f"Each table has the {plural(MOST_CHANGES, 'largest change')}; --format json has them all."
    )
    return Changes(totals, sheets, left_out * (longest > MOST_CHANGES))


def _row(change: Change, measures: Sequence[Callable[[Figures], float]]) -> Row:
    gone = printable("::".join(filter(None, (change.path, change.name))))
    sides = [side for side in (change.before, change.after) if side]
    return (
        place(change.path, change.name or "") if change.after else gone,
        _WORDS[change.direction],
        *(" → ".join(dict.fromkeys(number(of(side)) for side in sides)) for of in measures),
    )
