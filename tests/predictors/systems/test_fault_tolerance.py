"""Recovery blocks, voted versions and repeated execution."""

import pytest

from predictors import systems
from predictors.errors import ModelError


def test_a_recovery_block_gives_its_worked_values():
    block = systems.recovery_block(
        primary=0.01, secondary=0.02, false_alarm=0.001, common=1e-4, common_undetected=1e-5
    )
    found = (block.failure_probability, block.primary_alone, block.break_even_false_alarm)
    assert found == pytest.approx((0.0013098, 0.01011, 0.00980196), rel=1e-5)


@pytest.mark.parametrize(("false_alarm", "pays"), [(0.0098, True), (0.00981, False)])
def test_a_recovery_block_pays_up_to_its_break_even(false_alarm, pays):
    assert (
        systems.recovery_block(primary=0.01, secondary=0.02, false_alarm=false_alarm).pays is pays
    )


def test_three_versions_give_their_worked_values():
    voted = systems.n_version(
        independent=0.01,
        common_to_two=1e-4,
        common_to_three=1e-5,
        common_with_voter=1e-6,
        voter=1e-4,
    )
    found = (voted.failure_probability, voted.detected, voted.undetected)
    assert found == pytest.approx((0.000705999, 0.000394999, 0.000311), rel=1e-5)


def test_without_common_faults_three_versions_are_two_of_three():
    quorum = systems.k_of_n(needed=2, parts=[0.8] * 3)
    assert systems.n_version(independent=0.2).failure_probability == pytest.approx(
        quorum.unreliability
    )


def test_chances_that_exceed_one_together_are_refused():
    with pytest.raises(ModelError, match="more than 1"):
        systems.n_version(independent=0.5, common_to_two=0.3)
    with pytest.raises(ModelError, match="more than 1"):
        systems.recovery_block(primary=0.1, secondary=0.1, false_alarm=0.6, common=0.6)


def test_running_twice_costs_speed_only_on_a_busy_machine():
    busy = systems.time_redundancy(utilization=0.8, executions=2)
    assert (busy.speed, busy.slowdown, busy.outvotes_errors) == (0.625, 0.375, False)
    assert systems.time_redundancy(utilization=0.3, executions=3).speed == 1
