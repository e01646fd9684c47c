import pytest
from scipy import stats

from predictors.errors import ModelError
from predictors.planning import ModuleUnderTest, ProductValue, release_modular, removal_cost
from tests.predictors.testing.near import near

PLAN = {
    "modules": {"a": ModuleUnderTest(0.6, 50, 4, 0.02), "b": ModuleUnderTest(0.4, 80, 3, 0.01)},
    "tested": 100,
    "step": 10,
    "field_life": 1000,
    "test_cost": 1,
    "busy_in_use": 0.5,
    "value": ProductValue(1000, 0.001),
}


def test_testing_goes_on_while_the_net_value_rises():
    result = release_modular(**PLAN, deadline=500)
    figures = (result.value_now, result.value_after_step, result.further_testing)
    assert figures == near((397.814, 409.507, 60))


def test_a_deadline_that_costs_value_ends_the_test():
    result = release_modular(**PLAN, deadline=125, late_value=ProductValue(600))
    assert result.further_testing == 20


def test_a_modules_faults_are_fitted_to_its_failure_times():
    times = stats.expon.ppf([(i + 0.5) / 200 for i in range(160)], scale=62).tolist()
    fitted = release_modular(
        **PLAN | {"modules": {"a": ModuleUnderTest(1, 5, failure_times=times)}}
    )
    known = release_modular(**PLAN | {"modules": {"a": ModuleUnderTest(1, 5, 40, 1 / 62)}})
    assert fitted.faults_left["a"] == near(40, 0.1)
    assert fitted.value_now == near(known.value_now, 0.03)


def test_failures_that_speed_up_give_no_fault_count():
    modules = {"a": ModuleUnderTest(1, 5, failure_times=[60, 80, 90, 95, 99])}
    with pytest.raises(ModelError, match="no growth"):
        release_modular(**PLAN | {"modules": modules})


def test_later_faults_cost_more_to_remove():
    result = removal_cost(cost=1000, removed=0.6, further=0.3)
    assert (result.linear_further_cost, result.further_cost) == near((500, 1512.94))
