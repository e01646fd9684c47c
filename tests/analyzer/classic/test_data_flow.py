"""Oviedo's data flow: worked examples, and a search along every path as a second opinion."""

import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.analyze import analyze
from analyzer.classic.data_flow import Access, data_flow
from analyzer.classic.examine import examine
from analyzer.flow.graph import Block, Edge, Graph


def flow_of(source, name="f"):
    content = textwrap.dedent(source).encode()
    units = analyze(content, "python", detail=True).units
    found = examine(content, "python", units).units
    return {unit.name: own.data_flow for unit, own in zip(units, found, strict=True)}[name]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("return a + a + b", 2),
        ("x = 1\nreturn x", 0),
        ("return len(a).b + print(b=1)", 1),
        ("if a:\n x = 1\nelse:\n x = 2\nreturn x", 1 + 2),
        ("if a:\n b = 1\nreturn b", 1 + 2),
        ("if a:\n b = 1\n return\nreturn b", 1 + 1),
        ("if a:\n del b\nreturn b", 1 + 1),
        ("x = 0\nwhile x < a:\n x += 1\nreturn x", (2 + 1) + 2 + 2),
        ("for a in a:\n print(a)", 1 + 1),
        ("if b:\n a = 1\na = b or a", 1 + (1 + 2)),
        ("if b:\n a = 1\nreturn [a for a in b]", 1 + 1 + 1),
        ("if a:\n with open() as b: pass\nreturn b", 1 + 2),
        ("try:\n g()\nexcept E as b:\n pass\nreturn b", 2),
        ("if a:\n print(b := 1)\nreturn b", 1 + 2),
        ("if a:\n b.c = b[0] = 1\nreturn b", 1 + 1 + 1),
        ("if a:\n x, (y, *b) = g()\nreturn f'{b}'", 1 + 2),
        ("match a:\n case P(a=[*b]): pass\nreturn a, b", 1 + 1 + 1),
        ("match a:\n case 1: pass\n case {'k': b} if g(): pass\nreturn b", 1 + 2),
        ("match a:\n case 1: pass\n case (2 as b): pass\nreturn b", 1 + 2),
        ("b: int\nreturn b", 1),
        ("return 1\nprint(a)", 0),
        ("return lambda b=b: a", 1),
    ],
)
def test_definitions_that_reach_each_use_are_counted(body, expected):
    assert flow_of("def f(a, b):\n" + textwrap.indent(body, "    ")) == expected


def test_variables_from_outside_have_one_definition_at_the_entry():
    source = """
        import os
        LIMIT = 3
        def outer(size):
            def f():
                global count
                if size > LIMIT:
                    count = os.getpid()
                return count, outer
    """
    assert flow_of(source, "outer.f") == 2 + 2


_BLOCKS = st.integers(0, 5)
_ACCESSES = st.builds(
    Access, _BLOCKS, st.sampled_from("xy"), st.sampled_from(["use", "define", "delete"])
)


@given(st.sets(st.tuples(_BLOCKS, _BLOCKS)), st.lists(_ACCESSES, min_size=5, max_size=20))
def test_the_bit_sets_agree_with_a_search_backwards_from_each_use(pairs, accesses):
    def actions(block, variable):
        return [a.action for a in accesses if (a.block, a.variable) == (block, variable)]

    def definitions(block, variable):
        found, seen, waiting = set(), set(), [block]
        while waiting:
            here = waiting.pop()
            if here == 0 and variable == "x":
                found.add("given")
            for before in {source for source, target in pairs if target == here} - seen:
                seen.add(before)
                changes = [action for action in actions(before, variable) if action != "use"]
                if not changes:
                    waiting.append(before)
                elif changes[-1] == "define":
                    found.add(before)
        return len(found)

    graph = Graph((Block("code", 1, 1, 1, ()),) * 6, tuple(Edge(*pair, "") for pair in pairs))
    assert data_flow(graph, accesses, ["x"]) == sum(
        definitions(block, variable)
        for block in range(6)
        for variable in "xy"
        if actions(block, variable)[:1] == ["use"]
    )
