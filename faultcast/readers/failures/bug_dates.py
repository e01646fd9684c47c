"""Logs with a row and a date for each bug, as issue trackers export them."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from faultcast.readers.failures.columns import Columns
from faultcast.readers.failures.filters import fold, only_chosen
from faultcast.readers.failures.record import DAY, FailureRecord
from faultcast.readers.failures.roles import role_of
from faultcast.readers.failures.window import apply_window
from faultcast.readers.rows import header_key, quoted

_WEEK = timedelta(days=7)
_HOUR = timedelta(hours=1)
_TYPE_COLUMNS = ("issuetype", "workitemtype", "tracker", "type")
_KEY_COLUMNS = ("issuekey", "url", "key")
_USUAL_EXPORT_LIMITS = (30, 100, 1000)


def read_bug_dates(columns: Columns, column: int) -> FailureRecord:
    """Rows may come in any order. Dates with no time of day become counts by day."""
    exported = len(columns.rows)
    options = columns.options
    columns, notes = only_chosen(columns)
    dates = sorted(columns.dates(column))
    whole_days = all(date == midnight(date) for date in dates)
    if whole_days:
        record = record_of_days(dates, dates[0], dates[-1])
    else:
        start = _round_start(dates)
        times = tuple((date - start) / DAY for date in dates)
        record = FailureRecord(times, times[-1], unit="days", start=start)
    record = record.noting(*notes, *_doubts(columns, column, exported))
    record = apply_window(record, options, columns.table.name)
    if not options.since:
        record = record.noting(
            "Time is counted from the first report; if testing began earlier, give --since DATE."
        )
    if not options.end and not options.until:
        record = record.noting(
            "The log is taken to end at the last report; if it has been quiet since, "
            "give --end DATE."
        )
    return count_by_day(record) if whole_days else record


def record_of_days(dates: Iterable[datetime], first: datetime, last: datetime) -> FailureRecord:
    """Each failure at noon of its day, in a log from the first day to the end of the last."""
    start = midnight(first)
    times = sorted((date - start).days + 0.5 for date in dates)
    return FailureRecord(tuple(times), (last - start).days + 1.0, unit="days", start=start)


def count_by_day(record: FailureRecord) -> FailureRecord:
    days = math.ceil(record.end)
    counts = Counter(min(int(time), days - 1) for time in record.times)
    return replace(
        record,
        times=tuple(min(day + 1.0, record.end) for day in range(days)),
        counts=tuple(counts[day] for day in range(days)),
    )


def midnight(moment: datetime) -> datetime:
    return moment.replace(hour=0, minute=0, second=0, microsecond=0)


def _round_start(dates: list[datetime]) -> datetime:
    """The midnight before the first report; for a log of under a week, the full hour."""
    step = DAY if dates[-1] - dates[0] >= _WEEK else _HOUR
    return dates[0] - ((dates[0] - midnight(dates[0])) % step or step)


def _doubts(columns: Columns, column: int, exported: int) -> Iterator[str]:
    """Signs that the export is not one row for every bug."""
    options = columns.options
    by_key = {header_key(name): position for position, name in enumerate(columns.names)}
    role = role_of(columns.names[column])

    def values(key: str) -> list[str]:
        return [fold(row.cell(by_key[key])) for row in columns.rows] if key in by_key else []

    if len(by_key) > 1 and not options.column and not (role and role[0] == "dates"):
        yield f"The dates are those of {columns.title(column)}; choose others with --column."
    if not options.where and not options.label:
        typed = next((key for key in _TYPE_COLUMNS if len(set(values(key))) > 1), None)
        if typed:
            condition = quoted(f"{columns.names[by_key[typed]]}=Bug")
            yield f"Rows of every type count as failures; keep bugs with --where {condition}."
        elif len(set(values("labels"))) > 1:
            yield "Every row counts as a failure, whatever its labels; keep bugs with --label bug."
    if any(values("pullrequest")):
        yield "Pull requests count as failures; leave them out with --where pull_request=."
    if set(values("state")) == {"open"}:
        yield "Every issue is open, but closed ones count too: export with --state all."
    if exported in _USUAL_EXPORT_LIMITS and not by_key.keys().isdisjoint(("createdat", "issuekey")):
        yield f"The export has exactly {exported:,} rows, a usual limit: check that it is whole."
    keys = next(filter(None, map(values, _KEY_COLUMNS)), [])
    if repeated := [key for key, rows in Counter(keys).items() if key and rows > 1]:
        yield f"Some issues, such as {quoted(repeated[0])}, have several rows, and each row counts."
