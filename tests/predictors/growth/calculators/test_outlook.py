import numpy as np
import pytest
from scipy import stats

from predictors.errors import ModelError
from predictors.growth import EffortCurve, fit_uncertainty, growth_outlook, growth_simulation
from tests.predictors.growth.samples import NTDS_COUNTS, NTDS_ENDS, NTDS_GAPS, TWO_TYPES


def known(model, **parameters):
    return {"model": model, "parameters": parameters}


TEN_FAULTS = known("goel-okumoto", total=10, detection_rate=0.1)

OUTLOOKS = [
    (
        TEN_FAULTS,
        {"time": 10, "mission": 2},
        {"reliability": 0.513322, "cumulative_mtbf": 1.58198, "none_left_probability": 0.0252534},
    ),
    (
        known("goel-okumoto", total=30, detection_rate=0.01),
        {"time": 300, "mission": 10, "target_reliability": 0.9},
        {"reliability": 0.867503, "longest_mission": 7.31523},
    ),
    (
        known("delayed-s", total=37.9, detection_rate=0.312),
        {"time": 10},
        {"expected_failures": 31.0049},
    ),
    (
        known("inflection-s", total=34.7, detection_rate=0.326, inflection=2.745),
        {"time": 10},
        {"expected_failures": 30.1869, "rate": 1.331, "detectability": 0.294922},
    ),
    (
        known("modified-duane", total=100, scale=50, shape=2),
        {"time": 25},
        {"expected_failures": 55.5556, "rate": 1.18519, "detectability": 0.0266667},
    ),
    (
        TWO_TYPES,
        {"time": 12},
        {"expected_failures": 2656.74, "rate": 84.0867, "detectability": 0.137924},
    ),
    (
        known("weibull-effort", total=100, detection_rate=0.05),
        {"time": 10, "effort": EffortCurve(60, 0.01, 2)},
        {"expected_failures": 84.9886, "rate": 3.31343, "detectability": 0.220728},
    ),
    (
        known("jelinski-moranda", total=30, fault_rate=0.01),
        {"time": 100, "failures": 25},
        {"time_to_clear": 228.333, "expected_failures": 18.9636},
    ),
    (
        known("jelinski-moranda", total=31, fault_rate=0.00694816),
        {"time": 250, "failures": 26},
        {"time_to_clear": 328.624},
    ),
    (
        known("schick-wolverton", total=30, fault_rate=0.01),
        {"time": 100, "failures": 25},
        {"mtbf": 5.60499, "time_to_clear": 40.503},
    ),
    (
        known("littlewood-differential", total=40, shape=2, scale=300),
        {"time": 250, "failures": 26, "mission": 10},
        {"rate": 0.0509091, "reliability": 0.603796, "mtbf": 20.3704},
    ),
    (
        known("littlewood", total=30, shape=1.5, scale=100),
        {"time": 200, "failures": 20, "mission": 10},
        {"reliability": 0.611496, "rate": 0.05, "mtbf": 21.4286, "mission_failures": 0.479948},
    ),
    (
        known("littlewood-verrall", shape=3, intercept=10, slope=2),
        {"time": 0, "failures": 10, "mission": 10},
        {"reliability": 0.442285, "mtbf": 16, "median_interval": 8.31747},
    ),
    (
        known("shanthikumar", total=30, exposure=0.05, shape=0.7),
        {"time": 100, "failures": 20, "mission": 10},
        {"reliability": 0.420415, "expected_failures": 21.4558, "rate": 0.087916},
    ),
]


@pytest.mark.parametrize(("process", "question", "expected"), OUTLOOKS)
def test_known_parameters_give_the_known_outlook(process, question, expected):
    outlook = growth_outlook(**process, **question)
    assert {word: getattr(outlook, word) for word in expected} == pytest.approx(expected, rel=1e-5)


