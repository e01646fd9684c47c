import pytest
from scipy import stats

from predictors import testing
from predictors.errors import ModelError
from tests.predictors.testing.near import near


def test_nelson_gives_the_pass_rate_its_bound_and_future_runs():
    result = testing.nelson(runs=1000, failures=3, future_runs=100, confidence=0.95, run_time=2)
    figures = (result.reliability, result.future_reliability, result.lower_bound)
    assert figures == near((0.997, 0.740484, 0.992265))
    assert result.failure_rate == near(0.00150225)
    result = testing.nelson(runs=200, failures=3, confidence=0.95)
    assert (result.reliability, result.lower_bound) == near((0.985, 0.96169))


@pytest.mark.parametrize(
    ("usage", "expected"),
    [([0.6, 0.3, 0.1], 0.977), ([0.5, 0.3, 0.2], 0.973), ([500, 300, 200], 0.973)],
)
def test_nelson_weighs_classes_by_usage_or_size(usage, expected):
    result = testing.nelson(runs=[100, 50, 20], failures=[1, 2, 1], usage=usage)
    assert result.reliability == near(expected)
    assert 0.85 < result.lower_bound < expected


def test_an_untested_class_gives_a_range():
    result = testing.nelson(runs=[100, 0], failures=[10, 0], usage=[0.8, 0.2])
    assert (result.reliability, result.untested_share) == near((0.72, 0.2))
    assert "up to 0.92" in result.notes[0]


def test_runs_that_all_failed_have_the_bound_zero():
    assert testing.nelson(runs=5, failures=5).lower_bound == 0


def test_the_interval_of_runs_is_clopper_and_pearsons():
    share = testing.run_reliability(runs=20, failures=2).reliability
    assert (share.value, share.low, share.high) == near((0.9, 0.717381, 0.981935))


def test_clean_runs_give_a_one_sided_bound_and_the_runs_needed():
    result = testing.run_reliability(
        runs=100, failures=0, confidence=0.95, one_sided=True, target=0.99
    )
    assert (result.reliability.low, result.runs_needed) == (near(0.970487), 299)
    assert "199 more runs" in result.notes[0]


def test_the_runs_needed_allow_for_failures_already_seen():
    needed = testing.run_reliability(runs=400, failures=2, target=0.99).runs_needed
    assert stats.binom.cdf(2, needed, 0.01) <= 0.1 < stats.binom.cdf(2, needed - 1, 0.01)


def test_the_profile_test_counts_untested_classes():
    result = testing.profile_chi_square(usage=[0.5, 0.3, 0.15, 0.05], runs=[55, 30, 15, 0])
    figures = (result.chi_square, result.chi_square_of_tested, result.least_chi_square)
    assert (*figures, result.p_value) == near((5.5, 0.5, 5.26316, 0.138639))


def test_consistency_comes_from_the_largest_eigenvalue():
    result = testing.suite_consistency(comparisons=[[1, 3, 5], [1 / 3, 1, 3], [0.2, 1 / 3, 1]])
    assert (result.largest_eigenvalue, result.inconsistency) == near((3.03851, 0.0981212))
    assert result.consistent


def test_walds_lines_accept_after_249_clean_runs():
    result = testing.wald_sequential(runs=248, acceptable=0.001, unacceptable=0.01)
    lines = (result.slope, result.accept_intercept, result.reject_intercept)
    assert lines == near((0.00391491, -0.973896, 1.25036))
    assert (result.decision, result.effort_to_accept) == ("continue", 249)
    assert testing.wald_sequential(runs=249).decision == "accept"


def test_the_first_crossing_decides_and_later_failures_are_mentioned():
    early = testing.wald_sequential(outcomes=[True, False, False] + [True] * 5000)
    assert (early.decision, early.effort, early.failures) == ("reject", 3, 2)
    late = testing.wald_sequential(outcomes=[True] * 300 + [False] * 9)
    assert (late.decision, late.effort) == ("accept", 249)
    assert "there were 9" in late.notes[1]


def test_a_timed_test_accepts_between_failures():
    means = {"acceptable_mttf": 1000, "unacceptable_mttf": 500}
    result = testing.sequential_life_test(**means, time=4000, failures=2)
    figures = (result.slope, result.accept_intercept, result.reject_intercept)
    assert (*figures, result.effort_to_accept) == near((0.0014427, -3.24793, 4.16993, 3637.59))
    assert result.decision == "accept"
    ordered = testing.sequential_life_test(**means, time=4000, failures=[700, 2100, 3900])
    assert (ordered.decision, ordered.effort, ordered.failures) == ("accept", near(3637.59), 2)
    burst = testing.sequential_life_test(**means, time=9000, failures=[1, 2, 3, 4, 5, 6])
    assert (burst.decision, burst.effort) == ("reject", 5)


def test_corcoran_credits_repeated_failures_that_get_fixed():
    result = testing.corcoran(runs=100, failures=[5, 3, 2, 0], fix_probability=[0.9, 0.5, 0.8, 0.7])
    assert (result.before_fixes, result.reliability) == near((0.9, 0.954))


def test_volkov_gives_reliability_after_fixes_and_the_fixes_for_a_target():
    curve = {"gain": 0.25, "initial_reliability": 0.2, "limit": 0.95}
    result = testing.volkov(**curve, fixes=5, target=0.9)
    assert (result.harm, result.reliability, result.fixes_needed) == near((0.0131579, 0.787095, 9))
    assert testing.volkov(**curve, target=0.96).fixes_needed is None


def test_volkov_is_fitted_to_stages_and_admits_a_boundary():
    result = testing.volkov(runs=100, failures=[50, 30, 20])
    assert (result.initial_reliability, result.limit, result.gain) == near((0.5, 0.9, 0.45), 1e-3)
    assert result.status == "ok"
    assert testing.volkov(runs=100, failures=[50, 45, 5]).status == "boundary"


def test_stages_are_regressed_in_three_forms_with_forecasts_of_at_most_one():
    trends = testing.stage_growth(runs=100, failures=[20, 12, 9, 6, 5]).trends
    assert {trend.form: (trend.level, trend.change) for trend in trends} == {
        "linear": near((0.788, 0.036)),
        "inverse": near((0.980124, 0.184213)),
        "exponential": near((0.790896, 1.04182)),
    }
    assert [trend.forecast for trend in trends] == near([1, 0.980124 - 0.184213 / 6, 1])


@pytest.mark.parametrize(
    ("name", "arguments", "field"),
    [
        ("nelson", {"runs": 5, "failures": 6}, "failures"),
        ("nelson", {"runs": [5, 5], "failures": [1, 1]}, "usage"),
        ("run_reliability", {"runs": 0, "failures": 0}, "runs"),
        ("wald_sequential", {"acceptable": 0.1, "unacceptable": 0.01}, "unacceptable"),
        ("suite_consistency", {"comparisons": [[1, 2], [2, 1]]}, "comparisons[0][1]"),
        ("volkov", {"runs": 10, "failures": [3, 2]}, "failures"),
    ],
)
def test_impossible_input_names_its_field(name, arguments, field):
    with pytest.raises(ModelError) as error:
        getattr(testing, name)(**arguments)
    assert error.value.field == field
