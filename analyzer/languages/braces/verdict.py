"""Is a file that its grammar cannot read invalid, or does the grammar lag behind the language?

No compiler is at hand to ask. A grammar whose gaps are all known is believed, unless the file
shows one of them. Else it takes a fault that no version of these languages allows.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from tree_sitter import Node

from analyzer.errors import SourceError
from analyzer.facts import Problem
from analyzer.languages.language import Parsed
from analyzer.syntax_errors import first_error_line

_CONFLICT = re.compile(rb"^<{7} .*\n(?s:.*?)^={7}\n", re.M)
_OPENERS = {")": "(", "]": "[", "}": "{"}
_INFIXES = ("=", "==", "!=", "===", "!==", "<=", "+=", "-=", "*=", "/=", "%=", "%", "??", "=>")
_WANTS_OPERAND = {*_INFIXES, "&&", "||", "/", "^", ".", "-"}
_NO_OPERAND = {*_INFIXES, ";", ",", ")", "]", "}", ">="}
_NEVER_ADJACENT = {
    *(("(", ","), (",", ","), (",", ";"), ("{", ","), (";", ","), (";", "="), ("{", "=")),
    *(("(", "="), (",", "="), ("+", ";"), ("+", ")"), (":", ";"), (":", ")"), (":", "=")),
    *((keyword, sign) for keyword in ("if", "else", "while", "let", "fn") for sign in "=;"),
    *(("if", "{"), ("while", "{"), ("class", "("), ("fn", "{"), ("const", "=")),
}
_LITERAL = re.compile(r"number|(integer|float|real|string|character|char)_literal|string")


def verdict(parsed: Parsed, gaps: bytes | None, may_be_invalid: bool) -> Problem:
    """Why the file is `partial`; or a `SourceError`."""
    line = first_error_line(parsed)
    if conflict := _CONFLICT.search(parsed.source):
        raise SourceError("syntax error: a merge conflict", _line(parsed, conflict.start()))
    if may_be_invalid:
        if fault := next(_faults(parsed), None):
            raise SourceError(f"syntax error: {fault[0]}", _line(parsed, fault[1].start_byte))
        if gaps is not None and not re.search(gaps, parsed.source):
            raise SourceError("syntax error: invalid syntax", line)
    return Problem("the grammar cannot read a construct here; figures near it may be off", line)


def _faults(parsed: Parsed) -> Iterator[tuple[str, Node]]:
    tokens = list(_tokens(parsed.root))
    written = [token for token, _ in tokens if not token.is_missing]
    yield from _bracket_faults(parsed, written)
    doubtful = {token for token, is_doubtful in tokens if is_doubtful}
    for first, second in pairwise(written):
        if first in doubtful or second in doubtful:
            pair = first.type, second.type
            if (
                pair in _NEVER_ADJACENT
                or (pair[0] in _WANTS_OPERAND and pair[1] in _NO_OPERAND)
                or all(map(_LITERAL.fullmatch, pair))
            ):
                yield f"`{_text(parsed, second)}` cannot follow `{_text(parsed, first)}`", first
    for token, _ in tokens:
        if token.is_missing and token.type == ";" and _ends_statement(parsed, token):
            yield "expected `;`", token


def _bracket_faults(parsed: Parsed, tokens: list[Node]) -> Iterator[tuple[str, Node]]:
    opened: list[tuple[str, Node]] = []
    for token in tokens:
        if token.type in "\"'`" and token.type:
            yield "a string is never closed", token
        for sign in "" if token.is_named else token.type:
            if sign in "([{":
                opened.append((sign, token))
            elif sign in _OPENERS and not opened:
                yield f"`{sign}` closes nothing", token
            elif sign in _OPENERS and (last := opened.pop())[0] != _OPENERS[sign]:
                yield f"`{last[0]}` is closed by `{sign}`", last[1]
    for sign, token in opened[-1:]:
        yield f"`{sign}` is never closed", token


def _tokens(root: Node) -> Iterator[tuple[Node, bool]]:
    """Each token, a whole string being one, and whether it stands right next to an error."""
    waiting = [(root, False)]
    while waiting:
        node, is_doubtful = waiting.pop()
        if "comment" in node.type:
            continue
        is_whole = node.type.endswith(
            ("string", "_literal", "string_expression", "lifetime", "label", "literal_type")
        )
        children = node.children
        if children and not (is_whole and not node.has_error and children[0].type != "func"):
            near = node.is_error or any(child.is_error or child.is_missing for child in children)
            waiting += [(child, near) for child in reversed(children)]
        else:
            yield node, is_doubtful


def _ends_statement(parsed: Parsed, gap: Node) -> bool:
    return re.compile(rb"[ \t]*(?:\n|\}|//|\Z)").match(parsed.source, gap.start_byte) is not None


def _text(parsed: Parsed, token: Node) -> str:
    return parsed.source[token.start_byte : token.end_byte].decode(errors="replace")[:20]


def _line(parsed: Parsed, position: int) -> int:
    return parsed.source.count(b"\n", 0, position) + 1
