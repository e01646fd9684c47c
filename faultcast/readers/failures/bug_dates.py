"""Logs with a row and a date for each bug, as issue trackers export them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta

from faultcast.readers.failures.columns import Columns
from faultcast.readers.failures.export_doubts import doubts, each_bug_once
from faultcast.readers.failures.filters import only_chosen
from faultcast.readers.failures.record import DAY, FailureRecord
from faultcast.readers.failures.window import apply_window

_WEEK = timedelta(days=7)
_HOUR = timedelta(hours=1)


def read_bug_dates(columns: Columns, column: int) -> FailureRecord:
    """Rows may come in any order. Dates with no time of day become counts by day."""
    exported = len(columns.rows)
    options = columns.options
    columns, notes = only_chosen(columns)
    listed = columns.dates(column)
    columns, listed, repeats = each_bug_once(columns, listed)
    dates = sorted(listed)
    whole_days = all(date == midnight(date) for date in dates)
    if whole_days:
        record = record_of_days(dates, dates[0], dates[-1])
    else:
        start = _round_start(dates)
        times = tuple((date - start) / DAY for date in dates)
        record = FailureRecord(times, times[-1], unit="days", start=start)
    record = record.noting(*notes, *repeats, *doubts(columns, column, listed, exported))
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
