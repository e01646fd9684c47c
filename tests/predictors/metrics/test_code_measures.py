"""Halstead's measures, control flow, size and readability against worked examples."""

from dataclasses import asdict
from math import log

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.metrics.halstead import halstead as analyzer_halstead
from predictors import metrics
from predictors.errors import ModelError

SORT = {"distinct_operators": 10, "distinct_operands": 7, "operators": 28, "operands": 22}


def near(expected):
    return pytest.approx(expected, rel=1e-5)


def test_halstead_measures_the_fortran_interchange_sort():
    assert asdict(metrics.halstead(**SORT)) == near(
        {
            "vocabulary": 17,
            "length": 50,
            "estimated_length": 52.8708,
            "volume": 204.373,
            "difficulty": 15.7143,
            "level": 0.0636364,
            "language_level": 0.827627,
            "effort": 3211.58,
            "seconds": 178.421,
            "faults_by_volume": 0.0681244,
            "faults_by_effort": 0.072559,
        }
    )


@given(st.integers(0, 40), st.integers(0, 40), st.integers(1, 9), st.integers(1, 9))
def test_halstead_agrees_with_what_a_scan_reports(n1, n2, operator_uses, operand_uses):
    counts = dict(zip(SORT, (n1, n2, n1 * operator_uses, n2 * operand_uses), strict=True))
    ours, scanned = asdict(metrics.halstead(**counts)), asdict(analyzer_halstead(**counts))
    shared = ours.keys() & scanned.keys()
    assert len(shared) == 8
    assert [ours[key] or 0 for key in shared] == near([scanned[key] or 0 for key in shared])


def test_halstead_faults_of_a_system_are_the_sum_over_its_units():
    sort = metrics.HalsteadUnit(**SORT)
    one, two = (metrics.halstead_faults(units=[sort] * n) for n in (1, 2))
    assert (one.faults_by_volume, one.faults_by_effort) == near((0.0681244, 0.072559))
    assert (two.faults_by_volume, two.faults_by_effort) == near((0.1362488, 0.145118))
    assert one.basis == "assumed"


def test_known_faults_calibrate_the_rate_for_the_other_units():
    known = metrics.HalsteadUnit(8, 8, 10, 15, known_faults=2)  # 25 tokens of 4 bits
    result = metrics.halstead_faults(units=[known, metrics.HalsteadUnit(**SORT)])
    assert (result.faults_per_volume, result.basis) == (0.02, "fitted")
    assert result.units[1].faults_by_volume == near(4.08746)


def test_the_estimated_length_stands_in_for_missing_totals():
    result = metrics.halstead_faults(units=[metrics.HalsteadUnit(8, 8)])
    assert (result.units[0].volume, result.faults_by_effort) == (48 * 4, None)


def test_the_sort_has_five_basis_paths():
    edges = [(int(a), int(b)) for a, b in ["01", "07", "12", "17", "23", "26", "34", "35", "45"]]
    result = metrics.cyclomatic(edges=[*edges, (5, 2), (6, 1)])
    assert (result.cyclomatic, result.decisions) == (5, 4)


def test_a_second_exit_lowers_only_the_multi_exit_variant():
    result = metrics.cyclomatic(edges=[(1, 2), (1, 3), (3, 4), (4, 3), (3, 5)])
    assert (result.cyclomatic, result.exits, result.multi_exit) == (3, 2, 2)


def test_a_second_component_counts_only_when_it_has_an_entry():
    edges = [("a", "b"), ("x", "y"), ("x", "z")]
    assert metrics.cyclomatic(edges=edges).unreachable == ("x", "y", "z")
    assert metrics.cyclomatic(edges=edges, entries=["a", "x"]).cyclomatic == 3


@given(st.sets(st.tuples(st.integers(0, 6), st.integers(0, 6)).filter(lambda e: e[0] < e[1])))
def test_cyclomatic_is_edges_minus_nodes_plus_two_once_exits_are_joined(more):
    edges = [(0, 1), *(more - {(0, 1)})]
    whole = networkx.DiGraph(edges)
    graph = whole.subgraph({0} | networkx.descendants(whole, 0)).copy()
    graph.add_edges_from([(node, "exit") for node, degree in graph.out_degree if not degree])
    assert metrics.cyclomatic(edges=edges).cyclomatic == len(graph.edges) - len(graph) + 2


def test_oviedo_adds_data_flow_to_the_edges():
    result = metrics.flow_complexity(edges=9, nodes=8, data_flow=6, branches=[2, 2])
    assert (result.cyclomatic, result.oviedo, result.paths) == (3, 15, 4)


def test_one_module_in_three_has_a_single_entry_and_exit():
    result = metrics.entry_exit(entries=[1, 1, 2], exits=[1, 3, 2])
    assert (result.per_module, result.single_entry_exit_share) == ((2, 4, 4), near(0.333333))


def test_size_formulas_for_ten_thousand_lines():
    result = metrics.size_faults(lines=10000, person_months=27, subprograms=200)
    assert (result.lipow, result.gaffney) == near((295.315, 327.365))
    assert (result.schneider, result.schneider_subprograms) == near((147.363, 221.726))


def test_refitting_lipow_recovers_the_coefficients_behind_the_programs():
    programs = [
        metrics.KnownProgram(lines, lines * (0.01 + 0.002 * log(lines) + 0.0003 * log(lines) ** 2))
        for lines in (100, 900, 4000, 20000, 150000)
    ]
    result = metrics.size_faults(lines=900, known_programs=programs)
    assert result.lipow_coefficients == near((0.01, 0.002, 0.0003))
    assert (result.lipow, result.schneider) == (near(programs[1].faults), None)


def test_faults_and_field_rate_from_statements_and_links():
    result = metrics.size_complexity_faults(statements=1000, links=40)
    assert list(asdict(result).values()) == near([8, 141.1, 0.0001411, 0.001411])


def test_readability_of_code_and_of_prose_need_only_their_own_inputs():
    code = metrics.readability(mean_name_length=6, statement_lines=20, cyclomatic=4)
    prose = metrics.readability(words=120, sentences=8, hard_words=18)
    assert (code.code, code.fog, prose.code, prose.fog) == (near(-7.69), None, None, near(12))


@pytest.mark.parametrize(
    ("function", "arguments", "field"),
    [
        ("halstead", SORT | {"operands": 3}, "operands"),
        ("halstead", SORT | {"distinct_operators": 0}, "operators"),
        ("halstead_faults", {"units": [metrics.HalsteadUnit(2, 2, 5)]}, "units[0].operands"),
        ("cyclomatic", {"edges": []}, "edges"),
        ("cyclomatic", {"edges": [(1, 2)], "entries": [7]}, "entries"),
        ("cyclomatic", {"edges": [(1, 3), (2, 3)], "entries": [1, 2]}, "entries"),
        ("flow_complexity", {"edges": 2, "nodes": 8}, "edges"),
        ("entry_exit", {"entries": [1], "exits": [1, 2]}, "exits"),
        ("size_faults", {"lines": 0}, "lines"),
        ("size_faults", {"lines": 9, "known_programs": [metrics.KnownProgram(5, 1)] * 4}, "known"),
        ("readability", {"words": 5, "sentences": 1}, "hard_words"),
        ("readability", {}, "statement_lines"),
    ],
)
def test_impossible_input_is_refused_by_name(function, arguments, field):
    with pytest.raises(ModelError) as refusal:
        getattr(metrics, function)(**arguments)
    assert refusal.value.field.startswith(field)