def test_a_mission_may_be_endless_once_few_faults_are_left():
    assert growth_outlook(**TEN_FAULTS, time=90, target_reliability=0.9).longest_mission is None


def test_wrong_parameters_are_refused_with_the_right_ones():
    with pytest.raises(ModelError, match="goel-okumoto takes total, detection_rate"):
        growth_outlook(**known("goel-okumoto", a=1, b=2), time=1)
    with pytest.raises(ModelError, match=r"parameters\.total: must be above 0"):
        growth_outlook(**known("goel-okumoto", total=-1, detection_rate=2), time=1)


def test_a_simulation_inverts_the_mean_and_stops_when_the_faults_run_out():
    times = growth_simulation(**TEN_FAULTS, draws=[0.5, 1, 2, 7]).times
    assert times == pytest.approx((0.512933, 1.62519, 4.30783), rel=1e-5)


def test_a_seeded_simulation_follows_its_model():
    times = growth_simulation(**known("duane", scale=1, shape=2), end=15, seed=4).times
    assert len(times) == pytest.approx(225, abs=45)
    assert stats.kstest((np.array(times) / 15) ** 2, "uniform").pvalue > 0.01


def test_counts_give_fishers_variances():
    found = fit_uncertainty(model="delayed-s", counts=NTDS_COUNTS, ends=NTDS_ENDS)
    total = found.parameters["total"]
    assert np.diag(found.covariance) == pytest.approx([29.4781, 1.20361e-05], rel=1e-4)
    assert (total.low, total.high, found.ks_distance) == pytest.approx(
        (18.3282, 36.1892, 0.0917557), rel=1e-4
    )


def test_a_planned_test_gives_variances_before_any_data():
    found = fit_uncertainty(**TWO_TYPES, ends=list(range(1, 13)))
    assert np.diag(found.covariance) == pytest.approx([238859, 0.00131554, 0.237359], rel=1e-3)


def test_times_give_the_observed_variances():
    found = fit_uncertainty(model="jelinski-moranda", intervals=NTDS_GAPS)
    assert np.diag(found.covariance) == pytest.approx([33.103, 8.54042e-06], rel=1e-4)
    assert found.correlation[0][1] == pytest.approx(-0.888102, rel=1e-4)
    assert found.safe_test_time == pytest.approx(3 * 33.103**0.5 * 91, rel=1e-4)
    assert found.faults_left.high == pytest.approx(found.parameters["total"].high - 26)


def test_a_boundary_has_no_variances():
    found = fit_uncertainty(model="schick-wolverton", intervals=NTDS_GAPS)
    assert (found.status, found.covariance, found.parameters["total"].low) == (
        "boundary",
        None,
        None,
    )


def test_the_peak_of_the_rate_is_where_the_formula_puts_it():
    s_curve = known("inflection-s", total=34.7, detection_rate=0.326, inflection=2.745)
    rising = known("duane", scale=1, shape=2)
    peaks = [growth_outlook(**each, time=9).peak_time for each in (s_curve, TEN_FAULTS, rising)]
    assert peaks == [pytest.approx(np.log(2.745) / 0.326), 0, None]


def test_the_chance_of_so_many_failures_is_poissons():
    chance = growth_outlook(**TEN_FAULTS, time=10, at_least=7).at_least_probability
    assert chance == pytest.approx(stats.poisson.sf(6, 10 * (1 - np.exp(-1))))


def test_faults_left_are_split_by_class():
    left = 3266.4 * np.array([0.9, 0.1]) * np.exp(-12 * np.array([0.1467, 0.0953]))
    assert growth_outlook(**TWO_TYPES, time=12).faults_left_by_class == pytest.approx(left)


def test_a_limited_effort_never_finds_some_faults():
    process = known("testing-effort", total=100, detection_rate=0.05)
    outlook = growth_outlook(**process, time=10, effort=EffortCurve(60, 0.01, 2))
    assert outlook.faults_never_found == pytest.approx(100 * np.exp(-3))
