"""Analyses a snippet of Python."""

import textwrap

from analyzer.analyze import analyze


def facts_of(source, **options):
    content = textwrap.dedent(source).lstrip("\n").encode() if isinstance(source, str) else source
    return analyze(content, "python", detail=True, **options)


def units_of(source, **options):
    facts = facts_of(source, **options)
    assert facts.status == "ok", facts.problem
    return {unit.name: unit for unit in facts.units}


def function(body, **options):
    """The unit of `async def f():` around a body, which begins on line 2."""
    body = textwrap.indent(textwrap.dedent(body).strip("\n"), "    ")
    return units_of(f"async def f():\n{body}\n", **options)["f"]
