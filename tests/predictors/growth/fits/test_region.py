import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import chi2, weibull_min

from predictors.growth import FailureLog, fit_model
from tests.predictors.growth.samples import NTDS, goel_okumoto_log


def weibull_profile(total):
    def loss(logs):
        scale, shape = np.exp(logs)
        z = (NTDS.times / scale) ** shape
        rates = total * shape * z / NTDS.times * np.exp(-z)
        return total * (1 - np.exp(-z[-1])) - np.log(rates).sum()

    return -minimize(loss, [5, 0], method="Nelder-Mead").fun


def test_the_ends_of_an_interval_lie_where_the_profile_likelihood_has_fallen_by_the_quantile():
    fit = fit_model(NTDS, "generalized-goel")
    total = fit.parameters["total"]
    drops = [fit.log_likelihood - weibull_profile(end) for end in (total.low, total.high)]
    assert drops == pytest.approx([chi2.ppf(0.9, 1) / 2] * 2, rel=0.05)


def test_an_end_that_the_log_does_not_bound_is_none():
    # A constant rate, which has no total, is rejected at 90% but not at 99%.
    assert fit_model(NTDS, "goel-okumoto").parameters["total"].high == pytest.approx(103, rel=0.02)
    wide = fit_model(NTDS, "goel-okumoto", confidence=0.99)
    assert wide.parameters["total"].high is None
    assert wide.parameters["detection_rate"].low == 0
    assert 0.1 < wide.rate.high < 0.2


def test_a_pool_never_has_fewer_faults_than_were_found():
    assert fit_model(NTDS, "jelinski-moranda", confidence=0.99).parameters["total"].low == 26


def test_intervals_cover_the_truth_as_often_as_they_say():
    truth, covered = 80 * np.exp(-2), 0
    for seed in range(200):
        left = fit_model(goel_okumoto_log(seed, 80, 0.02, 100)[0], "goel-okumoto").faults_left
        covered += left.low <= truth <= (left.high or np.inf)
    assert 168 <= covered <= 192


def test_a_total_is_unbounded_if_the_limit_without_a_total_fits_nearly_as_well():
    log = FailureLog.from_times([1, 3, 17], end=30)
    fit, limit = fit_model(log, "frechet"), fit_model(log, "duane")
    assert fit.log_likelihood - limit.log_likelihood < chi2.ppf(0.9, 1) / 2
    assert fit.parameters["total"].high is None
    assert fit.rate.high < 0.2


def test_an_interval_follows_the_edge_on_which_no_faults_are_left():
    times = np.array([1, 2, 4, 5, 9])
    fit = fit_model(FailureLog.from_times(times, end=1e6), "shanthikumar")

    def weibull_sample(shape):
        return weibull_min.logpdf(times, shape, scale=np.mean(times**shape) ** (1 / shape)).sum()

    shape = fit.parameters["shape"]
    drops = [weibull_sample(shape.value) - weibull_sample(end) for end in (shape.low, shape.high)]
    assert drops == pytest.approx([chi2.ppf(0.9, 1) / 2] * 2, rel=0.05)
