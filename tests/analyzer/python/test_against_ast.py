import ast
import io
import keyword
import re
import sysconfig
import tokenize
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzer.analyze import analyze
from tests.analyzer.python.ast_count import count_units

LIBRARY = Path(sysconfig.get_path("stdlib"))
PACKAGES = (
    "asyncio concurrent email http importlib json logging multiprocessing unittest urllib xml"
)
FILES = sorted(
    [
        *LIBRARY.glob("*.py"),
        *(f for name in PACKAGES.split() for f in (LIBRARY / name).glob("*.py")),
    ]
)


def our_units(facts):
    return Counter((re.sub(r"#\d+", "", u.name), u.line, u.cyclomatic) for u in facts.units)


@pytest.mark.parametrize("share", range(4))
def test_units_and_cyclomatic_complexity_match_ast_on_the_standard_library(share):
    assert len(FILES) > 250
    for file in FILES[share::4]:
        content = file.read_bytes()
        assert our_units(analyze(content, "python")) == count_units(content), file


def docstring_lines(nodes):
    return {
        line
        for node in nodes
        if type(node) is ast.Expr and isinstance(getattr(node.value, "value", None), str | bytes)
        for line in range(node.lineno, node.end_lineno + 1)
    }


def count_tokens(text, docstrings):
    """Operators are counted under True, and operands under False."""
    counts = Counter()
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        is_word = token.type in (tokenize.NAME, tokenize.NUMBER, tokenize.STRING, tokenize.OP)
        if is_word and token.start[0] not in docstrings and token.string not in (")", "]", "}"):
            is_keyword = keyword.iskeyword(token.string) and token.string.islower()
            counts[is_keyword or (token.type == tokenize.OP and token.string != "...")] += 1
    return counts


def test_halstead_counts_match_the_tokenizer():
    compared = 0
    for file in FILES[::6]:
        text = file.read_text("utf-8")
        nodes = list(ast.walk(ast.parse(text)))
        # Versions tokenize f-strings differently, and we count each dot of a relative import.
        if any(type(node) is ast.JoinedStr or getattr(node, "level", 0) > 2 for node in nodes):
            continue
        counts = count_tokens(text, docstring_lines(nodes))
        found = analyze(text.encode(), "python").halstead
        assert (found.operators, found.operands) == (counts[True], counts[False]), file
        compared += 1
    assert compared > 15


def combine(template, *parts):
    return st.tuples(*parts).map(lambda chosen: template.format(*chosen))


expressions = st.recursive(
    st.sampled_from(["a", "g(b)", "a < b < 1"]),
    lambda inner: st.one_of(
        combine("({} and {})", inner, inner),
        combine("({} or {} and {})", inner, inner, inner),
        combine("(not {})", inner),
        combine("({} if {} else {})", inner, inner, inner),
        combine("[{} for x in ({}) if ({})]", inner, inner, inner),
        combine("(lambda y={}: {})", inner, inner),
    ),
    max_leaves=4,
)
simple_statements = st.one_of(
    st.sampled_from(["pass", "break", "continue", "raise E", "return"]),
    *(combine(template, expressions) for template in ("x = {}", "return {}", "assert {}, m")),
)


def compound_statements(inner):
    block = st.lists(inner, min_size=1, max_size=3).map(
        lambda statements: "".join(f"\n {line}" for line in "\n".join(statements).split("\n"))
    )
    deeper = block.map(lambda text: text.replace("\n", "\n "))
    otherwise = st.just("") | combine("\nelse:{}", block)
    final = combine("\nfinally:{}", block)
    return st.one_of(
        combine("if {}:{}{}", expressions, block, otherwise),
        combine("if {}:{}\nelif {}:{}{}", expressions, block, expressions, block, otherwise),
        combine("while {}:{}{}", expressions | st.just("True"), block, otherwise),
        combine("for x in {}:{}{}", expressions, block, otherwise),
        combine("try:{}{}", block, final),
        combine("try:{}\nexcept E:{}\nexcept F:{}{}", block, block, block, otherwise),
        combine("try:{}\nexcept E:{}{}{}", block, block, otherwise, final),
        combine("with {}:{}", expressions, block),
        combine("match a:\n case 1 if {}:{}\n case _:{}", expressions, deeper, deeper),
        combine("match a:\n case [b]:{}\n case c if {}:{}", deeper, expressions, deeper),
    )


programs = st.lists(
    st.recursive(simple_statements, compound_statements, max_leaves=10), min_size=1, max_size=3
).map(lambda statements: "def f():\n for z in w:\n  " + "\n".join(statements).replace("\n", "\n  "))


@settings(max_examples=150)
@given(programs)
def test_edges_minus_nodes_plus_two_is_the_decision_count(program):
    facts = analyze(program.encode(), "python", detail=True)
    assert our_units(facts) == count_units(program)
    for unit in facts.units:
        graph = unit.detail.graph
        decisions = len(unit.detail.cyclomatic)
        assert len(graph.edges) - len(graph.blocks) + 2 == unit.cyclomatic == decisions + 1
        assert {edge.source for edge in graph.edges} == set(range(graph.exit))
        tokens = sum(block.tokens for block in graph.blocks if block.kind != "repeat")
        assert tokens == unit.halstead.length or unit.unreachable_lines
