"""Fits against values that were computed independently from the formulas."""

import pytest

from predictors.growth import FailureLog, fit_model
from tests.predictors.growth.samples import (
    FALLING,
    FAST,
    NTDS,
    NTDS_GAPS,
    NTDS_GROUPED,
    SLOW,
    STEEP,
    WEEK,
    WEEK_COUNTS,
    WEEK_EFFORT,
    values,
)

NTDS_WITH_TAIL = FailureLog.from_intervals(NTDS_GAPS, end=270)

# The model, the log, its parameters in their order, and the log-likelihood.
MAXIMA = [
    ("jelinski-moranda", NTDS, (31.2159, 0.00684937), -81.8958),
    ("jelinski-moranda", NTDS_WITH_TAIL, (29.031, 0.00785409), None),
    ("jm-power:2", NTDS, (50.3802, 8.33056e-05), -82.2848),
    ("jm-exponential", FAST, (12.071, 0.0411574, 0.21393), -38.9328),
    ("schick-wolverton", SLOW, (10.432, 0.00807037), -23.2574),
    ("geometric-moranda", NTDS, (0.201611, 0.954811), -82.6655),
    ("moranda-geometric", FALLING, (13.878, 0.966414), None),
    ("imperfect-debugging:0.9", NTDS, (28.0943, 0.00761041), -81.8958),
    ("fault-exposure", NTDS, (26.1834, 0.00457531, 0.0205844), -80.7073),
    ("censored-hazards:decay", NTDS, (0.0766787, 0.0189166, 2.93726), -84.0486),
    ("littlewood-verrall:linear", NTDS, (2.96344, 16.5406, 0.0988669), -81.4749),
    ("littlewood-verrall:exp", NTDS, (3.0403, 2.8085, 0.00799506), -81.4682),
    ("littlewood-verrall:musa", NTDS, (3.28251, 82.6973, 5.1754), -81.4508),
    ("malevris-petrova", NTDS, (-1.70257, 1.01556e-07, 5.17663), -80.4058),
    ("lipow-grouped:constant", FALLING, (53.6723, 0.243187), None),
    ("lipow-grouped:rayleigh", FALLING, (53.6723, 0.486375), None),
    ("goel-okumoto", NTDS, (33.9935, 0.00579016), -82.6902),
    ("goel-okumoto", WEEK, (112.484, 0.10992), -42.8516),
    ("generalized-goel", NTDS, (27.5252, 0.00107245 ** (-1 / 1.4308), 1.4308), -81.4089),
    ("delayed-s", NTDS, (27.4915, 0.0185792), -80.918),
    ("delayed-s", NTDS_GROUPED, (27.2587, 0.0193601), -17.8411),
    ("erlang:3", NTDS, (26.5301, 0.0300714), -82.0954),
    ("schagen", NTDS, (28.7012, 0.0107972, 0.0377984), -80.6983),
    ("inflection-s", WEEK, (104.24, 0.20343, 1.43665), -41.5555),
    ("inflection-s", NTDS, (27.2171, 0.0176174, 2.7826), -82.071),
    ("musa-okumoto", NTDS, (0.190746, 0.0427398), -83.0874),
    ("duane", NTDS, (5.08724, 0.836541), -84.4076),
    ("littlewood-nhpp", STEEP, (107.058, 1.87135, 0.888496), -20.1858),
    ("hyperexponential", STEEP, (60.0012, 0.218905, 33.3373, 1.10137), -20.1142),
    ("exp-polynomial:2", WEEK, (2.15071, 0.0324892, -0.00855912), -40.6173),
    ("power-exponential", NTDS, (-5.11475, -0.0178153, 1.93609), -80.9125),
]

EDGES = [
    ("jelinski-moranda", FAST, (12, 0.0182648)),
    ("jelinski-moranda", FailureLog.from_intervals([10, 15, 50, 200, 800]), (5, 0.00342466)),
    ("schick-wolverton", NTDS, (26, 0.00111468)),
    ("censored-hazards:ramp", NTDS, (0.0843639, 0.00675505, -0.000270202)),
    ("lipow-grouped:cumulative", FALLING, (48, 0.145015)),
]


