"""Hides directives from the parser, which then sees the code of every branch of an `#if`.

Branches that cannot stand one after another, such as two heads for one body, are hidden too, all
but the first. No byte changes its offset, and what is hidden still counts as tokens.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

import tree_sitter

from analyzer.errors import SourceError
from analyzer.facts import Problem
from analyzer.languages.braces.parsing import tree_of
from analyzer.languages.language import Parsed
from analyzer.lowering import MAX_NESTING

_DIRECTIVE = rb"(?m)^[ \t]*(#[ \t]*(\w*))(%b)"
_REST_OF_LINE = rb"[^\n]*"
_REST_OF_CONTINUED_LINE = rb"(?:[^\\\n]+|\\\n?)*+"
_TOKEN = (
    rb"(?P<word>\#?[\w\x80-\xff]+)|\#\#|->|::|&&|\|\||\+\+|--|(?:<<|>>|[-+*/%&|^<>=!])=?|[^\s\\]"
)
_STATEMENT_ENDS = (b"", b";", b"{", b"}", b",", b":", b"]")
_NEVER = (b"0", b"false")


class Masked:
    """`text` is for the parser. `plain` also has its comments blanked and literals filled."""

    def __init__(
        self,
        source: bytes,
        literals: bytes,
        grammar: tree_sitter.Language,
        *,
        continued_lines: bool = True,
    ) -> None:
        """`literals` is a regular expression for the language's strings and characters."""
        self.source = source
        self.text = bytearray(source)
        self.grammar = grammar
        rest = _REST_OF_CONTINUED_LINE if continued_lines else _REST_OF_LINE
        self._prose = b"//" + rest + rb"|/\*(?s:.*?)(?:\*/|\Z)|" + literals
        self.plain = bytearray(re.sub(self._prose, _filler, source))
        self.has_conditions = False
        self.problem: Problem | None = None
        self._comments: list[tuple[int, int]] = []
        self._tokens: list[tuple[int, str | bytes]] = []
        self._seams: list[int] = []
        self._hide_directives(re.finditer(_DIRECTIVE % rest, bytes(self.plain)))

    def parse(self) -> Parsed:
        root = tree_of(self.grammar, bytes(self.text))
        comments, tokens, seams = tuple(self._comments), tuple(self._tokens), tuple(self._seams)
        return Parsed(self.source, root, self.problem, comments, tokens, seams)

    def hide(self, start: int, end: int) -> None:
        for found in re.compile(self._prose + b"|" + _TOKEN).finditer(self.text, start, end):
            text = bytes(found[0])
            if text.startswith((b"//", b"/*")):
                self._comments.append(found.span())
            elif text not in b")]}":
                is_name = found["word"] and not self._is_keyword(text.decode())
                is_operand = is_name or b'"' in text or b"'" in text
                self._tokens.append((found.start(), text if is_operand else text.decode()))
        self.text[start:end] = self.plain[start:end] = b" " * (end - start)

    def doubt(self, position: int, reason: str) -> None:
        """The first doubt makes the file `partial`."""
        self.problem = self.problem or Problem(reason, self._line(position))

    def _is_keyword(self, word: str) -> bool:
        return word[0] == "#" or bool(self.grammar.id_for_node_kind(word, False))

    def _line(self, position: int) -> int:
        return self.source.count(b"\n", 0, position) + 1

    def _hide_directives(self, directives: Iterator[re.Match[bytes]]) -> None:
        groups: list[list[re.Match[bytes]]] = []
        for found in directives:
            name = found[2]
            if name == b"include":
                self.plain[found.start() : found.end()] = b" " * len(found[0])
                continue
            self.hide(found.start(1), found.end())
            self._seams.append(found.start(1))
            if name.startswith(b"if"):
                self.has_conditions = True
                groups.append([found])
                if len(groups) > MAX_NESTING:
                    reason = f"#if nested more than {MAX_NESTING} deep; flatten it or exclude it"
                    raise SourceError(reason, self._line(found.start(1)))
            elif name.startswith((b"el", b"endif")) and groups:
                groups[-1].append(found)
                if name == b"endif":
                    self._choose(groups.pop())

    def _choose(self, group: list[re.Match[bytes]]) -> None:
        branches = list(self._live_branches(group))
        if len(branches) < 2:
            return
        before = self._last_sign(0, group[0].start())
        if before in _STATEMENT_ENDS and all(self._stands_alone(*each) for each in branches):
            return
        self.doubt(group[0].start(1), "this #if splits a statement, so one branch was followed")
        for branch in branches[1:]:
            self.hide(*branch)

    def _live_branches(self, group: list[re.Match[bytes]]) -> Iterator[tuple[int, int]]:
        """Those with code. `#if 0` makes a comment."""
        for opener, closer in pairwise(group):
            start, end = opener.end(), closer.start()
            if opener[2] in (b"if", b"elif") and opener[3].strip() in _NEVER:
                self._comments = [each for each in self._comments if not start <= each[0] < end]
                self._tokens = [each for each in self._tokens if not start <= each[0] < end]
                self._comments.append((start, end))
                self.text[start:end] = self.plain[start:end] = b" " * (end - start)
            elif self._last_sign(start, end):
                yield start, end

    def _stands_alone(self, start: int, end: int) -> bool:
        code = self.plain[start:end]
        is_balanced = code.count(b"{") == code.count(b"}") and code.count(b"(") == code.count(b")")
        return is_balanced and self._last_sign(start, end) in _STATEMENT_ENDS

    def _last_sign(self, start: int, end: int) -> bytes:
        while start < end:  # in pieces, so that a long file is not copied for each #if
            piece = max(start, end - 4096)
            if code := self.plain[piece:end].rstrip():
                return bytes(code[-1:])
            end = piece
        return b""


def _filler(found: re.Match[bytes]) -> bytes:
    return (b" " if found[0].startswith(b"/") else b'"') * len(found[0])
