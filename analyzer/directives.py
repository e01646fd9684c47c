"""Finds the comments that address faultcast, and the unit that each is about."""

import re
from collections.abc import Sequence

from analyzer.facts import MODULE_UNIT, Directive
from analyzer.lowering import LoweredUnit
from analyzer.metrics.lines import Lines

# After a comment sign, so that prose which mentions the tool is not taken for an order.
_DIRECTIVE = re.compile(rb"(?:#|//|/\*|\n[ \t]*+\*)[ \t*]*+faultcast:(.*)")
_MARGIN = re.compile(rb"[ \t]*")


def find_directives(
    source: bytes, comments: Sequence[tuple[int, int]], lines: Lines, units: Sequence[LoweredUnit]
) -> tuple[Directive, ...]:
    """`units` are in source order, the module first."""
    if b"faultcast:" not in source:
        return ()
    subjects = _Subjects(source, lines, units)
    directives = []
    for start, end in sorted(comments):
        for found in _DIRECTIVE.finditer(source, start, end):
            line = lines.at(found.start(1))
            text = found[1].partition(b"*/")[0].strip().decode(errors="replace")
            directives.append(Directive(line, text, subjects.of(line, lines.at(start))))
    return tuple(directives)


class _Subjects:
    def __init__(self, source: bytes, lines: Lines, units: Sequence[LoweredUnit]) -> None:
        self._source = source
        self._lines = lines
        self._heads: dict[int, str] = {}
        self._around: dict[int, list[tuple[int, str]]] = {}
        """By line, the units that reach over it, outermost first, each with its first line."""
        for unit in units[1:]:
            start, end = unit.extent[0].start, unit.extent[-1].end
            first = lines.at(start)
            for line in range(lines.at(unit.lead), first + 1):
                self._heads.setdefault(line, unit.name)
            for line in range(first, lines.last_filled(start, end) + 1):
                self._around.setdefault(line, []).append((first, unit.name))

    def of(self, line: int, comment_line: int) -> str:
        """The unit whose head the comment is on or just above; else the innermost one around it.

        A comment indented deeper than the code after it ends the body before it.
        """
        lines, indent = self._lines, self._indent(comment_line)
        head = line if lines.has_code(line) else lines.next_code(line)
        ends_body = head != line and indent > (self._indent(head) if head else 0)
        if head in self._heads and not ends_body:
            return self._heads[head]
        names = [name for _, name in self._around.get(line, ())]
        if ends_body:
            before = self._around.get(lines.previous_code(line), ())
            names += [name for first, name in before if self._indent(first) < indent]
        return names[-1] if names else MODULE_UNIT

    def _indent(self, line: int) -> int:
        margin = _MARGIN.match(self._source, self._lines.start_of(line))
        return len(margin[0].expandtabs()) if margin else 0
