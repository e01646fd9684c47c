"""Finds the comments that address faultcast, and the unit that each is about."""

import re
from collections.abc import Sequence

from analyzer.facts import Directive
from analyzer.lowering import LoweredUnit
from analyzer.metrics.lines import Lines

# After a comment sign, so that prose which mentions the tool is not taken for an order.
_DIRECTIVE = re.compile(
    rb"(?:#|//|/\*|\n[ \t]*\*)[ \t*]*faultcast:[ \t]*([^\n]*?)\s*(?:\*/|$)", re.M
)


def find_directives(
    source: bytes, comments: Sequence[tuple[int, int]], lines: Lines, units: Sequence[LoweredUnit]
) -> tuple[Directive, ...]:
    """`units` are in source order, the module first."""
    if b"faultcast:" not in source:
        return ()
    directives = []
    for start, end in sorted(comments):
        for found in _DIRECTIVE.finditer(source, start, end):
            line = lines.at(found.start(1))
            subject = _subject(line, lines, units)
            directives.append(Directive(line, found[1].decode(errors="replace"), subject.name))
    return tuple(directives)


def _subject(line: int, lines: Lines, units: Sequence[LoweredUnit]) -> LoweredUnit:
    """The unit whose head the comment is on or just above; else the innermost one around it."""
    head = line if lines.has_code(line) else lines.next_code(line)
    around = units[0]
    for unit in units[1:]:
        first, start = lines.at(unit.lead), lines.at(unit.extent[0].start)
        if head is not None and first <= head <= start:
            return unit
        if start <= line <= lines.last_filled(unit.extent[0].start, unit.extent[-1].end):
            around = unit
    return around
