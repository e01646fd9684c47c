"""Measures of the module graph against worked examples."""

from dataclasses import astuple
from itertools import combinations
from statistics import median

import pytest
from hypothesis import given
from hypothesis import strategies as st

from predictors import metrics
from predictors.errors import ModelError

ARCS = [("a", "b"), ("a", "c"), ("b", "c"), ("b", "d"), ("c", "d")]


def test_impurity_appears_at_the_level_that_leaves_the_tree():
    result = metrics.design_impurity(modules=[1, 4, 9], arcs=[0, 3, 11])
    assert result.excess_arcs == (0, 0, 3)
    assert result.tree_impurity == pytest.approx((0, 0, 0.272727), rel=1e-5)
    assert result.level_impurity == (0, 0, 0.375)


def test_henry_and_kafura_square_the_product_of_the_fans():
    result = metrics.information_flow(lines=50, fan_in=3, fan_out=4)
    assert (result.henry_kafura, result.unsquared, result.strength) == (7200, 600, None)


def test_data_flows_widen_the_fans():
    result = metrics.information_flow(
        lines=2, fan_in=1, fan_out=1, data_in=1, data_out=2, duties=["io", "control"]
    )
    assert (result.fan_in, result.fan_out, result.henry_kafura, result.strength) == (2, 3, 72, 2)


def test_coupling_is_the_median_with_unlisted_pairs_at_zero():
    result = metrics.coupling(modules=3, pairs=[(0, 1, 2, 2), (0, 2, 3, 1)])
    assert (*result.pairs, result.median) == pytest.approx((2.66667, 3.5, 2.66667), rel=1e-5)
    assert result.uncoupled_pairs == 1
    assert metrics.coupling(modules=3, pairs=[(1, 2, 0, 0)]).pairs == (0,)


@given(st.integers(2, 5), st.lists(st.integers(0, 5), min_size=10, max_size=10))
def test_the_median_is_that_of_all_pairs_written_out(modules, kinds):
    rows = [(*p, k, k) for p, k in zip(combinations(range(modules), 2), kinds, strict=False)]
    result = metrics.coupling(modules=modules, pairs=[row for row in rows if row[2]])
    assert result.median == pytest.approx(median(k + k / (k + 1) for *_, k in rows))


def test_architecture_complexity_at_rest_over_time_and_with_resources():
    result = metrics.architecture_complexity(
        arcs=ARCS,
        call_costs=[1] * 5,
        resources={
            "lock": metrics.Resource(2, [("a", "b"), ("b", "c")]),
            "memory": metrics.Resource(3, [("b", "c"), ("b", "d")]),
        },
        windows=[metrics.ActiveWindow(3, ARCS), metrics.ActiveWindow(1, [("a", "b"), ("b", "d")])],
    )
    assert astuple(result) == (2, 15, (2, 0), 1.5)


def test_a_forest_has_no_complexity_and_a_mutual_call_has_one():
    assert metrics.architecture_complexity(arcs=[("a", "b"), ("x", "y")]).static == 0
    assert metrics.architecture_complexity(arcs=[("a", "b"), ("b", "a")]).static == 1


@pytest.mark.parametrize(
    ("function", "arguments", "field"),
    [
        ("design_impurity", {"modules": [1, 4, 2], "arcs": [0, 3, 5]}, "modules[2]"),
        ("design_impurity", {"modules": [1, 4], "arcs": [0, 2]}, "arcs[1]"),
        ("coupling", {"modules": 2, "pairs": [(0, 1, 6, 1)]}, "pairs[0]"),
        ("coupling", {"modules": 2, "pairs": [(0, 1, 1, 1), (1, 0, 2, 1)]}, "pairs[1]"),
        ("coupling", {"modules": 2, "pairs": [(0, 1, 1, 1), (1, 2, 2, 1)]}, "modules"),
        ("architecture_complexity", {"arcs": ARCS, "call_costs": [1]}, "call_costs"),
        (
            "architecture_complexity",
            {"arcs": ARCS, "windows": [metrics.ActiveWindow(1, [("d", "a")])]},
            "windows[0].arcs",
        ),
    ],
)
def test_impossible_input_is_refused_by_name(function, arguments, field):
    with pytest.raises(ModelError) as refusal:
        getattr(metrics, function)(**arguments)
    assert refusal.value.field == field
