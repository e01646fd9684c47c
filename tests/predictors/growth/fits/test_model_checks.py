"""Goodness of fit, prequential scores and ranking."""

import numpy as np
import pytest
from scipy import stats

from predictors.growth import FailureLog, analyze_growth, fit_model
from tests.predictors.growth.samples import FAST, NTDS, NTDS_GROUPED, WEEK, goel_okumoto_log, values


def only(log, name):
    return analyze_growth(log, models=[name]).models[0]


def test_the_ks_distance_of_times_is_scipys():
    fit = fit_model(NTDS, "goel-okumoto")
    rate = values(fit)["detection_rate"]
    test = stats.kstest(NTDS.times, lambda t: np.expm1(-rate * t) / np.expm1(-rate * 250))
    assert fit.goodness_of_fit.ks_distance == pytest.approx(test.statistic)


def test_the_ks_distance_of_counts_is_the_known_one():
    assert fit_model(NTDS_GROUPED, "delayed-s").goodness_of_fit.ks_distance == pytest.approx(
        0.0917557
    )


def test_the_fit_test_rejects_a_true_model_rarely_and_a_wrong_one_always():
    logs = [goel_okumoto_log(seed, 150, 0.03, 100)[0] for seed in range(60)]
    true, wrong = (
        sum(fit_model(log, name).goodness_of_fit.p_value < 0.05 for log in logs)
        for name in ("goel-okumoto", "constant-rate")
    )
    assert true <= 7
    assert wrong == 60


def test_each_gap_is_predicted_from_the_gaps_before_it_alone():
    rates = np.arange(6, 12) / FAST.times[5:-1]
    gaps = np.diff(FAST.times)[5:]
    score = only(FAST, "constant-rate").prequential
    assert (score.steps, score.refits) == (6, 6)
    assert score.log_likelihood == pytest.approx(stats.expon.logpdf(gaps, scale=1 / rates).sum())
    assert score.u_distance == pytest.approx(
        stats.kstest(-np.expm1(-rates * gaps), "uniform").statistic
    )
    assert score.bias == "pessimistic"


def test_each_count_is_predicted_from_the_counts_before_it_alone():
    means = WEEK.counts.cumsum()[9:-1] / np.arange(10, 20)
    score = only(WEEK, "constant-rate").prequential
    assert score.log_likelihood == pytest.approx(
        stats.poisson.logpmf(WEEK.counts[10:], means).sum()
    )
    assert score.bias == "pessimistic"


def test_a_model_that_ruled_out_a_failure_has_no_prequential_likelihood():
    log = FailureLog.from_intervals([1, 1, 2, 5, 30, 400, 300, 10])
    assert only(log, "jelinski-moranda").prequential.log_likelihood is None


def test_a_short_log_is_not_replayed():
    assert only(FailureLog.from_intervals([1, 2, 4]), "duane").prequential is None


def test_information_criteria_count_the_parameters():
    fit = fit_model(NTDS, "gamma")
    assert (fit.aic, fit.bic) == pytest.approx(
        np.array([6, 3 * np.log(26)]) - 2 * fit.log_likelihood
    )


def test_one_likelihood_under_several_names_is_weighed_once():
    names = ["duane", "goel-okumoto", "log-linear", "littlewood-nhpp", "hyperexponential"]
    fits = {fit.name: fit for fit in analyze_growth(NTDS, models=names).models}
    odds = np.exp(fits["goel-okumoto"].log_likelihood - fits["duane"].log_likelihood)
    weights = [fits[name].weight for name in names]
    assert weights == [
        pytest.approx(1 / (1 + odds)),
        pytest.approx(odds / (1 + odds)),
        None,
        None,
        None,
    ]
