"""Classic facts of Python files, against the interpreter's own parser where it can tell."""

import argparse
import ast
import asyncio.base_events
import dataclasses
import symtable
import textwrap
from pathlib import Path

import pytest

from analyzer.analyze import analyze
from analyzer.classic.examine import examine
from analyzer.classic.facts import GlobalUse
from analyzer.classic.prose import Prose, count_prose
from analyzer.classic.python_names import find_mentions
from analyzer.languages.python.parsing import parse

REAL_FILES = [Path(m.__file__) for m in (argparse, asyncio.base_events, dataclasses, ast)]


def facts_of(source):
    content = source if isinstance(source, bytes) else textwrap.dedent(source).encode()
    return examine(content, "python", analyze(content, "python", detail=True).units)


@pytest.mark.parametrize("file", REAL_FILES, ids=lambda file: file.name)
def test_statements_and_yields_are_those_that_ast_finds(file):
    nodes = list(ast.walk(ast.parse(file.read_bytes())))
    values = [node.value for node in nodes if isinstance(node, ast.Expr)]
    docstrings = sum(isinstance(v, ast.Constant) and isinstance(v.value, str) for v in values)
    elifs = sum(line.lstrip().startswith("elif ") for line in file.read_text().splitlines())
    facts = facts_of(file.read_bytes())
    assert facts.statements == sum(isinstance(n, ast.stmt) for n in nodes) - docstrings - elifs
    yields = sum(isinstance(node, ast.Yield | ast.YieldFrom) for node in nodes)
    assert sum(unit.yields for unit in facts.units) == yields


@pytest.mark.parametrize("file", REAL_FILES, ids=lambda file: file.name)
def test_each_function_has_the_local_names_that_the_compiler_gives_it(file):
    source = file.read_bytes()
    ours = {
        source.count(b"\n", 0, scope.node.start_byte) + 1: (scope.variables | scope.others)
        - scope.declared.keys()
        for scope in find_mentions(parse(source))[1]
        if scope.node.type == "function_definition"
    }
    # Newer interpreters list the variables of a comprehension with its function.
    loops = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.comprehension)]
    inlined = {n.id for loop in loops for n in ast.walk(loop.target) if isinstance(n, ast.Name)}
    tables = [symtable.symtable(source.decode(), file.name, "exec")]
    for table in tables:
        tables += table.get_children()
        if isinstance(table, symtable.Function) and table.get_lineno() in ours:
            assert ours.pop(table.get_lineno()) - inlined == set(table.get_locals()) - inlined
    assert not ours


def test_a_long_header_comment_changes_no_figure():
    code = "def f(unused): pass\n"
    assert facts_of("# licence\n" * 100 + code).units == facts_of(code).units


def test_names_are_measured_without_self_and_with_unused_parameters():
    _, method, empty = facts_of("""
        class A:
            def f(self, unused, *ab):
                length = LIMIT
            def g(self): pass
    """).units
    assert method.mean_name_length == pytest.approx((6 + 2 + 6) / 3)
    assert empty.mean_name_length is None


@pytest.mark.parametrize(
    ("statement", "use"),
    [
        ("print(rows[0].size)", GlobalUse("", ("rows",), False)),
        ("x[rows] = 1", GlobalUse("", ("rows",), False)),
        ("rows[0].size, y = 1, 2", GlobalUse("", ("rows",), True)),
        ("rows.append(1)", GlobalUse("", ("rows",), True)),
        ("del rows[0]", GlobalUse("", ("rows",), True)),
        ("global rows; rows = []", GlobalUse("", ("rows",), True)),
        ("store.rows.clear()", GlobalUse("..a", ("cache", "rows"), True)),
        ("pkg.b.LIMIT[0].real", GlobalUse("pkg", ("b", "LIMIT"), False)),
        ("rows = []; rows.append(1)", None),
    ],
)
def test_module_level_names_are_told_read_or_written(statement, use):
    source = f"import pkg.b\nfrom ..a import cache as store\nrows = []\ndef f(): {statement}"
    assert facts_of(source).units[1].global_uses == ((use,) if use else ())


def test_only_a_value_other_than_none_counts_as_returned():
    source = "def a(): return\ndef b(): return None\ndef c(): return 0\ndef d(): yield\nlambda: 1"
    assert [unit.returns_value for unit in facts_of(source).units[1:]] == [0, 0, 1, 1, 1]


def test_calls_that_pass_true_or_false_are_noted():
    (module,) = facts_of("a(1)\nx.b(1, True)\nc(strict=False)\nd([True])").units
    assert [name for _, name in module.flag_calls] == ["b", "c"]


def test_a_sentence_runs_on_over_comment_lines_and_code_is_no_prose():
    facts = facts_of('''
        """Calculate the area of a circle."""
        # This remark goes on
        # over two lines. It ends here, e.g. like this.
        x = 1  # noqa

        # y = compute(x) + 1
    ''')
    assert facts.prose == Prose(words=6 + 7 + 5, sentences=3, hard_words=1)


def test_hard_words_have_three_syllables_without_their_endings():
    assert count_prose(["syllable important readability"]).hard_words == 3
    assert count_prose(["created machine running well-tested"]).hard_words == 0
