import math

import pytest

from tests.analyzer.python.snippets import facts_of, function, units_of

CYCLOMATIC = {
    "if": ("if a: b", 2),
    "elif": ("if a: b\nelif c: d\nelif e: g", 4),
    "conditional expression": ("x = a if b else c if d else e", 3),
    "else of if": ("if a: b\nelse: c", 2),
    "else of for": ("for a in b: c\nelse: d", 2),
    "else of while": ("while a: c\nelse: d", 2),
    "else of try": ("try: a\nexcept E: b\nelse: c", 2),
    "finally": ("try: a\nfinally: b", 1),
    "finally on several ways out": (
        "for x in y:\n try:\n  if a: return\n  if b: break\n  if c: continue\n finally:\n  d or e",
        6,
    ),
    "finally after an endless loop": ("try:\n while True: a\nfinally:\n if b: c", 2),
    "with": ("with a as b, c: d", 1),
    "async with and for": ("async with a:\n async for b in c: d", 2),
    "for": ("for a in b: c", 2),
    "while": ("while a: b", 2),
    "comprehension": ("[a for b in c if d if e for g in h]", 5),
    "other comprehensions": ("{a for a in b}, {a: b for a in b}, g(a for a in b)", 4),
    "while True": ("while True:\n if a: break", 2),
    "while True that never ends": ("while True: a", 1),
    "and, or": ("x = a and b and c or d", 4),
    "and, or in a condition": ("if not (a or b) and c: d", 4),
    "chained comparison": ("x = a < b < c", 1),
    "not": ("x = not a", 1),
    "except": ("try: a\nexcept E: b\nexcept (F, G): c\nexcept: d", 4),
    "except*": ("try: a\nexcept* E: b\nexcept* F: c", 3),
    "return": ("if a: return 1\nreturn 2", 2),
    "raise": ("try: raise E\nexcept E: raise", 2),
    "break and continue": ("for a in b:\n if a: break\n continue", 3),
    "yield and await": ("yield await a", 1),
    "case": ("match a:\n case 1: b\n case [c]: d\n case E.F: g\n case h,: i", 5),
    "guard": ("match a:\n case 1 if b: c\n case d if e: g", 4),
    "case _": ("match a:\n case 1: b\n case _: c", 2),
    "bare capture": ("match a:\n case 1: b\n case (c) as d: e", 2),
    "| in a pattern": ("match a:\n case 1 | 2 | 3: b\n case 4 | _: c", 2),
    "assert": ("assert a, b", 2),
    "unreachable code": ("return\nif a: b", 1),
    "code in an f-string": ("x = f'{a if b else c}'", 2),
    "code after a with that may swallow": ("with a: return b\nif c: d", 2),
}


@pytest.mark.parametrize(("body", "expected"), CYCLOMATIC.values(), ids=CYCLOMATIC)
def test_each_row_of_the_cyclomatic_table(body, expected):
    unit = function(body)
    graph = unit.detail.graph
    assert unit.cyclomatic == len(graph.edges) - len(graph.blocks) + 2 == expected


def test_asserts_can_be_switched_off():
    assert function("assert a or b", count_asserts=False).cyclomatic == 2


COGNITIVE = {
    "nesting costs more": ("if a:\n for b in c:\n  while d: e", 6),
    "elif and else cost one": ("for x in y:\n if a: b\n elif c: d\n else: e", 5),
    "try does not nest, except does": ("try:\n if a: b\nexcept E:\n if c: d\nfinally:\n e", 4),
    "with does not nest": ("with a:\n if b: c", 1),
    "a match costs one": ("match a:\n case 1: b\n case 2: c\n case _:\n  if d: e", 3),
    "runs of one operator": ("if a and b and c or d or e and g: h", 4),
    "a negation starts a new run": ("if a and not (b and c): d", 3),
    "brackets do not": ("x = a and (b and c)", 1),
    "nested conditional expressions": ("x = a if b else c if d else e", 3),
    "comprehension": ("[a for b in c if d for e in g]", 4),
    "recursion": ("return f(1) + f(2)", 1),
    "a mention that is no call": ("return g(f), other.f()", 0),
    "jumps and asserts are free": ("assert a\nreturn", 0),
}


@pytest.mark.parametrize(("body", "expected"), COGNITIVE.values(), ids=COGNITIVE)
def test_cognitive_complexity_follows_campbell(body, expected):
    assert function(body).cognitive == expected


def test_a_method_recurses_through_self_only():
    units = units_of("class A:\n def f(self): self.f()\n def g(self): g(); super().g()")
    assert (units["A.f"].cognitive, units["A.g"].cognitive) == (1, 0)


def test_nesting_counts_control_statements():
    assert (
        function("for a in b:\n try:\n  if c: d\n  elif e: [g for g in h]\n finally: i").nesting
        == 3
    )


def test_units_have_unique_qualified_names():
    units = units_of("""
        class A:
            @property
            def x(self): pass
            @x.setter
            def x(self, value): pass
            class B:
                def y(self, /, a, *b, c=1, **d):
                    def inner(): return lambda: 1, lambda a, *, b: 2
    """)
    assert {name: (unit.kind, unit.line, unit.parameters) for name, unit in units.items()} == {
        "<module>": ("module", 1, 0),
        "A.x": ("function", 3, 1),
        "A.x#2": ("function", 5, 2),
        "A.B.y": ("function", 7, 5),
        "A.B.y.inner": ("function", 8, 0),
        "A.B.y.inner.<lambda>": ("lambda", 8, 0),
        "A.B.y.inner.<lambda>#2": ("lambda", 8, 2),
    }


