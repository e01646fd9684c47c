import re

import pytest

from predictors.errors import ModelError
from predictors.growth import FailureLog


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: FailureLog.from_intervals([1, -2]), "intervals[1]: must be 0 or more, not -2"),
        (lambda: FailureLog.from_intervals([float("nan")]), "intervals[0]: must be a finite"),
        (lambda: FailureLog.from_intervals(["x"]), "intervals: must be a list of numbers"),
        (lambda: FailureLog.from_intervals([0, 0]), "intervals: the log covers no time"),
        (lambda: FailureLog.from_intervals([]), "intervals: the log covers no time"),
        (lambda: FailureLog.from_intervals([3, 4], end=5), "end: must be no earlier than"),
        (lambda: FailureLog.from_times([3, 2]), "times[1]: must be no less than the value before"),
        (lambda: FailureLog.from_counts([]), "counts: needs at least one period"),
        (lambda: FailureLog.from_counts([1.5]), "counts[0]: must be a whole number"),
        (lambda: FailureLog.from_counts([1, 2], [1]), "ends: has 1 values, but counts has 2"),
        (lambda: FailureLog.from_counts([1, 2], [1, 1]), "ends[1]: must be later"),
        (lambda: FailureLog.from_counts([1, 2], effort=[3, 2]), "effort[1]: must be no less"),
        (lambda: FailureLog.from_counts([1], effort=[3], end=2), "end: the effort after"),
    ],
)
def test_a_faulty_log_is_refused_with_the_place(build, message):
    with pytest.raises(ModelError, match=re.escape(message)):
        build()


def test_an_end_that_differs_from_the_sum_by_rounding_is_that_sum():
    log = FailureLog.from_intervals([0.1, 0.2], end=0.3)
    assert log.end == log.times[-1]


def test_a_later_end_adds_an_empty_period():
    log = FailureLog.from_counts([3, 1], end=5)
    assert (log.times.tolist(), log.counts.tolist()) == ([1, 2, 5], [3, 1, 0])


def test_a_log_can_be_cut_back_to_an_earlier_time():
    timed = FailureLog.from_times([1, 4, 9]).until(6)
    grouped = FailureLog.from_counts([3, 2, 1]).until(2.5)
    assert (timed.failures, timed.end, grouped.failures, grouped.end) == (2, 6, 5, 2)


def test_periods_without_effort_lose_no_failures_on_the_effort_clock():
    clock = FailureLog.from_counts([1, 2, 4, 8], effort=[0, 5, 5, 7]).by_effort()
    assert (clock.times.tolist(), clock.counts.tolist()) == ([5, 7], [7, 8])
