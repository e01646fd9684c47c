"""Logs that several growth tests share."""

import numpy as np

from predictors.growth import FailureLog

NTDS_GAPS = [9, 12, 11, 4, 7, 2, 5, 8, 5, 7, 1, 6, 1, 9, 4, 1, 3, 3, 6, 1, 11, 33, 7, 91, 2, 1]
SLOW_GAPS = [2, 5, 4, 7, 6, 9, 8, 10, 9, 12]
WEEK_COUNTS = [16, 8, 3, 6, 8, 8, 5, 4, 11, 6, 6, 5, 4, 3, 3, 2, 1, 1, 0, 0]
WEEK_EFFORT = [519, 968, 1430, 1893, 2490, 3058, 3625, 4422, 5218, 5823]
WEEK_EFFORT += [6539, 7083, 7487, 7846, 8205, 8564, 8923, 9282, 9641, 10000]
FALLING_COUNTS = [12, 10, 7, 8, 4, 3, 3, 1]
NTDS_COUNTS, NTDS_ENDS = [2, 5, 4, 7, 3, 1, 1, 0, 0, 3], list(range(25, 251, 25))

NTDS = FailureLog.from_intervals(NTDS_GAPS)
FAST = FailureLog.from_intervals([2, 3, 2, 5, 4, 9, 7, 15, 14, 30, 41, 95])
SLOW = FailureLog.from_intervals(SLOW_GAPS)
WEEK = FailureLog.from_counts(WEEK_COUNTS)
STEEP = FailureLog.from_counts([34, 17, 10, 7, 5, 4, 3, 3, 2, 2, 1, 1])
FALLING = FailureLog.from_counts(FALLING_COUNTS)
NTDS_GROUPED = FailureLog.from_counts(NTDS_COUNTS, NTDS_ENDS)
RISING = FailureLog.from_counts([1, 2, 2, 4, 5, 9, 8, 14, 17, 25])

TWO_TYPES = {
    "model": "two-error-types:0.9",
    "parameters": {"total": 3266.4, "easy_rate": 0.1467, "hard_rate": 0.0953},
}


def values(fit):
    return {word: estimate.value for word, estimate in fit.parameters.items()}


def goel_okumoto_log(seed, total, rate, end):
    """A simulated log, and the detection times of all its faults."""
    random = np.random.default_rng(seed)
    times = np.sort(random.exponential(1 / rate, random.poisson(total)))
    return FailureLog.from_times(times[times <= end], end=end), times
