import pytest

from predictors.errors import ModelError
from predictors.structure import (
    Construct,
    FuzzyRoute,
    fuzzy_graph,
    fuzzy_rating,
    module_reliability,
    structured_program,
)


@pytest.mark.parametrize(
    ("construct", "expected"),
    [
        (Construct("while", [0.99], probability=0.8), 0.961538),
        (Construct("if", [0.99], [0.95], probability=0.3), 0.962),
        (Construct("repeat", ["inner", 0.5], times=2), 0.2025),
        (Construct("repeat", [0.5], times=0), 1),
        (Construct("sequence", ["inner", "inner"]), 0.81),
    ],
)
def test_each_construct(construct, expected):
    result = structured_program(program=["outer"], parts={"outer": construct, "inner": 0.9})
    assert result.reliability == pytest.approx(expected, 1e-5)


@pytest.mark.parametrize(
    ("construct", "message"),
    [
        (Construct("while", [0.9], probability=1), "never ends"),
        (Construct("while", [0.9]), "parts.x.probability: 'while' needs it"),
        (Construct("sequence", [0.9], times=2), "parts.x.times: 'sequence' does not use it"),
        (Construct("sequence", ["x"]), "x → x contains itself"),
        (Construct("sequence", ["y"]), "unknown part 'y'"),
        (Construct("sequence", [1.5]), "between 0 and 1"),
    ],
)
def test_bad_constructs_are_refused(construct, message):
    with pytest.raises(ModelError, match=message):
        structured_program(program=["x"], parts={"x": construct})


@pytest.mark.parametrize(
    ("weighting", "expected"),
    [
        ("geometric", (0.974185, 0.832928, 0.97561, 0.995925)),
        ("ranked", (0.949636, 0.811939, 0.97561, 0.995413)),
    ],
)
def test_module_reliability_from_ratings(weighting, expected):
    result = module_reliability(
        inherent_factors=[0.99, 0.98, 0.97, 0.99, 0.96, 0.98, 0.95],
        size_factor=0.95,
        experience_factor=0.9,
        fault_avoidance=0.8,
        fault_removal=0.9,
        weighting=weighting,
    )
    figures = result.inherent, result.intrinsic, result.enhancement, result.reliability
    assert figures == pytest.approx(expected, 1e-5)


def test_verbal_ratings_merge_in_three_ways():
    result = fuzzy_rating(ratings=["medium", "low"])
    scores = result.weakest, result.strongest, result.bounded_sum
    assert scores == pytest.approx((0.418881, 0.360209, 0.372249), 1e-5)


def test_modifiers_apply_from_the_inside_out():
    assert fuzzy_rating(ratings=["Very not high"]) == fuzzy_rating(ratings=["very low"])
    assert fuzzy_rating(ratings=["not very high"]) != fuzzy_rating(ratings=["very low"])
    with pytest.raises(ModelError, match=r"ratings\[1\]: 'great' must be high, medium or low"):
        fuzzy_rating(ratings=["low", "great"])


def test_a_route_of_verbal_ratings():
    result = fuzzy_graph(route=["very high", "high", "more or less medium"], check_allowance=0.1)
    scores = result.route_score, result.route_score_with_checks
    assert scores == pytest.approx((0.687274, 0.651182), 1e-5)


def test_a_program_of_fuzzy_routes():
    routes = [
        FuzzyRoute(0.02, [0.8, 0.9, 0.2]),
        FuzzyRoute(0.1, [0.4, 0.1, 0.1]),
        FuzzyRoute(0.03, [0.2, 0.3, 0.1]),
    ]
    result = fuzzy_graph(routes=routes, support=[0.7, 0.8, 0.9])
    assert result.program_memberships == pytest.approx((0.04, 0.018, 0.01))
    assert result.program_failure == pytest.approx(0.0214167, 1e-5)
