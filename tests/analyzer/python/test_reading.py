import codecs
import json

import pytest

from analyzer.analyze import analyze
from analyzer.lowering import MAX_NESTING
from tests.analyzer.python.snippets import facts_of, function, units_of

CLEAN = "# a comment\ndef größe(a):\n    if a:\n        return 'é'\n"
CODING = "# -*- coding: {} -*-"


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.encode("utf-16"),
        codecs.BOM_UTF16_BE + CLEAN.replace("\n", "\r\n").encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.rstrip().encode(),
        CLEAN.replace("def", "\fdef").encode(),
        CLEAN.replace("# a comment", CODING.format("latin-1")).encode("latin-1"),
        CLEAN.replace("# a comment", CODING.format("utf-8-unix")).encode(),
        CLEAN.replace("# a comment", "# vim: set fileencoding=cp437 :").encode("cp437"),
    ],
)
def test_every_spelling_of_a_file_gives_the_same_facts(content):
    assert analyze(content, "python") == analyze(CLEAN.encode(), "python")


def test_a_coding_line_counts_only_in_the_first_two_lines():
    assert facts_of(b"#!/bin/python\n# coding: latin-1\nx = '\xe9'").status == "ok"
    assert facts_of(b"x = 1\n# coding: latin-1\nx = '\xe9'").problem.line == 3


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    "statement",
    [
        'print "a" % b',
        "print >>out, a,",
        'exec "a" in b',
        "x = `a` <> 0777 + 10L",
        "with a: raise E, 'why'",
        "x = ur'a'",
        "async = await = 1",
        "def g(a, (b, c)=(1, 2)): pass",
        "x = {1: module.False, 2: 3}",
        "exec f.read() % a in g, h",
        "def g(async): return not async",
        "type Alias[T] = list[T]",
        "type Alias[T = int, *Ts = *tuple[int, str], **P = [int]] = list[T]",
        "class Box[T: (int, str) = int]: pass",
        "lazy import json",
        "lazy from os import path",
        "x = t'{a}'",
        'x = f"{a["b"]}"',
        "type(a).b = 1",
        "x = (1 +\n2)",
        "x = {a:  # why\n b}",
    ],
)
def test_any_version_of_python_is_read_whole(statement, strict):
    unit = units_of(f"def f():\n    {statement}\n    if a:\n        b\n", strict=strict)["f"]
    assert (unit.cyclomatic, unit.end_line) == (2, 4 + statement.count("\n"))


def test_except_without_brackets_is_read():
    assert function("try: a\nexcept A, B, C: b", strict=True).cyclomatic == 2


def test_masked_code_keeps_its_tokens_and_comments():
    unit = units_of("def f[T = int]():\n    type(a).b = (1 +  # why\n# more\n2)")["f"]
    assert set(unit.detail.operands) == {"f", "T", "int", "type", "a", "b", "1", "2"}
    assert (unit.detail.operators["="], unit.sloc) == (2, 3)
    assert units_of("lazy import a")["<module>"].detail.operators == {"lazy": 1, "import": 1}


@pytest.mark.parametrize(
    ("source", "line"),
    [
        ("x = 1\ndef f(:\n    pass", 2),
        ("x = (1,\ny = 2\n", 1),
        ("if a:\npass", 2),
        ("x = 1\n    y = 2", 2),
        ("if a:\n        b\n    c", 3),
        ("def f():\n\tif a:\n        \tb\n        c", 4),
        ("x = 1 +\nf()", 1),
        ("x = 'a\nb'", 1),
        ("x = 1\ntry:\n    a\nb", 2),
        ("x = 1\nelse:\n    f()", 2),
        ("x = class", 1),
        ("def f():", 1),
        ("def f():\n    a\nreturn a\nif b: c", 3),
        pytest.param("x = " + '\\"' * 20000, 1, id="escaped quotes"),
        ("<<<<<<< HEAD\na\n=======\nb\n>>>>>>> other", 1),
        ("print 'old'\nif a:\npass", 3),
        ("print 'old'\nx = = 1", 2),
        ("type New = int\n\n\nx = = 1", 4),
        (b"x = 1\n\x00\x01", 2),
        (b"x = 1\ny = '\xff'", 2),
        (b"# coding: nothing\n", 1),
        (b"# coding: rot13\n", 1),
    ],
)
def test_invalid_code_is_an_error_with_its_line(source, line):
    facts = facts_of(source)
    assert (facts.status, facts.problem.line, facts.units) == ("error", line, ())


@pytest.mark.parametrize(
    "source",
    [
        *("f(a=1, b)", "def f(a=1, b): pass", "def f(a, a): pass", "f() = 1", "nonlocal a"),
        *("def f(): await a", "yield a", "if a: break", "f(a=1, a=2)"),
        "try: a\nexcept: b\nexcept A: c",
    ],
)
def test_strict_reading_refuses_what_changes_no_figure(source):
    assert facts_of(source, strict=True).status == "error"


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    ("source", "cyclomatic"),
    [
        ("x = " + " + ".join(["a"] * 5000), 1),
        ("x = " + " or ".join(["a"] * 5000), 5000),
        ("x = a" + ".b()" * 2000, 1),
        ("x = " + "a if b else " * 1000 + "c", 1001),
        ("if a: b\n" + "elif a: b\n" * 1000, 1002),
        ("x = {\n" + "'k': 1,\n" * 50000 + "}", 1),
        ("".join(" " * depth + "if a:\n" for depth in range(98)) + " " * 98 + "b", 99),
        ("type T = int\nx = " + " + ".join(["a"] * 5000), 1),
    ],
    ids=["sum", "or", "calls", "conditionals", "elifs", "dict", "indents", "new syntax"],
)
def test_very_long_code_works(source, cyclomatic, strict):
    assert units_of(source, strict=strict)["<module>"].cyclomatic == cyclomatic


@pytest.mark.parametrize(
    "source",
    ["x = " + "(" * 100_000 + ")" * 100_000, "x = " + "lambda: " * (MAX_NESTING + 1) + "1"],
    ids=["brackets", "lambdas"],
)
def test_nesting_beyond_the_limit_is_refused(source):
    assert "nested more than" in facts_of(source).problem.reason


def test_await_may_stand_at_the_top_level_as_in_notebooks():
    assert facts_of("await a", strict=True).status == "ok"


def test_a_long_run_of_comments_changes_no_figure():
    def unit(comments):
        run = "    # why\n\n" * comments
        source = f'def f():\n    if a == "#":\n{run}        b = """\n{run}# """ or c\n{run}d = 1'
        facts = facts_of(source)
        found = facts.units[1]
        assert (facts.comment_lines, found.sloc) == (2 * comments, 4 + comments)
        return found.cyclomatic, found.halstead, found.end_line - 4 * comments

    assert unit(2000) == unit(1)


@pytest.mark.parametrize("old", ['print "a"', "raise E, 'why'", "x = 0777", "x = a <> b"])
@pytest.mark.parametrize("new", ['f"{a}"', "def f(a: int): pass", "async def f(): pass", "a: int"])
def test_python_2_within_python_3_is_valid_in_no_version(old, new):
    facts = facts_of(f"{new}\n{old}\n", strict=True)
    assert (facts.status, facts.problem.line) == ("error", 2)


def test_a_late_future_import_is_valid_only_in_a_notebook():
    cells = ["x = 1\n", "from __future__ import annotations\n"]
    notebook = {"nbformat": 4, "cells": [{"cell_type": "code", "source": code} for code in cells]}
    assert analyze(json.dumps(notebook).encode(), "notebook", strict=True).status == "ok"
    assert facts_of("".join(cells), strict=True).status == "error"
