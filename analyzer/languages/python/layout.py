"""Python's logical lines and indentation, for files that the interpreter's parser cannot judge."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from analyzer.errors import SourceError
from analyzer.facts import Problem

MAX_BRACKET_DEPTH = 200
"""Python's own limit."""

_TOKEN = re.compile(
    rb"""
      (?P<comment> \#[^\n]* )
    | (?P<literal> [A-Za-z]{0,2}
        (?: \"\"\" (?: [^"\\] | \\. | "(?!"") )* \"\"\" | ''' (?: [^'\\] | \\. | '(?!'') )* '''
          | " (?: [^"\\\n] | \\. )* " | ' (?: [^'\\\n] | \\. )* ' )
        | \.\.\. | \d[\w.]* )
    | (?P<word> [\w\x80-\xff]+ )
    | (?P<open> [(\[{] ) | (?P<close> [)\]}] )
    | (?P<newline> \n ) | (?P<continuation> \\\n )
    | (?P<sign> \*\* | [=!<>]= | \\. | \S )  # or each \" would look for its end anew
    """,
    re.VERBOSE | re.DOTALL,
)
_TAB_STOP = 8
_UNFINISHED = frozenset(b"= + - / % & | ^ < > ~ . ** == != <= >= and or not in is if as".split())


class Token(NamedTuple):
    """`depth` counts the brackets around it; a bracket is outside its own pair."""

    kind: str
    text: bytes
    start: int
    depth: int


def scan(source: bytes) -> Iterator[Token]:
    depth = 0
    for found in _TOKEN.finditer(source):
        kind = found.lastgroup or ""
        depth -= kind == "close" and depth > 0
        yield Token(kind, found[0], found.start(), depth)
        depth += kind == "open"


def logical_lines(source: bytes) -> Iterator[list[Token]]:
    """The tokens of code in each logical line."""
    line: list[Token] = []
    for token in scan(source):
        if token.kind == "newline" and not token.depth and line:
            yield line
            line = []
        elif token.kind not in ("comment", "newline", "continuation"):
            line.append(token)
    if line:
        yield line


def refuse_deep_brackets(source: bytes) -> None:
    for token in scan(source):
        if token.depth > MAX_BRACKET_DEPTH:
            reason = f"brackets nested more than {MAX_BRACKET_DEPTH} deep; flatten or close them"
            raise SourceError(reason, _line(source, token))


def layout_fault(source: bytes) -> Problem | None:
    """The first fault of indentation, or line cut short: tree-sitter reads over both."""
    indents = [0]
    opens_block = False
    for line in logical_lines(source):
        margin = source[source.rfind(b"\n", 0, line[0].start) + 1 : line[0].start]
        indent = len(margin.rpartition(b"\f")[2].expandtabs(_TAB_STOP))
        reason = None
        if opens_block != (indent > indents[-1]):
            reason = "expected an indented block" if opens_block else "unexpected indent"
        elif opens_block:
            indents.append(indent)
        while indent < indents[-1]:
            indents.pop()
        if indent != indents[-1]:
            reason = reason or "unindent does not match any outer indentation level"
        elif line[-1].text in _UNFINISHED:
            reason = reason or "the line ends in the middle of an expression"
        if reason:
            return Problem(reason, _line(source, line[0]))
        opens_block = line[-1].text == b":"
    if opens_block:
        return Problem("expected an indented block", source.rstrip().count(b"\n") + 1)
    return None


def _line(source: bytes, token: Token) -> int:
    return source.count(b"\n", 0, token.start) + 1
