from math import inf

import numpy as np
import pytest
from scipy import stats

from predictors import testing
from predictors.errors import ModelError
from tests.predictors.testing.near import near

TIMES = [12, 25, 38, 52, 70, 95, 130, 190]
NTDS = [9, 12, 11, 4, 7, 2, 5, 8, 5, 7, 1, 6, 1, 9, 4, 1, 3, 3, 6, 1, 11, 33, 7, 91, 2, 1]


def fitted(result):
    return {fit.law: tuple(fit.parameters.values()) for fit in result.fits}


def test_a_complete_sample_is_fitted_by_maximum_likelihood_and_ranked():
    result = testing.lifetime_fit(times=TIMES)
    laws = fitted(result)
    assert laws["exponential"] == near((0.0130719,))
    assert laws["weibull"] == near((1.39609, 84.1533))
    assert laws["lognormal"] == near((4.02619, 0.844845))
    assert laws["normal"] == near((76.5, 55.9285))
    assert (result.best, result.fits[-1].status) == ("exponential", "no-finite-estimate")
    assert laws["lomax"] == ()


def test_units_still_running_count_with_their_reliability():
    result = testing.lifetime_fit(times=TIMES[:5], right_censored=[80] * 3, law="weibull")
    assert result.fits[0].parameters == near({"shape": 1.45643, "scale": 79.3647})
    result = testing.lifetime_fit(times=[3, 7, 12, 18], right_censored=[20, 20], law="weibull")
    assert result.fits[0].parameters == near({"shape": 1.43054, "scale": 18.6903}, 1e-4)


def test_every_kind_of_censoring_agrees_with_scipy():
    data = stats.CensoredData([12, 25, 38], left=[20], right=[90], interval=[[40, 60]] * 2)
    shape, _, scale = stats.gamma.fit(data, floc=0)
    result = testing.lifetime_fit(
        times=[112, 125, 138],
        left_censored=[120],
        right_censored=[190],
        grouped=[(140, 160, 2)],
        location=100,
        law="gamma",
    )
    assert result.fits[0].parameters == near({"shape": shape, "rate": 1 / scale}, 1e-3)


def test_a_heavy_tail_gets_the_lomax_fit_that_scipy_finds():
    shape, _, scale = stats.lomax.fit(NTDS, floc=0)
    assert fitted(testing.lifetime_fit(times=NTDS, law="lomax"))["lomax"] == near(
        (shape, 1 / scale), 1e-3
    )


@pytest.mark.parametrize(
    "data",
    [
        {"right_censored": [5, 6]},
        {"left_censored": [5, 6]},
        {"times": [5, 5, 5]},
        {"grouped": [(0, 5, 3), (5, 9, 2)]},
        {"left_censored": [1, 2], "right_censored": [8, 9]},
    ],
)
def test_data_that_cannot_fix_two_parameters_get_no_estimate(data):
    assert testing.lifetime_fit(**data, law="weibull").best is None


def test_the_extreme_value_law_has_its_closed_form():
    result = testing.lifetime_fit(times=[0.5, 1, 1.5], law="extreme-value")
    assert result.fits[0].parameters == near({"scale": 1.94956})


def test_moments_fit_every_law():
    laws = fitted(testing.fit_moments(times=NTDS))
    assert laws["exponential"] == near((0.104,))
    assert laws["weibull"] == near((0.58521, 6.18127))
    assert laws["gamma"] == near((0.303894, 0.0316049))
    assert laws["lomax"] == near((2.87312, 0.0555222))
    assert laws["lognormal"] == near((1.53515, 1.20683))
    laws = fitted(testing.fit_moments(times=TIMES))
    assert laws["weibull"] + laws["lognormal"] == near((1.38491, 83.7892, 4.12319, 0.654371))


@pytest.mark.parametrize(
    ("law", "positions", "expected"),
    [
        ("exponential", "mean-rank", {"rate": 0.0115226}),
        ("weibull", "mean-rank", {"shape": 1.06999, "scale": 88.1284}),
        ("normal", "median-rank", {"mean": 76.5, "deviation": 68.9784}),
    ],
)
def test_probability_paper_gives_the_parameters(law, positions, expected):
    plot = testing.fit_probability_plot(times=TIMES, law=law, positions=positions)
    assert plot.parameters == near(expected)
    assert 0.85 < plot.r_squared < 1


def test_least_squares_fit_the_distribution_function():
    (fit,) = testing.fit_cdf_least_squares(times=TIMES, law="exponential").fits
    assert (fit.parameters["rate"], fit.squared_error) == near((0.0112857, 0.00131179))


