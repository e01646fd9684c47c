"""Rows below the header that are no data: totals, footnotes, and the header again."""

import math
import re
from collections.abc import Iterator, Sequence

from faultcast.readers.dates import is_date
from faultcast.readers.numbers import is_number, parse_number
from faultcast.readers.rows import Row

_TOTAL = r"(?:grand |sub-? ?)?totals?|sum|summe|gesamt|totale|totaal|итого|合[计計]"
_LABEL = re.compile(rf"(?:{_TOTAL})\W*", re.IGNORECASE)
_AVERAGE = re.compile(r"(?:average|avg|mean|median)\W*", re.IGNORECASE)
_MENTION = re.compile(rf"\b(?:{_TOTAL})\b", re.IGNORECASE)
_SENTENCE = re.compile(r"[^\W\d]{2}(?::| \S+ \S)")
FEWEST_SUMMED = 3
_LONGEST_SECTION = 400


def margin_of(names: tuple[str, ...], rows: Sequence[Row]) -> int:
    """How many empty columns stand to the left of a table, as often in a spreadsheet."""
    lines = [names, *(row.cells for row in rows[:1])]
    return min((i for cells in lines for i, cell in enumerate(cells) if cell), default=0)


def summary_rows(names: tuple[str, ...], rows: Sequence[Row]) -> Iterator[tuple[Row, str]]:
    """Each such row, and what it is taken for."""
    end = len(rows)
    margin = margin_of(names, rows)
    while end and (what := _closing(rows[end - 1], rows, margin)):
        end -= 1
        yield rows[end], what
    data: list[Row] = []
    section = 0
    for position, row in enumerate(rows[:end], start=1):
        if row.cells == names and any(map(is_date, rows[0].cells)):  # exports that were joined
            yield row, "the header again"
        elif _is_total(row, data, section, margin, last=position == end):
            section = len(data)
            yield row, "totals"
        else:
            data.append(row)


def _closing(row: Row, rows: Sequence[Row], margin: int) -> str | None:
    if any(map(is_date, row.cells)):
        return None
    if any(map(_LABEL.fullmatch, row.cells)):
        return "totals"
    label = row.cell(margin)  # if it comes again, `Average` is a severity
    if _AVERAGE.fullmatch(label) and sum(other.cell(margin) == label for other in rows) == 1:
        return "averages"
    is_alone = len(row.cells) <= margin + 1 < len(rows[0].cells) and not any(row.cells[:-1])
    lone_text = is_alone and _SENTENCE.search(row.cells[-1])
    return "a footnote" if lone_text else None


def _is_total(row: Row, above: list[Row], section: int, margin: int, *, last: bool) -> bool:
    """A label such as `Q1 total` may as well name a failure, so there the sum must show it."""
    label = row.cell(margin)
    mentioned = _MENTION.search(label)
    if not (mentioned or (last and not label)) or any(map(is_date, row.cells)):
        return False
    if _LABEL.fullmatch(label) or (last and len(above) >= FEWEST_SUMMED and _sums(row, above)):
        return True
    is_section = 1 < len(above) - section <= _LONGEST_SECTION
    return bool(mentioned) and is_section and _sums(row, above[section:])


def _sums(row: Row, above: list[Row]) -> bool:
    def value(row: Row, column: int) -> float:
        return parse_number(row.cell(column)) or 0.0

    columns = [column for column, cell in enumerate(row.cells) if is_number(cell)]
    return any(value(row, column) for column in columns) and all(
        math.isclose(value(row, column), sum(value(each, column) for each in above))
        for column in columns
    )
