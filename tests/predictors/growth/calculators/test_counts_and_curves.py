from dataclasses import astuple

import pytest

from predictors import growth
from tests.predictors.growth.samples import (
    FALLING_COUNTS,
    NTDS_COUNTS,
    NTDS_GAPS,
    SLOW_GAPS,
    WEEK_COUNTS,
)

DOUBLING = [1, 1, 2, 4, 8, 16, 33, 70]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, (14.8045, 0.27397, 6.03699)),
        ({"first_period": 3}, (9.79534, 0.322252, 4.39653)),
        ({"first_period": 3, "earlier": "merge"}, (14.9047, 0.276525, 5.89986)),
    ],
)
def test_schneidewinds_three_methods_give_the_known_fits(options, expected):
    assert astuple(growth.schneidewind(counts=FALLING_COUNTS, **options))[1:4] == pytest.approx(
        expected, rel=1e-4
    )


def test_geometric_counts_give_the_known_fit_and_a_total_only_if_they_fall():
    found = growth.geometric_poisson(counts=FALLING_COUNTS)
    assert (found.first_failures, found.ratio, found.faults_left) == pytest.approx(
        (12.9497, 0.760355, 6.03699), rel=1e-4
    )
    assert growth.geometric_poisson(counts=DOUBLING).faults_left is None


def test_shoomans_stages_give_the_known_faults_and_variances():
    found = growth.shooman(
        instructions=10000, fixed=[0, 20, 35], failures=[10, 6, 3], times=[100, 120, 150]
    )
    assert (found.faults, *astuple(found)[4:]) == pytest.approx(
        (43.7829, 22.223, 52.2728, 74.3415, -0.806449), rel=1e-4
    )


def test_shoomans_stages_may_show_no_growth_or_no_faults_left():
    statuses = [
        growth.shooman(fixed=[0, 9], failures=found, times=[5, 5]).status
        for found in ([3, 4], [9, 0])
    ]
    assert statuses == ["no-finite-estimate", "boundary"]


def test_overdispersed_counts_give_the_known_negative_binomial():
    found = growth.negative_binomial(counts=NTDS_COUNTS, lengths=[25] * 10, time=25)
    assert (found.shape, found.time_scale, found.probability) == pytest.approx(
        (2.50017, 24.0401, 0.168232), rel=1e-4
    )


def test_even_counts_give_the_poisson_limit():
    found = growth.negative_binomial(counts=[2, 2, 1, 3])
    assert (found.status, found.probability) == (
        "no-finite-estimate",
        pytest.approx(0.135335, rel=1e-5),
    )


@pytest.mark.parametrize(
    ("form", "counts", "expected"),
    [
        ("logistic", WEEK_COUNTS, (103.863, 6.61957, 0.284911, 32.4758)),
        ("gompertz", WEEK_COUNTS, (109.96, 0.0887749, 0.83277, 78.8286)),
        ("logistic", FALLING_COUNTS, (48.3889, 5.44393, 0.705049, 4.66202)),
        ("gompertz", FALLING_COUNTS, (50.1652, 0.101077, 0.611601, 1.91943)),
    ],
)
def test_s_curves_reach_the_known_least_squares(form, counts, expected):
    found = growth.growth_curves(form=form, counts=counts)
    assert (*found.parameters.values(), found.squared_error) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("form", ["logistic", "gompertz"])
def test_counts_that_do_not_level_off_give_no_total(form):
    assert growth.growth_curves(form=form, counts=DOUBLING).status == "no-finite-estimate"


@pytest.mark.parametrize(
    ("form", "unit", "expected"),
    [
        ("exp", 1, (7.6638, 0.735817, 0.0298867)),
        ("lloyd-lipow", 1, (5.83552, 8.85798)),
        ("sat1", 10, (44.5665, 0.13009)),
        ("sat2", 2, (1.09462, 1.80869)),
    ],
)
def test_mtbf_curves_reach_the_known_least_squares(form, unit, expected):
    found = growth.cmtbf_curves(intervals=SLOW_GAPS, form=form, time_unit=unit)
    assert tuple(found.parameters.values()) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("form", ["exp", "lloyd-lipow"])
def test_a_falling_mtbf_has_no_limit_to_grow_to(form):
    assert growth.cmtbf_curves(intervals=SLOW_GAPS[::-1], form=form).status == "no-finite-estimate"


def test_duanes_plot_gives_the_known_line():
    assert growth.duane_plot(intervals=NTDS_GAPS).parameters == pytest.approx(
        {"scale": 8.41733, "shape": 1.07307}, rel=1e-5
    )
