from dataclasses import replace
from math import exp, inf

import pytest

from predictors.errors import ModelError
from predictors.structure import Task, kubat, littlewood_markov, semi_markov_program

RATES = {"a": 0.01, "b": 0.02, "c": 0.005}
TASK = Task(
    2, "a", {"a": {"b": 0.7, "c": 0.3}, "b": {"a": 0.2, "c": 0.6}}, {"a": 1, "b": 2, "c": 1}
)


def shares(result, field):
    return [getattr(row, field) for row in sorted(result.modules, key=lambda row: row.name)]


def test_littlewoods_continuous_chain():
    result = littlewood_markov(
        failure_rates=RATES,
        transfer_rates={"a": {"b": 2, "c": 1}, "b": {"a": 4, "c": 1}, "c": {"a": 5}},
        interface_failure={
            "a": {"b": 0.001, "c": 0.002},
            "b": {"a": 0.0005, "c": 0.001},
            "c": {"a": 0.001},
        },
        start="a",
        time=10,
    )
    assert shares(result, "time_share") == pytest.approx([0.595238, 0.238095, 0.166667], 1e-5)
    assert (result.failure_rate, result.reliability) == pytest.approx((0.0154762, 0.856619), 1e-5)
    exact = result.exact_reliability, result.exact_mttf
    assert exact == pytest.approx((0.856752, 64.6369), 1e-5)
    terms = [row.rate for row in (*result.modules, *result.interfaces)]
    assert sum(terms) == pytest.approx(result.failure_rate)


def test_one_module_fails_at_its_own_rate():
    result = littlewood_markov(failure_rates={"a": 0.25}, transfer_rates={}, start="a", time=2)
    assert (result.failure_rate, result.exact_mttf) == pytest.approx((0.25, 4))
    assert result.exact_reliability == pytest.approx(exp(-0.5))


def test_a_start_up_module_has_no_share_in_the_long_run():
    result = littlewood_markov(
        failure_rates={"boot": 1, "serve": 0}, transfer_rates={"boot": {"serve": 3}}, start="boot"
    )
    assert shares(result, "time_share") == [0, 1]
    assert result.mttf == result.exact_mttf == inf


def test_parts_that_never_meet_are_refused():
    with pytest.raises(ModelError, match=r"control never passes between '.' and 'c'"):
        littlewood_markov(failure_rates=RATES, transfer_rates={"a": {"b": 1}, "b": {"a": 1}})


def test_the_semi_markov_program():
    arguments = {
        "transitions": {"a": {"b": 0.7, "c": 0.3}, "b": {"a": 0.5, "c": 0.5}, "c": {"a": 1}},
        "visit_time": {"a": 1, "b": 2, "c": 4},
        "reliability": {"a": 0.999, "b": 0.998, "c": 0.995},
    }
    result = semi_markov_program(**arguments, interface_failure=1e-4, time=100)
    assert shares(result, "visit_share") == pytest.approx([0.425532, 0.297872, 0.276596], 1e-5)
    assert shares(result, "time_share") == pytest.approx([0.2, 0.28, 0.52])
    figures = result.failure_rate, result.mttf, result.reliability
    assert figures == pytest.approx((0.00117901, 848.169, 0.888784), 1e-5)
    del arguments["transitions"]["c"]
    with pytest.raises(ModelError, match="'c' must sum to 1; link the exit back"):
        semi_markov_program(**arguments)


def test_kubats_tasks():
    result = kubat(failure_rates=RATES, tasks={"query": TASK})
    [task] = result.tasks
    assert list(task.visits.values()) == pytest.approx([1.16279, 0.813953, 0.837209], 1e-5)
    figures = task.failure_probability, task.exact_failure_probability, result.failure_rate
    assert figures == pytest.approx((0.0472208, 0.0468356, 0.0944416), 1e-5)


def test_an_exponential_stay_fails_less_often_than_a_fixed_one():
    task = Task(1, "b", {}, {"b": 50}, "exponential")
    assert kubat(failure_rates=RATES, tasks={"one": task}).failure_rate == pytest.approx(0.5)


def test_a_visited_module_needs_a_time():
    with pytest.raises(ModelError, match=r"tasks\.query\.visit_time: lacks a value for 'b', 'c'"):
        kubat(failure_rates=RATES, tasks={"query": replace(TASK, visit_time={"a": 1})})
