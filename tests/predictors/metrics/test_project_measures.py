"""Release models, regressions and defect figures against worked examples."""

from dataclasses import astuple

import pytest

from predictors import metrics
from predictors.errors import ModelError

UNITS = {"metrics": {"x": [2, 4, 5, 8, 11, 15]}, "faults": [1, 2, 2, 5, 8, 15]}
RELEASES = {"complexity": [20, 27, 31, 40, 47, 55], "modules": [10, 14, 15, 21, 24, 30]}


def near(expected):
    return pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("share", "light", "fixes"), [(0, 18, 298.2), (0.15, 39, 340.2)])
def test_ibm_release_with_twenty_new_and_140_changed_modules(share, light, fixes):
    result = metrics.ibm_release(new_modules=20, changed_modules=140, changed_light_share=share)
    assert (result.light_modules, result.heavy_modules, result.fixes) == near((light, 11.4, fixes))


@pytest.mark.parametrize(("made", "left"), [(5, 0.25), (6, 0)])
def test_fixes_made_leave_the_rest_undiscovered(made, left):
    result = metrics.ibm_release(
        new_modules=1, changed_modules=0, fixes_made=made, previous_modules=4
    )
    assert (result.faults_left, result.modules) == (near(left), 5)


def test_a_quadratic_through_the_origin():
    result = metrics.metric_regression(**UNITS, degree=2, predict=[{"x": 10}])
    assert result.coefficients["x"] == near((0.185504, 0.0532956))
    assert (result.squared_error, *result.predictions) == near((0.706188, 7.1846))
    assert (result.intercept, result.notes) == (0, ())


def test_an_extrapolation_is_flagged_and_stops_at_zero():
    result = metrics.metric_regression(**UNITS, intercept=True, predict=[{"x": 0}])
    assert result.intercept < 0
    assert result.predictions == (0,)
    assert result.notes == ("predict[0].x is outside the fitted range, 2 to 15",)


def test_metrics_of_very_different_sizes_are_not_taken_for_collinear():
    lines, reviews = [1e5, 3e5, 4e5, 7e5, 9e5, 2e6, 3e6, 5e6], [3, 1, 4, 1, 5, 9, 2, 6]
    faults = [1e-18 * x**3 + 2 * y for x, y in zip(lines, reviews, strict=True)]
    result = metrics.metric_regression(metrics={"x": lines, "y": reviews}, faults=faults, degree=3)
    assert (result.coefficients["x"][2] * 1e18, result.coefficients["y"][0]) == near((1, 2))


def test_complexity_grows_with_releases_and_modules():
    result = metrics.belady_lehman(**RELEASES, release=[1, 2, 3, 4, 5, 6])
    assert result.intercept == near(7.4424)
    assert result.coefficients == near({"release": 3.5, "modules": 0.893382})


def test_a_calendar_that_follows_the_release_number_is_named_and_left_out():
    result = metrics.belady_lehman(**RELEASES, days_since_first_error=[30, 60, 90, 120, 150, 180])
    assert result.collinear == ("days_since_first_error",)
    assert result.coefficients == near({"release": 3.5, "modules": 0.893382})


def test_expansion_and_fault_density():
    part = metrics.ComponentCounts(lines=2400, design_statements=300, faults=6)
    total = metrics.process_ratios(components={"parser": part}).total
    assert (total.expansion, total.faults_per_ksloc, total.changed_share) == (8, 2.5, None)


def test_totals_pool_only_the_components_that_have_the_input():
    parts = {
        "a": metrics.ComponentCounts(1000, faults={"logic": 3, "data": 1}, changed_lines=100),
        "b": metrics.ComponentCounts(3000, faults={"logic": 1}),
        "c": metrics.ComponentCounts(9000),
    }
    total = metrics.process_ratios(components=parts).total
    assert astuple(total) == (None, 1.25, {"logic": 1, "data": 0.25}, 0.1)


def test_defect_figures_from_counts():
    result = metrics.defect_metrics(lines=12500, found=40, fixed=34, period=20, estimated_total=50)
    assert (result.faults_per_ksloc, result.detection_rate, result.correction_rate) == (3.2, 2, 1.7)
    assert (result.open, result.faults_left, result.faults_left_per_ksloc) == (6, 16, 1.28)


def test_a_log_gives_curves_delays_and_splits():
    log = [
        metrics.Defect(1, 4, {"severity": "high"}),
        metrics.Defect(1, 2, {"severity": "high"}),
        metrics.Defect(3, None, {"severity": "low"}),
        metrics.Defect(4),
    ]
    result = metrics.defect_metrics(lines=0, defects=log, shares={"functions tested": (3, 4)})
    assert (result.open, result.mean_time_to_fix, result.faults_per_ksloc) == (2, 2, None)
    assert [(t.found, t.fixed) for t in result.cumulative] == [(2, 0), (2, 1), (3, 1), (4, 2)]
    shares = {name: part.share for name, part in result.by_label["severity"].items()}
    assert shares == {"high": 0.5, "low": 0.25, "(none)": 0.25}
    assert result.shares == {"functions tested": 0.75}


@pytest.mark.parametrize(
    ("function", "arguments", "field"),
    [
        ("metric_regression", {"metrics": {"x": [1, 2]}, "faults": [1, 2], "degree": 2}, "faults"),
        ("metric_regression", UNITS | {"metrics": {"x": [1] * 6, "y": [2] * 6}}, "metrics"),
        ("metric_regression", UNITS | {"predict": [{"y": 1}]}, "predict[0]"),
        ("metric_regression", UNITS | {"degree": 4}, "degree"),
        ("belady_lehman", {"complexity": [1, 2]}, "complexity"),
        ("defect_metrics", {"lines": 9, "found": 1, "fixed": 2}, "fixed"),
        ("defect_metrics", {"lines": 9, "found": 1}, "fixed"),
        ("defect_metrics", {"lines": 9, "defects": [metrics.Defect(2, 1)]}, "defects[0].fixed_at"),
    ],
)
def test_impossible_input_is_refused_by_name(function, arguments, field):
    with pytest.raises(ModelError) as refusal:
        getattr(metrics, function)(**arguments)
    assert refusal.value.field == field
