"""Numbers as people spell them: `1,234.5`, `1.234,5`, `1 234,5`, `.12E+04`."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Literal

from faultcast.readers.rows import Row, StoredNumber, Table, quoted

DecimalMark = Literal[".", ","]


def _spelling(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    return re.compile(
        rf"[-+]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII
    )


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", r"\.")}
_TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def parse_number(text: str, decimal: DecimalMark = ".") -> float | None:
    """The finite number that the text spells with this decimal mark, if any."""
    if isinstance(text, StoredNumber):
        decimal = "."
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    text = text.removeprefix("'")  # how spreadsheets keep a number as text
    if not _SPELLINGS[decimal].fullmatch(text):
        return None
    value = float(text.translate(_TO_PLAIN[decimal]))
    return value if math.isfinite(value) else None


def is_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    return parse_number(text) is not None or parse_number(text, ",") is not None


def read_numbers(
    table: Table,
    rows: Sequence[Row],
    column: int,
    what: str,
    *,
    decimal: DecimalMark | None = None,
    flag: str | None = None,
) -> list[float]:
    """A column's numbers. For messages, `what` names the column and `flag` sets `decimal`."""
    mark = decimal or _decimal_mark(table, rows, column, flag)
    values = []
    for row in rows:
        cell = row.cell(column)
        value = parse_number(cell, mark)
        if value is None:
            if not cell:
                raise table.error(row, f"{what} is empty; fill it in or delete the row")
            if is_number(cell):
                raise table.error(
                    row,
                    f"{what} is {quoted(cell)}, but the decimal mark is {mark!r}; "
                    "use one mark throughout" + (f", or change it with {flag}" if flag else ""),
                )
            raise table.error(
                row, f"{what} is {quoted(cell)}, which is not a number; correct or delete the row"
            )
        values.append(value)
    return values


def _decimal_mark(table: Table, rows: Sequence[Row], column: int, flag: str | None) -> DecimalMark:
    """The mark that the first telling cell uses. `1,234` alone tells nothing."""
    doubtful = None
    for row in rows:
        cell = row.cell(column)
        if isinstance(cell, StoredNumber) or ("," not in cell and "." not in cell):
            continue
        with_point, with_comma = parse_number(cell), parse_number(cell, ",")
        if (with_point is None) != (with_comma is None):
            return "," if with_point is None else "."
        # Between semicolons, or in a workbook's text, a point may well group thousands.
        if with_point is not None and (
            "," in cell or table.separator == ";" or table.from_workbook
        ):
            doubtful = doubtful or row
    if doubtful is None:
        return "."
    cell = doubtful.cell(column)
    raise table.error(
        doubtful,
        f"{quoted(cell)} may be {parse_number(cell):g} or {parse_number(cell, ','):g}; "
        + (f"give {flag} point or {flag} comma" if flag else "write it with no thousands mark")
        + ("" if flag else ", or with a fourth decimal"),
    )