def test_counts_are_fitted_by_their_dispersion():
    counts = [16, 8, 3, 6, 8, 8, 5, 4, 11, 6, 6, 5, 4, 3, 3, 2, 1, 1, 0, 0]
    assert testing.count_fit(counts=counts).laws == {
        "poisson": {"mean": 5},
        "geometric": near({"probability": 0.166667}),
        "negative-binomial": near({"size": 2.60417, "probability": 0.342466}),
    }
    assert testing.count_fit(counts=[0, 1, 1, 2]).laws["binomial"] == {
        "size": 2,
        "probability": 0.5,
    }


def test_indicators_are_read_off_the_sample():
    result = testing.empirical_indicators(times=TIMES, time=50, window=50)
    assert (result.reliability, result.density, result.hazard) == near((0.625, 0.0075, 0.012))
    spread = (result.sample_deviation, result.population_deviation)
    assert (result.mean, *spread, result.quantile) == near((76.5, 59.7901, 55.9285, 52))


def test_a_stopped_test_is_never_extrapolated():
    result = testing.empirical_indicators(times=TIMES[:3], units=8, time=50, window=5)
    assert {result.reliability, result.hazard, result.mean, result.quantile} == {None}
    assert testing.empirical_indicators(times=TIMES[:3], units=8, time=38).reliability == near(
        2 / 3
    )


@pytest.mark.parametrize(
    ("ending", "expected"),
    [
        ({"end": 80}, (437, 87.4, 41.5674, 221.811)),
        ({}, (407, 81.4, 44.4638, 206.583)),
        ({"end": 70, "stop": "failure"}, (407, 81.4, 44.4638, 206.583)),
    ],
)
def test_the_bounds_of_the_mean_depend_on_what_stopped_the_test(ending, expected):
    result = testing.mttf_interval(failures=TIMES[:5], units=8, **ending)
    assert (result.total_time, result.mttf.value, result.mttf.low, result.mttf.high) == near(
        expected
    )


def test_a_test_without_failures_has_only_a_lower_bound():
    mttf = testing.mttf_interval(failures=0, end=100, units=3).mttf
    assert (mttf.value, mttf.low, mttf.high) == (None, near(300 / np.log(20)), None)


def test_a_precision_of_a_half_takes_54_failures():
    assert testing.failures_needed(margin_above=0.5, margin_below=0.5).failures == 54


def test_an_estimator_is_judged_against_the_truth():
    result = testing.estimator_quality(estimates=[9, 10, 11, 14], true_value=10)
    assert (result.bias, result.mean_squared_error, result.mean_relative_error) == near(
        (1, 4.5, 0.15)
    )
    assert (result.entropy, result.information_energy) == near((2.18916, 0.130585))


def test_kolmogorov_smirnov_is_exact_and_warns_of_fitted_parameters():
    result = testing.kolmogorov_smirnov(times=TIMES, parameters={"rate": 0.01})
    critical = (result.critical_distance, result.asymptotic_critical_distance)
    assert (result.distance, result.p_value, *critical) == near(
        (0.149569, 0.981542, 0.454267, 0.48016)
    )
    assert (result.rejected, result.notes) == (False, ())
    assert testing.kolmogorov_smirnov(times=TIMES, parameters={"rate": 1}).rejected
    assert "too large" in testing.kolmogorov_smirnov(times=TIMES, law="weibull").notes[0]
    with pytest.raises(ModelError, match="weibull takes shape and scale"):
        testing.kolmogorov_smirnov(times=TIMES, law="weibull", parameters={"rate": 1})


def test_chi_square_loses_a_degree_of_freedom_per_fitted_parameter():
    bins = {"boundaries": [50, 100, 150], "counts": [35, 28, 15, 22]}
    result = testing.chi_square_fit(**bins, parameters={"rate": 0.01})
    figures = (result.chi_square, result.p_value, result.critical_chi_square)
    assert figures == near((1.22008, 0.748191, 7.81473))
    assert (result.degrees_of_freedom, result.rejected) == (3, False)
    assert testing.chi_square_fit(**bins, law="weibull").degrees_of_freedom == 1


def test_bins_that_expect_little_are_merged():
    bins = {"boundaries": [1, 50, 100, 400, 500], "counts": [1, 34, 28, 35, 1, 1]}
    result = testing.chi_square_fit(**bins, parameters={"rate": 0.01})
    assert result.observed == (35, 28, 37)
    assert result.expected == near(100 * np.diff(stats.expon.cdf([0, 0.5, 1, inf])))
