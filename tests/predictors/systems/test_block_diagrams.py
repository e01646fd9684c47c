"""Block diagrams against worked values, closed forms and enumeration."""

from itertools import product
from math import exp, inf, prod

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from predictors import systems
from predictors.errors import ModelError
from predictors.systems import Block, Exponential

BRIDGE = [["a", "d"], ["b", "e"], ["a", "c", "e"], ["b", "c", "d"]]
NAMES = "abcde"
parts = st.fixed_dictionaries({name: st.floats(0, 1) for name in NAMES})


def near(*values):
    return pytest.approx(values, rel=1e-5)


def enumerated(works, reliabilities):
    total = 0.0
    for state in product([True, False], repeat=len(reliabilities)):
        up = {name for name, is_up in zip(reliabilities, state, strict=True) if is_up}
        total += works(up) * prod(r if name in up else 1 - r for name, r in reliabilities.items())
    return total


@pytest.mark.parametrize(("time", "reliability"), [(1e6, 0.272532), (1e5, 0.878095)])
def test_rates_in_series_add_up(time, reliability):
    laws = [Exponential(rate) for rate in (1e-7, 2e-7, 5e-7, 5e-7)]
    result = systems.series_system(parts=laws, time=time)
    assert (result.reliability, result.mttf, result.hazard) == near(reliability, 769231, 1.3e-6)
    assert result.weakest == "part 3"


def test_parallel_parts_give_their_worked_values():
    assert systems.parallel_system(parts=[0.9, 0.9]).reliability == pytest.approx(0.99)
    result = systems.parallel_system(parts=[Exponential(0.001), Exponential(0.002)], time=500)
    assert (result.reliability, result.hazard, result.mttf) == near(0.75128, 0.00089567, 1166.67)


def test_an_empty_series_always_works_and_an_empty_parallel_never_does():
    assert systems.series_system(parts=[]).reliability == 1
    assert systems.parallel_system(parts=[]).reliability == 0


@pytest.mark.parametrize(
    ("units", "voter", "expected"),
    [([0.9] * 3, 0.99, 0.96228), ([0.9, 0.8, 0.7], 1, 0.902), ([0.9] * 3, 1, 0.972)],
)
def test_two_of_three_gives_its_worked_values(units, voter, expected):
    assert systems.k_of_n(needed=2, parts=units, voter=voter).reliability == pytest.approx(expected)


@pytest.mark.parametrize(
    ("dormant", "expected"),
    [(0, (0.735759, 2000)), (0.0005, (0.657378, 1666.67)), (0.001, (0.600424, 1500))],
)
def test_cold_warm_and_hot_spares_give_their_worked_values(dormant, expected):
    result = systems.standby(rate=0.001, spares=1, dormant_rate=dormant, time=1000)
    assert (result.reliability, result.mttf) == near(*expected)


@pytest.mark.parametrize("dormant", [0, 1e-13, 1e-9, 0.3, 1])
@pytest.mark.parametrize("time", [0.01, 3, 60])
def test_spares_agree_with_their_markov_chain(dormant, time):
    rates = {str(left): {str(left - 1): 1 + left * dormant} for left in (3, 2, 1, 0)}
    chain = systems.continuous_chain(rates=rates | {"-1": {}}, up=list(rates), time=time)
    result = systems.standby(rate=1, spares=3, dormant_rate=dormant, time=time)
    expected = (chain.reliability, chain.mttf, chain.states[3].at_time)
    assert (result.reliability, result.mttf, result.density) == pytest.approx(
        expected, rel=1e-5, abs=0
    )


def test_the_bridge_counts_each_repeated_part_once():
    result = systems.block_network(paths=BRIDGE, parts=dict.fromkeys(NAMES, 0.9))
    assert result.reliability == pytest.approx(0.97848)
    assert ["".join(cut.members) for cut in result.cut_sets.most_likely] == [
        "ab",
        "de",
        "ace",
        "bcd",
    ]


