import pytest

from predictors.growth import (
    Costs,
    EffortCurve,
    rate_stopping_rule,
    release_by_count,
    release_cost,
    release_reliability,
)
from tests.predictors.growth.samples import NTDS_GAPS, TWO_TYPES

EXPONENTIAL = {"model": "goel-okumoto", "parameters": {"total": 34, "detection_rate": 0.0058}}
S_CURVE = {"model": "delayed-s", "parameters": {"total": 100, "detection_rate": 0.1}}
BY_EFFORT = {
    "model": "testing-effort",
    "parameters": {"total": 130, "detection_rate": 0.00015},
    "effort": EffortCurve(12000, 0.03, 1.4),
}


@pytest.mark.parametrize(
    ("process", "costs", "time", "cost"),
    [
        (EXPONENTIAL, Costs(1, 5, 0.1, 2000), 356.094, 86.8492),
        (BY_EFFORT, Costs(100, 300, 1, 100), 15.6521, 22293.2),
        (TWO_TYPES, Costs(1, 2, 10, 100), 27.4236, 3617.14),
        (TWO_TYPES, Costs(1, 5, 10, 100), 37.9014, 3725.82),
        (EXPONENTIAL, Costs(5, 1, 0.1, 1e5), 0, 34),
        (S_CURVE, Costs(1, 2, 3.5, 1000), 0, 200),  # its local minimum costs more than not testing
    ],
)
def test_the_cheapest_release_is_the_known_one(process, costs, time, cost):
    release = release_cost(**process, costs=costs)
    assert (release.time, release.cost) == pytest.approx((time, cost), rel=1e-5)


def test_the_release_for_a_reliability_is_the_known_one():
    assert release_reliability(**TWO_TYPES, mission=1, target=0.9).time == pytest.approx(
        63.5545, rel=1e-5
    )


def test_an_s_curve_that_passes_briefly_at_first_is_released_only_for_good():
    assert release_reliability(**S_CURVE, mission=0.1, target=0.9).time > 10


def test_a_constant_rate_meets_its_target_at_once_or_never():
    steady = {"model": "constant-rate", "parameters": {"rate": 0.1}, "mission": 1}
    assert [release_reliability(**steady, target=t).time for t in (0.5, 0.99)] == [0, None]


def test_the_faults_worth_fixing_are_the_same_by_formula_and_by_gaps():
    costs = {"test_fix": 1, "field_fix": 5, "test_time": 0.1}
    gaps = [1 / (0.007 * left) for left in range(31, 0, -1)]
    for given in ({"faults": 31, "fault_rate": 0.007}, {"mean_intervals": gaps}):
        plan = release_by_count(**costs, **given)
        assert (plan.faults_to_fix, plan.gain) == (28, pytest.approx(80.6584, rel=1e-5))


def test_the_stopping_rule_gives_the_known_wait():
    rule = rate_stopping_rule(intervals=NTDS_GAPS, target=0.02)
    assert (rule.first_interval_below, rule.more_failures) == (51, 24)
    assert (rule.intercept, rule.drop, rule.more_time) == pytest.approx(
        (-1.55517, 0.0462422, 709.291), rel=1e-4
    )
    assert (rule.next_rate, rule.purity, rule.fitted_time) == pytest.approx(
        (0.0605847, 0.699497, 243.952), rel=1e-4
    )


def test_the_adaptive_rule_stops_at_the_known_failure():
    rule = rate_stopping_rule(intervals=NTDS_GAPS, target=0.06, adaptive=True)
    assert (rule.stop_after, rule.next_rate) == (24, pytest.approx(0.053948, rel=1e-4))


def test_the_rule_with_a_free_power_finds_the_target_already_met():
    rule = rate_stopping_rule(intervals=NTDS_GAPS, target=0.02, model="malevris-petrova")
    assert (rule.next_rate, rule.more_failures, rule.more_time) == (
        pytest.approx(0.0134226, rel=1e-4),
        0,
        0,
    )


def test_without_growth_the_rule_makes_no_forecast():
    for gaps in ([5, 4, 3, 2], [3, 3, 3, 3]):
        assert rate_stopping_rule(intervals=gaps, target=0.01).more_time is None
