"""Logs with a row for each failure and its time, or the time since the one before."""

import math
from dataclasses import replace
from itertools import accumulate, compress, pairwise

from faultcast.readers.failures.columns import Columns
from faultcast.readers.failures.filters import chosen_rows, only_chosen
from faultcast.readers.failures.record import FailureRecord
from faultcast.readers.failures.roles import role_of, unit_of
from faultcast.readers.failures.summary_rows import FEWEST_SUMMED

_TOO_MANY_TO_BE_CHANCE = 8
_ROUNDING = 0.01


def read_intervals(columns: Columns, column: int) -> FailureRecord:
    """Rows that a filter leaves out still take their time."""
    notes: list[str] = []
    quiet = 0.0
    role = role_of(columns.names[column])
    last = columns.numbers(column)[-1]
    if last < 0 and len(columns.rows) > 1 and (role is None or role[0] == "clock"):
        quiet, columns = -last, replace(columns, rows=columns.rows[:-1])
        notes.append(
            f"The negative last value is read as Rsrat means it: {quiet:g} without a failure "
            "at the end."
        )
    gaps = columns.amounts(column, "correct it; give failure-free time at the end with --end")
    times = list(accumulate(gaps))
    _require_agreement(columns, column, gaps)
    rising = len(gaps) >= _TOO_MANY_TO_BE_CHANCE and gaps == sorted(gaps) and gaps[0] < gaps[-1]
    if rising and not columns.options.kind:
        notes.append("The intervals never fall: if they are cumulative, give --kind times.")
    if len(gaps) > FEWEST_SUMMED and gaps[-1] and math.isclose(gaps[-1], times[-2]):
        notes.append("The last interval is the sum of the others: if it is a total, delete it.")
    chosen, filtered = chosen_rows(columns)
    if not all(chosen):
        notes += [*filtered, "The time of the rows left out still counts."]
    return FailureRecord(
        tuple(compress(times, chosen)),
        times[-1] + quiet,
        unit=unit_of(columns.names[column]),
        notes=tuple(notes),
    )


def read_times(columns: Columns, column: int) -> FailureRecord:
    columns, notes = only_chosen(columns)
    times = columns.amounts(column)
    columns.require_order(
        column, times, ", or give --kind intervals if these are times between failures"
    )
    return FailureRecord(tuple(times), times[-1], unit=unit_of(columns.names[column]), notes=notes)


def _require_agreement(columns: Columns, column: int, gaps: list[float]) -> None:
    """Where a file has cumulative times too, as SFRAT's do, they must tell the same story."""
    other = columns.find("times")
    if other is None or columns.is_empty(other) or columns.options.column or columns.options.kind:
        return
    steps = (later - earlier for earlier, later in pairwise([0.0, *columns.amounts(other)]))
    for index, (gap, step) in enumerate(zip(gaps, steps, strict=True)):
        if not math.isclose(gap, step, rel_tol=_ROUNDING, abs_tol=1e-9):
            raise columns.cell_error(
                index,
                column,
                f"disagrees with the step of {step:g} in {columns.title(other)}; "
                "correct one, or choose one with --column",
            )
