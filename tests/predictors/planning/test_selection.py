from itertools import combinations, product
from math import exp, prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from predictors.errors import ModelError
from predictors.planning import Function, Offer, select_modules, select_programs
from tests.predictors.testing.near import near

OFFERS = {
    "a": {"0": Offer(0.9, 3), "1": Offer(0.8, 1), "2": Offer(0.85, 2)},
    "b": {"0": Offer(0.95, 3), "1": Offer(0.8, 1)},
    "c": {"0": Offer(0.98, 3), "1": Offer(0.94, 2)},
}
USAGE = {"a": 0.5, "b": 0.3, "c": 0.2}
FUNCTIONS = {"read": Function(0.7, ["a", "b"]), "write": Function(0.3, ["b", "c"])}
QUESTIONS = {
    "programs": (select_programs, {"usage": USAGE}, lambda a, b, c: 0.5 * a + 0.3 * b + 0.2 * c),
    "series": (select_modules, {}, lambda a, b, c: a * b * c),
    "functions": (
        select_modules,
        {"functions": FUNCTIONS},
        lambda a, b, c: b * (0.7 * a + 0.3 * c),
    ),
}


@pytest.mark.parametrize(
    ("question", "redundancy", "reliability"),
    [
        ("programs", False, 0.923),
        ("programs", True, 0.958),
        ("series", False, 0.8037),
        ("series", True, 0.86621),
        ("functions", False, 0.8664),
        ("functions", True, 0.91295),
    ],
)
def test_the_budget_buys_the_most_reliable_choice(question, redundancy, reliability):
    select, arguments, _ = QUESTIONS[question]
    result = select(offers=OFFERS, budget=8, redundancy=redundancy, run_rate=10, **arguments)
    assert (result.reliability, result.failure_rate) == near((reliability, 10 - 10 * reliability))
    assert result.chosen == {"a": ("1", "2") if redundancy else ("0",), "b": ("0",), "c": ("1",)}


candidates = st.dictionaries(
    st.sampled_from("xyz"),
    st.builds(Offer, st.sampled_from([0, 0.5, 0.8, 0.9, 1]), st.integers(0, 4)),
    min_size=1,
)


def outcome_of(choice, value):
    """Reliability and negated cost, so that the largest is the best."""
    reliabilities = (1 - prod(1 - o.reliability for o in part) for part in choice)
    return round(value(*reliabilities), 10), -sum(o.cost for part in choice for o in part)


@pytest.mark.parametrize("question", QUESTIONS)
@given(st.fixed_dictionaries(dict.fromkeys("abc", candidates)), st.integers(0, 8), st.booleans())
def test_selection_agrees_with_trying_everything(question, offers, spare, redundancy):
    select, arguments, value = QUESTIONS[question]
    budget = spare + sum(min(o.cost for o in part.values()) for part in offers.values())
    sizes = (1, 2, 3) if redundancy else (1,)
    subsets = [[s for n in sizes for s in combinations(offers[p].values(), n)] for p in "abc"]
    outcomes = [outcome_of(choice, value) for choice in product(*subsets)]
    best, cost = max(outcome for outcome in outcomes if -outcome[1] <= budget)
    result = select(offers=offers, budget=budget, redundancy=redundancy, **arguments)
    assert (result.reliability, result.cost) == (near(best, 1e-9), -cost)


def test_decimal_costs_may_use_the_whole_budget():
    offers = {"a": {"x": Offer(0.9, 0.1)}, "b": {"x": Offer(0.9, 0.2)}}
    assert select_modules(offers=offers, budget=0.3).reliability == near(0.81)


def test_too_small_a_budget_is_told_the_least():
    with pytest.raises(ModelError, match="budget: the cheapest choice costs 4"):
        select_modules(offers=OFFERS, budget=3)


@pytest.mark.parametrize("functions", [None, {"all": Function(1, list("abcdefghijkl"))}])
def test_a_hopeless_search_is_refused_at_its_limit(monkeypatch, functions):
    monkeypatch.setattr("predictors.planning.selection.STEP_LIMIT", 5000)
    offers = {
        name: {"free": Offer(exp(-(2**power) / 4096), 0), "paid": Offer(1, 2**power)}
        for power, name in enumerate("abcdefghijkl")
    }
    with pytest.raises(ModelError, match="offers: take over the limit of 5,000 steps"):
        select_modules(offers=offers, budget=2730, functions=functions)