def test_overload_stubs_leave_the_plain_name_to_the_function():
    units = units_of("@overload\ndef f(): ...\n@t.overload\ndef f(): ...\ndef f(): pass")
    assert {name: unit.line for name, unit in units.items()} == {
        "<module>": 1,
        "f#2": 2,
        "f#3": 4,
        "f": 5,
    }


def test_decorators_defaults_and_class_bodies_belong_to_the_enclosing_unit():
    units = units_of("class A:\n x = a or b\n @(c or d)\n def f(e=g or h, k=lambda: i or j): pass")
    assert {name: unit.cyclomatic for name, unit in units.items()} == {
        "<module>": 4,
        "A.f": 1,
        "A.<lambda>": 2,
    }
    assert set(units["A.f"].detail.operands) == {"f", "e", "k"}


@pytest.mark.parametrize(
    ("source", "counts"),
    [
        ("y = g(a, b)", (3, 4, 3, 4)),
        ("n + n + n", (1, 1, 2, 3)),
        ("'''doc'''\nx = [True, None, 'a', \"a\"]  # note", (3, 5, 5, 5)),
        ("x = f'{a}!'", (2, 3, 2, 3)),
        ("a not in b", (2, 2, 2, 2)),
        ("", (0, 0, 0, 0)),
    ],
)
def test_halstead_counts_tokens(source, counts):
    found = facts_of(source).halstead
    assert (
        found.distinct_operators,
        found.distinct_operands,
        found.operators,
        found.operands,
    ) == counts


def test_derived_measures_follow_their_formulas():
    unit = units_of("y = g(a, b)")["<module>"]
    volume = 7 * math.log2(7)
    assert unit.halstead.volume == pytest.approx(volume)
    assert unit.halstead.effort == pytest.approx(1.5 * volume)
    assert unit.maintainability == pytest.approx((171 - 5.2 * math.log(volume) - 0.23) / 1.71)


def test_sloc_is_lines_that_hold_code():
    facts = facts_of('''
        """Module
        docstring."""

        class A:
            def f(self):  # a comment after code
                "doc"
                # a comment
                x = ("a",
                     """b
                     c"""
                )
                def inner():
                    pass
                # trailing

            y = 1
    ''')
    assert (facts.lines, facts.sloc, facts.comment_lines) == (16, 9, 5)
    assert [(u.name, u.sloc, u.end_line) for u in facts.units] == [
        ("<module>", 2, 16),
        ("A.f", 5, 13),
        ("A.f.inner", 2, 13),
    ]
    (record,) = facts.classes
    assert (record.name, record.sloc, record.methods, record.cyclomatic) == ("A", 9, 1, 2)


@pytest.mark.parametrize(
    ("body", "lines"),
    [
        ("return 1\n# why\nx = 2\ny = 3", (4,)),
        ("if a: return\nelse: raise E\npass", (4,)),
        ("while True: a\nelse: b\nc", (3, 4)),
        ("try: return\nfinally: a\nb", (4,)),
        ("try: return\nexcept E: pass\nelse: a\nb", (4,)),
        ("return 1\n# only a comment\n'and a string'", ()),
        ("with suppress(E): return a\nreturn b", ()),
    ],
)
def test_unreachable_code_is_reported_where_it_begins(body, lines):
    assert function(body).unreachable_lines == lines


def edges_by_line(body):
    graph = function(body).detail.graph
    line = ["exit" if block.kind == "exit" else block.line for block in graph.blocks]
    return {(line[edge.source], edge.label, line[edge.target]) for edge in graph.edges}


def test_a_short_circuit_skips_the_second_test():
    assert edges_by_line("if (a\n and b):\n c\nd") == {
        (1, "true", 3),
        (1, "false", 5),
        (3, "true", 4),
        (3, "false", 5),
        (4, "", 5),
        (5, "", "exit"),
    }


def test_break_skips_a_loops_else():
    assert edges_by_line("while a:\n if b:\n  break\nelse:\n c\nd") == {
        (1, "", 2),
        (2, "loop", 3),
        (2, "done", 5),
        (3, "true", 4),
        (3, "false", 2),
        (4, "break", 7),
        (5, "", 7),
        (7, "", "exit"),
    }


def test_raise_goes_to_the_handler_and_return_through_finally():
    body = "try:\n if a:\n  raise E\nexcept E:\n return\nfinally:\n b"
    graph = function(body).detail.graph
    assert {(4, "raise", 5), (3, "false", 7), (5, "return", 7)} <= edges_by_line(body)
    assert [block.line for block in graph.blocks if block.kind == "repeat"] == [7]


def test_imports_are_listed_as_written():
    facts = facts_of("import a.b as c, d\ndef f():\n from ..e import (g as h, i)\nfrom . import *")
    assert [(each.target, each.names, each.line) for each in facts.imports] == [
        ("a.b", (), 1),
        ("d", (), 1),
        ("..e", ("g", "i"), 3),
        (".", ("*",), 4),
    ]
