"""Functions' source and graphs for the page, within budgets that keep it small and quick."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from analyzer.errors import SourceError
from analyzer.facts import Unit
from analyzer.languages import load_language
from analyzer.languages.python.parsing import decode_python
from faultcast.architecture.blocks import graph_of
from faultcast.outputs.html.highlighting import highlight
from faultcast.outputs.text import printable, reliability
from faultcast.project import MeasuredFile
from faultcast.reporting.results import Workings

# Budgets are in characters, not seconds, so that the same input gives the same page.
LISTED_CHARACTERS = 5_500_000
HIGHLIGHTED_CHARACTERS = 400_000
MOST_LINES, MOST_BLOCKS, LONGEST_LINE = 2000, 1000, 300
_PER_BLOCK, _PER_LINE, _PER_LISTING = 50, 4, 110
_LEAST_FOLDED = 3
_DOCSTRING = re.compile(r"""\s*[rRuU]?("{3}|'{3})(?!.*\1)""")

UnitKey = tuple[str, int]
"""A file's path and the position among its units."""


@dataclass(frozen=True, slots=True)
class Listing:
    """`lines` has the text of the lines in `spans`, plain or in runs; None without the source.

    A block is (kind, line, end line, reliability) and an edge (source, target, label); there are
    none if the graph is too large. `marks` are remarks by line.
    """

    spans: list[list[int]]
    lines: Sequence[str | list[str]] | None
    marks: dict[int, str]
    uncovered: Sequence[int]
    blocks: list[tuple[str, int, int, str]]
    edges: list[tuple[int, int, str]]


@dataclass(frozen=True, slots=True)
class Listings:
    by_unit: dict[UnitKey, Listing]
    without_colour: int


def list_functions(workings: Workings, wanted: Sequence[UnitKey]) -> Listings:
    """As many as fit, in the order given."""
    files = {file.source.path: file for file in workings.project.files}
    contents = workings.contents or {}
    source_of = cache(lambda path: _source(files[path], contents.get(path)))
    listings: dict[UnitKey, Listing] = {}
    room, paint, without_colour = LISTED_CHARACTERS, HIGHLIGHTED_CHARACTERS, 0
    for path, index in wanted:
        if room <= 0:
            break
        file, source = files[path], source_of(path)
        unit, structure = file.facts.units[index], workings.architecture.files[path]
        numbers = _shown_lines(file, index, source) if source else []
        texts = _tidied([source[number - 1] for number in numbers])
        size = sum(map(len, texts)) + _PER_LINE * len(texts)
        graph = graph_of(unit)
        drawn = len(graph.blocks) <= MOST_BLOCKS
        of_blocks = structure.functions[index].block_reliabilities
        missed = structure.uncovered_lines or ()
        coloured = bool(texts) and paint > 0
        listings[path, index] = listing = Listing(
            _spans(numbers),
            highlight(texts, file.facts.language) if coloured else texts or None,
            _marks(unit),
            missed[bisect_left(missed, unit.line) : bisect_right(missed, unit.end_line)],
            [
                (block.kind, block.line, block.end_line, reliability(chance) if chance < 1 else "")
                for block, chance in zip(graph.blocks, of_blocks, strict=True)
                if drawn
            ],
            [(edge.source, edge.target, edge.label) for edge in graph.edges if drawn],
        )
        room -= size + _PER_BLOCK * len(listing.blocks) + 15 * len(listing.marks) + _PER_LISTING
        paint -= size
        without_colour += bool(texts) and not coloured
    return Listings(listings, without_colour)


def _source(file: MeasuredFile, content: bytes | None) -> list[str]:
    """No lines if the source is left out, or is no longer what was measured."""
    if content is None:
        return []
    try:
        if file.source.language == "python":  # spares a second parse
            text = decode_python(content)
        else:
            text = (
                load_language(file.source.language).parse(content).source.decode(errors="replace")
            )
    except SourceError:
        return []
    lines = text.split("\n")
    return lines if len(lines) >= file.facts.lines else []


def _shown_lines(file: MeasuredFile, index: int, source: Sequence[str]) -> list[int]:
    """A unit's lines, with long docstrings and the bodies of inner functions folded away."""
    units = file.facts.units
    unit = units[index]
    last = min(unit.end_line, len(source))
    folds = list(_docstrings(source, unit.line, last))
    for position in range(index + 1, len(units)):
        inner = units[position]
        if inner.line > last:
            break
        if inner.line >= unit.line and inner.end_line <= last:
            folds.append(range(inner.line + 1, inner.end_line + 1))
    hidden = {line for fold in folds if len(fold) >= _LEAST_FOLDED for line in fold}
    hidden -= {block.line for block in graph_of(unit).blocks if block.kind != "exit"}
    return [line for line in range(unit.line, last + 1) if line not in hidden][:MOST_LINES]


def _docstrings(source: Sequence[str], first: int, last: int) -> Iterator[range]:
    """The lines between a docstring's second and its last."""
    quotes, opened = "", 0
    for number in range(first, last + 1):
        text = source[number - 1]
        if quotes and quotes in text:
            quotes = ""
            yield range(opened + 2, number)
        elif not quotes and (number == 1 or source[number - 2].endswith(":")):
            quotes, opened = (found[1] if (found := _DOCSTRING.match(text)) else ""), number


def _tidied(lines: Sequence[str]) -> list[str]:
    """Without the first line's margin, and with what cannot be seen spelled out."""
    lines = [line.rstrip().expandtabs(4) for line in lines]
    margin = " " * (len(lines[0]) - len(lines[0].lstrip(" "))) if lines else ""
    kept = (line.removeprefix(margin) for line in lines)
    cut = (line if len(line) <= LONGEST_LINE else line[:LONGEST_LINE] + "…" for line in kept)
    return [line if line.isprintable() else printable(line) for line in cut]


def _spans(numbers: Sequence[int]) -> list[list[int]]:
    spans: list[list[int]] = []
    for number in numbers:
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return spans


def _marks(unit: Unit) -> dict[int, str]:
    decisions: dict[int, dict[str, int]] = defaultdict(dict)
    for each in unit.detail.cyclomatic if unit.detail else ():
        on_line = decisions[each.line]
        on_line[each.construct] = on_line.get(each.construct, 0) + each.amount
    marks = {
        line: ", ".join(f"+{amount} {construct}" for construct, amount in found.items())
        for line, found in decisions.items()
    }
    return marks | dict.fromkeys(unit.unreachable_lines, "unreachable")
