import numpy as np
import pytest
from scipy import optimize, stats

from predictors.growth import FailureLog, fit_model, growth_distance_fit
from tests.predictors.growth.samples import NTDS, NTDS_GAPS, values


def test_least_squares_agrees_with_scipys_curve_fit():
    expected, _ = optimize.curve_fit(
        lambda t, a, b: a * (1 - np.exp(-b * t)), NTDS.times, np.arange(1, 27), (30, 0.01)
    )
    found = growth_distance_fit(model="goel-okumoto", intervals=NTDS_GAPS)
    assert list(found.parameters.values()) == pytest.approx(expected, rel=1e-4)


def test_rising_counts_have_no_least_squares_total():
    found = growth_distance_fit(model="goel-okumoto", counts=[1, 2, 4, 7, 9])
    assert found.status == "no-finite-estimate"


def test_the_cramer_von_mises_fit_is_nearer_to_uniform_than_the_likeliest():
    numbers = np.arange(1, 81)
    gaps = np.random.default_rng(0).pareto(1.5, 80) * (10 + numbers)

    def distance(shape, intercept, slope):
        chances = stats.lomax.cdf(gaps, shape, scale=intercept + slope * numbers)
        return stats.cramervonmises(chances, "uniform").statistic

    name = "littlewood-verrall"
    found = growth_distance_fit(model=name, intervals=list(gaps), method="cramer-von-mises")
    assert found.distance == pytest.approx(distance(**found.parameters))
    assert found.distance < distance(**values(fit_model(FailureLog.from_intervals(gaps), name)))
