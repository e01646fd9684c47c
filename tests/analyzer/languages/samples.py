"""Analyses a snippet of a language with braces."""

import textwrap

from analyzer.analyze import analyze

WRAPPERS = {
    "c": "int f(int a) {\n%s\n}",
    "cpp": "int f(int a) {\n%s\n}",
    "csharp": "int f(int a) {\n%s\n}",
    "go": "package p; func f(a int) int {\n%s\n}",
    "java": "int f(int a) {\n%s\n}",
    "javascript": "function f(a) {\n%s\n}",
    "rust": "fn f(a: i32) -> i32 {\n%s\n}",
    "tsx": "function f(a: number) {\n%s\n}",
    "typescript": "function f(a: number) {\n%s\n}",
}


def facts_of(language, source, **options):
    content = textwrap.dedent(source).lstrip("\n").encode() if isinstance(source, str) else source
    return analyze(content, language, detail=True, **options)


def units_of(language, source, status="ok", **options):
    facts = facts_of(language, source, **options)
    assert facts.status == status, facts.problem
    return {unit.name: unit for unit in facts.units}


def names_in(language, source, status="ok"):
    return list(units_of(language, source, status))[1:]


def function(language, body, **options):
    """The unit of a function `f(a)` around a body, which begins on line 2."""
    source = WRAPPERS[language] % textwrap.dedent(body).strip("\n")
    return units_of(language, source, **options)["f"]


def edges_of(unit):
    """Each edge as `line>line label`, by the first lines of its blocks."""
    graph = unit.detail.graph
    names = ["exit" if block.kind == "exit" else str(block.line) for block in graph.blocks]
    return {f"{names[e.source]}>{names[e.target]} {e.label}".strip() for e in graph.edges}