@pytest.mark.parametrize(("model", "log", "parameters", "log_likelihood"), MAXIMA)
def test_a_fit_reaches_the_known_maximum(model, log, parameters, log_likelihood):
    fit = fit_model(log, model)
    assert fit.status == "ok"
    assert tuple(values(fit).values()) == pytest.approx(parameters, rel=1e-4)
    assert log_likelihood is None or fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-4)


@pytest.mark.parametrize(("model", "log", "parameters"), EDGES)
def test_a_maximum_on_the_edge_is_called_a_boundary(model, log, parameters):
    fit = fit_model(log, model)
    assert fit.status == "boundary"
    assert tuple(values(fit).values()) == pytest.approx(parameters, rel=1e-4)


def test_the_ramp_reaches_its_known_likelihood():
    assert fit_model(NTDS, "censored-hazards").log_likelihood == pytest.approx(-84.4171, abs=1e-4)


def test_fits_give_the_known_mtbf_rate_faults_left_and_reliability():
    assert fit_model(NTDS, "jelinski-moranda").mtbf.value == pytest.approx(27.9912, rel=1e-4)
    assert fit_model(NTDS, "scholz").rate.value == pytest.approx(0.0605847, rel=1e-4)
    assert fit_model(NTDS, "malevris-petrova").rate.value == pytest.approx(0.0134226, rel=1e-4)
    fit = fit_model(NTDS, "goel-okumoto", mission=10)
    assert (fit.faults_left.value, fit.reliability.value) == pytest.approx(
        (7.9935, 0.637824), rel=1e-4
    )


def test_malevris_petrova_beats_scholz_by_the_known_ratio():
    free, fixed = (fit_model(NTDS, name).log_likelihood for name in ("malevris-petrova", "scholz"))
    assert 2 * (free - fixed) == pytest.approx(4.51955, rel=1e-4)


def test_a_log_without_failures_bounds_the_constant_rate():
    rate = fit_model(FailureLog.from_intervals([], end=100), "constant-rate").rate
    assert (rate.value, rate.low, rate.high) == pytest.approx((0, 0, 0.0299573), rel=1e-5)


def test_effort_is_fitted_first_and_then_serves_as_the_clock():
    fit = fit_model(FailureLog.from_counts(WEEK_COUNTS, effort=WEEK_EFFORT), "testing-effort")
    curve = [fit.settings[f"effort_{word}"] for word in ("total", "rate", "shape")]
    assert curve == pytest.approx([11710.8, 0.0235255, 1.46016], rel=1e-4)
    assert values(fit) == pytest.approx({"total": 122.001, "detection_rate": 0.000173003}, rel=1e-4)
    assert fit.log_likelihood == pytest.approx(-47.4405, abs=1e-4)


def test_recorded_effort_is_goel_okumoto_with_effort_for_time():
    log = FailureLog.from_counts(WEEK_COUNTS, effort=WEEK_EFFORT)
    plain = fit_model(FailureLog.from_counts(WEEK_COUNTS, WEEK_EFFORT), "goel-okumoto")
    assert values(fit_model(log, "testing-effort:recorded")) == pytest.approx(
        values(plain), rel=1e-5
    )


def test_a_whole_number_of_faults_is_the_likelier_neighbour():
    fit = fit_model(NTDS, "jelinski-moranda", whole_faults=True)
    assert (*values(fit).values(), fit.mtbf.value) == pytest.approx(
        (31, 0.00694816, 28.7846), rel=1e-5
    )


def test_littlewood_fits_a_whole_number_of_faults_after_a_long_silence():
    times = [1, 2, 4, 6, 8, 11, 15, 20, 27, 36, 50, 72, 110, 190, 400]
    fit = fit_model(FailureLog.from_times(times, end=1000), "littlewood", whole_faults=True)
    assert (*values(fit).values(), fit.log_likelihood) == pytest.approx(
        (15, 1.19599, 26.4464, -46.0848), rel=1e-4
    )


def test_erlang_picks_its_stages_and_pays_a_parameter_for_that():
    best, two = fit_model(NTDS, "erlang"), fit_model(NTDS, "delayed-s")
    assert best.settings == {"stages": 2}
    assert best.aic == pytest.approx(two.aic + 2)
