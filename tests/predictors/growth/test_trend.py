import numpy as np
import pytest
from scipy import stats

from predictors.growth import FailureLog
from predictors.growth.trend import running_laplace, trend
from tests.predictors.growth.samples import FAST, NTDS, RISING, WEEK


def test_ntds_shows_growth_with_its_published_statistic():
    found = trend(NTDS)
    assert (found.laplace, found.direction) == (pytest.approx(-2.44704), "growth")
    assert found.p_value == pytest.approx(2 * stats.norm.cdf(-2.44704), rel=1e-4)


def test_failure_free_time_at_the_end_makes_the_last_failure_count():
    assert trend(FailureLog.from_times([1, 2, 3], end=12)).laplace == pytest.approx((2 - 6) / 2)


def test_equal_periods_give_the_textbook_statistic():
    mean = WEEK.counts @ np.arange(20) / 100
    assert trend(WEEK).laplace == pytest.approx((mean - 9.5) / np.sqrt((20**2 - 1) / (12 * 100)))


def test_a_constant_rate_in_unequal_periods_gives_a_standard_normal_statistic():
    ends, random = np.array([1, 2, 10, 11, 30]), np.random.default_rng(0)
    counts = random.poisson(3 * np.diff(ends, prepend=0), (500, 5))
    scores = [trend(FailureLog.from_counts(row, ends)).laplace for row in counts]
    assert (np.mean(scores), np.std(scores)) == pytest.approx((0, 1), abs=0.12)


def test_the_running_statistic_is_that_of_each_beginning():
    assert running_laplace(NTDS)[9] == pytest.approx(trend(NTDS.head(10)).laplace)


def test_rising_counts_are_decay_unless_the_effort_rose_with_them():
    assert trend(RISING).direction == "decay"
    busier = FailureLog.from_counts(RISING.counts, effort=RISING.counts.cumsum())
    assert trend(busier).laplace == pytest.approx(0, abs=1e-9)


def test_growth_after_a_slow_start_shows_in_the_second_half():
    found = trend(FailureLog.from_counts([0, 1, 5, 20, 40, 45, 20, 8, 2, 1]))
    assert (found.direction, found.recent_direction) == ("none", "growth")


def test_mann_kendall_counts_the_pairs_in_order():
    gaps = np.diff(FAST.times, prepend=0)
    score = sum(np.sign(gaps[i] - gaps[j]) for j in range(12) for i in range(j))
    variance = (12 * 11 * 29 - 18) / 18  # one pair is tied
    assert trend(FAST).mann_kendall == pytest.approx((score + 1) / np.sqrt(variance))


def test_too_little_data_gives_no_statistic():
    for log in (
        FailureLog.from_counts([9]),
        FailureLog.from_intervals([3]),
        FailureLog.from_counts([0, 0]),
    ):
        assert (trend(log).laplace, trend(log).direction) == (None, "none")