def test_structural_importance_ignores_the_reliabilities():
    reliabilities = dict(zip("adbec", [0.9, 0.8, 0.85, 0.95, 0.7], strict=True))
    result = systems.block_network(paths=BRIDGE, parts=reliabilities)
    assert result.reliability == pytest.approx(0.966435)
    assert tuple(part.structural_importance for part in result.parts) == near(*[0.375] * 4, 0.125)
    assert tuple(part.relative_importance for part in result.parts) == near(
        *[1.15385] * 4, 0.384615
    )


def blocks(members):
    lists = st.lists(members, min_size=1, max_size=4)
    votes = lists.flatmap(
        lambda of: st.builds(Block, at_least=st.integers(1, len(of)), of=st.just(of))
    )
    return lists.map(lambda m: Block(series=m)) | lists.map(lambda m: Block(parallel=m)) | votes


def block_works(item, up):
    if isinstance(item, str):
        return item in up
    working = [block_works(member, up) for member in item.members]
    return all(working) if item.series else sum(working) >= (item.at_least or 1)


@given(blocks(st.recursive(st.sampled_from(NAMES), blocks, max_leaves=6)), parts)
def test_nested_blocks_agree_with_enumeration(structure, parts):
    def exact(**changed):
        return enumerated(lambda up: block_works(structure, up), parts | changed)

    result = systems.block_network(structure=structure, parts=parts)
    assert (result.reliability, result.unreliability) == pytest.approx((exact(), 1 - exact()))
    for part in result.parts:
        assert part.importance == pytest.approx(exact(**{part.name: 1}) - exact(**{part.name: 0}))


successors = st.lists(st.sampled_from([*NAMES, "out"]), max_size=3)


@given(st.fixed_dictionaries(dict.fromkeys(["in", *NAMES], successors)), parts)
def test_links_with_loops_agree_with_enumeration(links, parts):
    graph = nx.DiGraph(links | {"out": []})
    exact = enumerated(
        lambda up: nx.has_path(graph.subgraph({"in", "out", *up}), "in", "out"), parts
    )
    assert systems.block_network(links=links, parts=parts).reliability == pytest.approx(exact)


def test_tiny_chances_of_failure_and_of_success_keep_their_digits():
    laws = [Exponential(1e-12)] * 3
    assert systems.parallel_system(parts=laws, time=1).unreliability == pytest.approx(
        1e-36, rel=1e-6, abs=0
    )
    late = systems.series_system(parts=laws, time=1e14)
    assert (late.reliability, late.hazard) == pytest.approx((exp(-300), 3e-12), rel=1e-6, abs=0)


def test_the_mttf_spans_rates_that_are_far_apart():
    result = systems.parallel_system(parts=[Exponential(1e3), Exponential(1e-9)], time=1)
    assert result.mttf == pytest.approx(1e-3 + 1e9 - 1 / (1e3 + 1e-9), rel=1e-8)
    assert systems.parallel_system(parts=[0.5, Exponential(1)], time=1).mttf == inf


def test_thousands_of_parts_are_solved_and_more_are_refused():
    assert systems.series_system(parts=[0.9999] * 5000).reliability == pytest.approx(0.9999**5000)
    with pytest.raises(ModelError, match="limit of 5,000"):
        systems.series_system(parts=[0.9999] * 5001)


def test_a_part_that_the_diagram_leaves_out_is_named():
    result = systems.block_network(paths=[["a"]], parts={"a": 0.9, "spare": 0.5})
    assert "spare" in result.notes[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"paths": [["disc"]]}, "paths: 'disc' is not a part; did you mean 'disk'"),
        ({"paths": [["disk"]], "links": {"in": []}}, "exactly one of structure"),
        ({"links": {"in": ["disk"], "disk": ["end"]}}, "links.disk: 'end' is not a part"),
        ({"paths": [["fan"]]}, "time: missing"),
    ],
)
def test_a_faulty_diagram_is_refused_by_field(arguments, message):
    with pytest.raises(ModelError, match=message):
        systems.block_network(parts={"disk": 0.9, "fan": Exponential(1)}, **arguments)
