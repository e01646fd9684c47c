"""Masks the valid Python that tree-sitter's grammar cannot read. No byte changes its offset."""

import keyword
from collections.abc import Iterator

from analyzer.languages.python.layout import Token, logical_lines, scan

_GENERIC_HEADS = (b"def", b"class", b"type")
# The grammar's `exec` takes no expression, but `del` does; the others were once plain names.
_STAND_INS = {b"exec": b"del ", b"async": b"asyn_", b"True": b"Tru_", b"False": b"Fals_"}


def repair(
    source: bytes,
) -> tuple[bytes, tuple[tuple[int, int], ...], tuple[tuple[int, str | bytes], ...]]:
    """The masked source, and the comments and tokens that are no longer in it."""
    masked = bytearray(source)
    comments = []
    tokens: list[tuple[int, str | bytes]] = []

    def blank(token: Token) -> None:
        masked[token.start : token.start + len(token.text)] = b" " * len(token.text)

    # A line in brackets that is indented less than its block would end the block.
    for token in scan(source):
        if token.depth and token.kind in ("comment", "newline", "continuation"):
            blank(token)
            if token.kind == "comment":
                comments.append((token.start, token.start + len(token.text)))
    for line in logical_lines(source):
        for lazy, verb in _lazy_imports(line):
            blank(lazy)
            blank(verb)
            masked[lazy.start : lazy.start + len(verb.text)] = verb.text  # keeps the indentation
            tokens.append((lazy.start, "lazy"))
        for token in python_2_words(line):
            masked[token.start : token.start + len(token.text)] = _STAND_INS[token.text]
        for token in _type_defaults(line):
            blank(token)
            if token.kind != "close":
                tokens.append((token.start, _as_counted(token)))
    return bytes(masked), tuple(comments), tuple(tokens)


def python_2_words(line: list[Token]) -> Iterator[Token]:
    """Each `exec` that is a statement, and each later keyword that is a name."""
    for token, following in _statement_starts(line):
        if token.text == b"exec" and _is_operand(following):
            yield token
    for token, following in zip(line, [*line[1:], line[-1]], strict=True):
        if token.text == b"async" and following.text not in (b"def", b"for", b"with"):
            yield token
        elif token.text == b"." and following.text in (b"True", b"False"):
            yield following


def _statement_starts(line: list[Token]) -> Iterator[tuple[Token, Token]]:
    """The first two tokens of each statement."""
    for index, token in enumerate(line[:-1]):
        if not token.depth and (index == 0 or line[index - 1].text in (b";", b":")):
            yield token, line[index + 1]


def _lazy_imports(line: list[Token]) -> Iterator[tuple[Token, Token]]:
    for token, following in _statement_starts(line):
        if token.text == b"lazy" and following.text in (b"import", b"from"):
            yield token, following


def _type_defaults(line: list[Token]) -> Iterator[Token]:
    """The tokens of `= int` in `class Box[T = int]`."""
    in_parameters = in_default = False
    for index, token in enumerate(line):
        if not token.depth:
            named = index >= 2 and line[index - 1].kind == "word"
            in_parameters = named and token.text == b"[" and line[index - 2].text in _GENERIC_HEADS
            in_default = False
        elif in_parameters and token.depth == 1 and token.text in (b"=", b","):
            in_default = token.text == b"="
        if in_default:
            yield token


def _as_counted(token: Token) -> str | bytes:
    """Operands are counted as bytes, and operators as text."""
    return token.text if _is_operand(token) else token.text.decode()


def _is_operand(token: Token) -> bool:
    if token.kind != "word":
        return token.kind == "literal"
    word = token.text.decode()
    return word in ("True", "False", "None") or not keyword.iskeyword(word)
