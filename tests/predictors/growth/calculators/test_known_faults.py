"""The calculators that start from a known number of faults."""

from dataclasses import astuple

import pytest

from predictors import growth
from predictors.errors import ModelError


def test_fault_clearance_gives_the_known_times_and_chance():
    found = growth.fault_clearance(
        faults=5, fault_rate=0.00098, confidence=0.97, time=1000, at_least=3
    )
    assert (found.mean_time, found.sure_time, found.at_least_probability) == pytest.approx(
        (2329.93, 5208.01, 0.72428), rel=1e-5
    )


def test_no_faults_are_cleared_at_once():
    assert astuple(growth.fault_clearance(faults=0, fault_rate=1, time=2)) == (0, 0, 1, 0)


def test_the_fault_balance_is_the_known_one_with_and_without_new_faults():
    start = {"initial_faults": 12, "initial_mtbf": 25, "time": 5, "mission": 10}
    found = growth.fault_balance(**start)
    assert (found.faults_left, found.mtbf, found.reliability) == pytest.approx(
        (11.8017, 25.4202, 0.674766), rel=1e-5
    )
    assert growth.fault_balance(**start, injection_rate=0.01).faults_left == pytest.approx(
        11.8512, rel=1e-5
    )


def test_musas_execution_parameters_give_the_known_growth():
    found = growth.musa_basic(
        initial_faults=100,
        faults_per_failure=0.95,
        execution_frequency=2,
        exposure_ratio=0.01,
        time=50,
        target_rate=0.1,
    )
    assert (found.total, found.detection_rate, found.rate, found.extra_time) == pytest.approx(
        (105.263, 0.019, 0.773482, 107.67), rel=1e-5
    )


def test_shanthikumars_faults_left_are_binomial():
    found = growth.shanthikumar_faults_left(faults=10, exposure=0.1, time=5, faults_left=6)
    assert (found.mean, found.variance, found.exactly_probability) == pytest.approx(
        (6.06531, 2.38651, 0.250599), rel=1e-5
    )


def test_weiss_trials_remove_the_known_number_of_sources():
    for chance in (0.8, [0.8, 0.8]):
        found = growth.weiss(rates=[0.1, 0.02], fix_probability=chance, trial_length=10, trials=5)
        assert (found.removed, found.rate) == pytest.approx((1.51362, 0.0120884), rel=1e-5)


def test_the_two_rate_life_meets_its_hazards_and_mean():
    hazards = {"initial_rate": 0.0075, "final_rate": 0.0026, "time": 100}
    found = growth.hyperexponential_life(**hazards, mean=206.26)
    assert astuple(found) == pytest.approx((0.0105666, 0.615066, 0.51061), rel=1e-5)
    with pytest.raises(ModelError, match="mean: must lie between"):
        growth.hyperexponential_life(**hazards, mean=500)


def test_imperfect_debugging_gives_the_known_outlook():
    found = growth.imperfect_debugging_outlook(
        faults=30, fault_rate=0.01, fix_probability=0.8, time=300, faults_left=2
    )
    assert astuple(found) == pytest.approx(
        (34.0981, 27.2785, 2.72154, 0.0576711, 0.479995, 499.373), rel=1e-5
    )


def test_imperfect_debugging_is_fitted_to_counts_only_if_they_fall():
    periods = {"ends": [10, 20, 30, 40, 50, 60], "fix_probability": 0.8}
    found = growth.imperfect_debugging_counts(counts=[12, 9, 6, 5, 3, 2], **periods)
    assert astuple(found)[1:] == pytest.approx((42.9709, 0.0332363, 34.3767, 0.0415454), rel=1e-4)
    rising = growth.imperfect_debugging_counts(counts=[2, 3, 5, 6, 9, 12], **periods)
    assert rising.status == "no-finite-estimate"


def test_goels_chain_gives_the_known_reliability():
    found = growth.goel_markov(
        faults=10, fault_rate=0.02, fix_probability=0.9, interval=4, mission=5
    )
    assert astuple(found) == pytest.approx((0.482543, 162.72), rel=1e-5)


def test_doubtful_fixes_give_the_known_reliability():
    found = growth.musa_imperfect(
        faults=10,
        fault_rate=0.01,
        fix_probability=0.8,
        last_seen=[20, 50, 90],
        time=100,
        mission=10,
        compression=2,
    )
    assert found.gone_probabilities == pytest.approx((0.899012, 0.868332, 0.815521), rel=1e-5)
    assert (found.reliability, found.expected_failures) == pytest.approx(
        (0.477125, 9.97629), rel=1e-5
    )


def test_yamadas_chain_gives_the_known_safety():
    found = growth.yamada_safety(
        initial_rate=0.1,
        ratio=0.8,
        fix_probability=0.9,
        unsafe_rate=0.01,
        recovery_rate=0.1,
        time=20,
    )
    assert (found.safety, found.faults_fixed) == pytest.approx((0.949062, 1.53333), rel=1e-5)
