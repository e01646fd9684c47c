import numpy as np
import pytest

from predictors.errors import ModelError
from predictors.growth import arima, miller_monotone
from tests.predictors.growth.samples import FALLING_COUNTS


def test_rates_that_rise_are_pooled():
    found = miller_monotone(intervals=[2, 1, 4, 10, 5, 20])
    assert found.least_squares == pytest.approx((0.75, 0.75, 0.25, 0.15, 0.15, 0.05))
    assert found.maximum_likelihood == pytest.approx((2 / 3, 2 / 3, 0.25, 2 / 15, 2 / 15, 0.05))


def test_zero_intervals_join_a_neighbour():
    assert miller_monotone(intervals=[0, 2, 8, 0]).maximum_likelihood == (1, 0.25)


def test_given_coefficients_give_the_known_forecast():
    totals = np.cumsum(FALLING_COUNTS).tolist()
    found = arima(
        series=totals, order=(0, 2, 3), moving_average=[0.5, 0.2, 0.1], constant=0, cumulative=True
    )
    assert (found.squared_error, *found.forecast) == pytest.approx((78.2457, 52.3271), rel=1e-5)


def test_an_autoregression_gives_the_known_fit_and_no_negative_counts():
    found = arima(series=FALLING_COUNTS, order=(1, 0, 0), steps=5)
    assert (found.constant, *found.autoregressive, found.forecast[0]) == pytest.approx(
        (-0.223485, 0.799242, 0.575758), rel=1e-5
    )
    assert found.forecast[-1] == 0


def test_a_simulated_moving_average_is_recovered():
    shocks = np.random.default_rng(0).normal(size=2002)
    series = 20 + shocks[2:] - 0.6 * shocks[1:-1] + 0.3 * shocks[:-2]
    found = arima(series=series.tolist(), order=(0, 0, 2))
    assert (found.constant, *found.moving_average) == pytest.approx((20, 0.6, -0.3), abs=0.06)


def test_a_series_needs_more_terms_than_parameters():
    with pytest.raises(ModelError, match="series: needs at least 7 values"):
        arima(series=[1, 2, 3, 4], order=(0, 2, 3))
