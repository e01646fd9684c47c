from dataclasses import astuple

import pytest

from predictors.growth import prediction_noise, prequential_likelihood, u_plot

PREDICTED = {"observed": [10, 25, 8, 40, 30], "rates": [0.08, 0.06, 0.05, 0.045, 0.03]}


def test_the_u_plot_is_the_known_one():
    found = u_plot(**PREDICTED, recalibrate=0.5)
    assert found.u == pytest.approx((0.550671, 0.77687, 0.32968, 0.834701, 0.59343), rel=1e-5)
    assert (found.distance, found.p_value, found.recalibrated) == pytest.approx(
        (0.350671, 0.467278, 0.295118), rel=1e-5
    )
    assert found.bias == "pessimistic"


def test_failures_that_come_too_soon_show_optimism():
    assert u_plot(u=[0.1, 0.05, 0.3]).bias == "optimistic"


def test_the_noise_is_the_known_one():
    assert astuple(prediction_noise(**PREDICTED)) == pytest.approx(
        (0.595054, 1.14444, 0.85), rel=1e-5
    )


def test_brauns_statistic_is_undefined_for_equal_gaps_or_infinite_means():
    assert prediction_noise(observed=[0.1] * 3, rates=[1, 2, 3]).braun is None
    assert prediction_noise(observed=[1, 2], rates=[1, 2], means=[1, float("inf")]).braun is None


def test_the_prequential_ratio_is_the_known_one():
    found = prequential_likelihood(**PREDICTED, rival_rates=[0.1] * 5)
    assert astuple(found)[:3] == pytest.approx((-20.3425, -22.8129, 11.8272), rel=1e-5)


def test_a_zero_density_loses_outright():
    found = prequential_likelihood(densities=[0.5, 0], rival_densities=[0.1, 0.1])
    assert (found.log_likelihood, found.ratio) == (None, 0)
