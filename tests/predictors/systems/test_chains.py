"""Markov models against worked values, closed forms and plain linear algebra."""

from math import exp, inf

import numpy as np
import pytest
from scipy.linalg import expm, null_space

from predictors import systems
from predictors.errors import ModelError


def near(*values):
    return pytest.approx(values, rel=1e-5)


def pair(failure, repair):
    return {"2": {"1": 2 * failure}, "1": {"2": repair, "0": failure}, "0": {"1": repair}}


def test_a_repaired_pair_gives_its_worked_values():
    result = systems.continuous_chain(rates=pair(0.01, 0.1), up=["2", "1"], time=100)
    assert (result.availability_at_time, result.availability) == near(0.983616, 0.983607)
    assert (result.reliability, result.mttf) == near(0.866309, 650)
    assert result.failure_frequency == pytest.approx(0.00163934, rel=1e-5)
    assert (result.mean_up_time, result.mean_down_time) == near(600, 10)


def test_rates_twelve_orders_apart_keep_their_digits():
    mttf = (3e-12 + 1) / 2e-24
    result = systems.continuous_chain(rates=pair(1e-12, 1), up=["2", "1"], time=mttf)
    expected = (mttf, 2e-24, exp(-1))
    assert (result.mttf, result.unavailability, result.reliability) == pytest.approx(
        expected, rel=1e-6, abs=0
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_random_chain_agrees_with_linear_algebra(seed):
    weights = np.random.default_rng(seed).random((6, 6)) * (1 - np.eye(6))
    generator = weights - np.diag(weights.sum(axis=1))
    rates = {str(i): {str(j): w for j, w in enumerate(row)} for i, row in enumerate(weights)}
    start = np.array([0.5, 0.3, 0, 0, 0, 0.2])
    result = systems.continuous_chain(
        rates=rates, up=list("0123"), start=dict(zip(rates, start, strict=True)), time=0.7
    )
    long_run = null_space(generator.T)[:, 0]
    assert [s.long_run for s in result.states] == pytest.approx(long_run / long_run.sum())
    assert [s.at_time for s in result.states] == pytest.approx(start @ expm(0.7 * generator))
    assert result.reliability == pytest.approx((start[:4] @ expm(0.7 * generator[:4, :4])).sum())
    assert result.mttf == pytest.approx(start[:4] @ np.linalg.solve(-generator[:4, :4], np.ones(4)))


def test_two_endings_leave_no_long_run_and_a_safe_one_no_mttf():
    rates = {"new": {"safe": 1, "lost": 1}, "safe": {}, "lost": {}}
    result = systems.continuous_chain(rates=rates, up=["new", "safe"], time=1e9)
    assert (result.availability, result.mttf, result.reliability) == (None, inf, pytest.approx(0.5))
    assert "closed class" in result.notes[0]


@pytest.mark.parametrize(
    ("frozen", "states", "share"), [(True, 10, 0.963177), (False, 16, 0.962663)]
)
def test_a_chain_built_from_parts_gives_its_worked_values(frozen, states, share):
    result = systems.component_chain(
        paths=[["1", "2", "3"], ["1", "2", "4"]],
        failure_rates={"1": 0.001, "2": 0.002, "3": 0.01, "4": 0.01},
        repair_rates=dict.fromkeys("1234", 0.1),
        freeze_when_down=frozen,
    )
    assert (len(result.states), result.availability, result.mttf) == near(states, share, 222.037)


def test_too_many_states_are_refused_unless_freezing_keeps_them_few():
    rates = {f"part{number}": 0.01 for number in range(60)}
    series = {"paths": [list(rates)], "failure_rates": rates, "repair_rates": rates}
    assert systems.component_chain(**series, freeze_when_down=True).availability == pytest.approx(
        1 / 61
    )
    with pytest.raises(ModelError, match="limit of 1,024 states"):
        systems.component_chain(**series)


def test_one_unit_gives_its_worked_values():
    unit = systems.availability(failure_rate=0.01, repair_rate=0.1, time=10)
    assert (unit.availability_at_time, unit.availability) == near(0.939352, 0.909091)
    assert unit.maintainability == pytest.approx(0.632121, rel=1e-5)
    early = systems.availability(failure_rate=0.1, repair_rate=1, time=2)
    assert early.availability_at_time == pytest.approx(0.919164, rel=1e-5)
    steps = systems.availability(failure_rate=0.01, repair_times={"find": 7, "fix": 3}, time=10)
    assert steps == unit


@pytest.mark.parametrize(("faults", "expected"), [(3, 0.819693), (0, 1)])
def test_each_repair_can_remove_a_fault(faults, expected):
    result = systems.availability(failure_rate=0.1, repair_rate=1, faults=faults, time=5)
    assert (result.availability_at_time, result.availability) == near(expected, 1)


def test_changing_rates_carry_the_state_over():
    change = systems.RateChange(time=2, failure_rate=0, repair_rate=3)
    result = systems.availability(failure_rate=1, repair_rate=0, changes=[change], time=3)
    assert result.availability_at_time == pytest.approx(1 - (1 - exp(-2)) * exp(-3))
    assert result.availability == 1


def test_a_discrete_chain_gives_its_worked_values():
    rows = {"a": {"a": 0.9, "b": 0.1}, "b": {"a": 0.5, "b": 0.5}}
    result = systems.state_distribution(transitions=rows, steps=3)
    assert result.after_steps == pytest.approx({"a": 0.844, "b": 0.156})
    assert result.stationary == pytest.approx({"a": 5 / 6, "b": 1 / 6})


def test_a_periodic_chain_keeps_its_phase_for_ever():
    rows = {"a": {"b": 1}, "b": {"c": 1}, "c": {"a": 1}}
    for steps in (0, 10**15, 10**15 + 1):
        assert (
            systems.state_distribution(transitions=rows, steps=steps).after_steps["abc"[steps % 3]]
            == 1
        )


def test_births_and_deaths_settle_unless_births_keep_up():
    finite = systems.state_distribution(births=[2, 1], deaths=[3, 4])
    assert tuple(finite.stationary.values()) == near(0.545455, 0.363636, 0.0909091)
    queue = systems.state_distribution(births=[1], deaths=[4], unbounded=True)
    assert queue.stationary == pytest.approx({"0": 3 / 4, "1": 3 / 16, "2 or more": 1 / 16})
    assert systems.state_distribution(births=[2], deaths=[2], unbounded=True).stationary is None


@pytest.mark.parametrize(
    ("rows", "message"),
    [({"a": {"a": 0.9}}, "transitions.a: must sum to 1"), ({"a": {"b": 1}}, "'b' is not a state")],
)
def test_a_faulty_row_is_refused_by_name(rows, message):
    with pytest.raises(ModelError, match=message):
        systems.state_distribution(transitions=rows)


def test_removals_give_their_worked_values_and_allow_equal_rates():
    rows = systems.removal_distribution(rates=[3, 2, 0.5], time=1).distribution
    assert tuple(row.exactly for row in rows) == near(0.0497871, 0.256645, 0.548597, 0.144971)
    rows = systems.removal_distribution(rates=[2, 2, 2], time=1).distribution
    assert (rows[2].exactly, rows[2].at_least) == pytest.approx((2 * exp(-2), 1 - 3 * exp(-2)))


def test_fixes_that_add_faults_give_their_worked_values():
    result = systems.kremer(
        initial_faults=5, fix_probability=0.8, new_fault_probability=0.1, exposure=1
    )
    chances = [result.distribution[faults].exactly for faults in (0, 2, 6)]
    assert (*chances, result.mean) == near(0.0445435, 0.300844, 0.0100046, 2.48293)


@pytest.mark.parametrize(
    ("fix_probability", "new_fault_probability"), [(0.4, 0.4), (0.2, 0.5), (1, 0), (0, 0)]
)
def test_fixes_that_add_faults_agree_with_their_birth_and_death_chain(
    fix_probability, new_fault_probability
):
    faults = np.arange(100)
    rates = np.diag(new_fault_probability * faults[:-1], 1) + np.diag(
        fix_probability * faults[1:], -1
    )
    exact = expm(1.5 * (rates - np.diag(rates.sum(axis=1))))[4]
    result = systems.kremer(
        initial_faults=4,
        fix_probability=fix_probability,
        new_fault_probability=new_fault_probability,
        exposure=1.5,
    )
    listed = [row.exactly for row in result.distribution]
    assert listed == pytest.approx(exact[: len(listed)], abs=1e-10)
    assert sum(listed) == pytest.approx(1)
