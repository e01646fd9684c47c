"""Hides the macros of C and C++ that stand where no grammar expects a name.

Nothing is expanded. A macro is known by its capitals and its place.
"""

import re
from functools import cache

from tree_sitter import Node

from analyzer.languages.braces.preprocessor import Masked
from analyzer.syntax_errors import errors_in

_WORDS = {
    b"MACRO": rb"\b(?:_*[A-Z][A-Z0-9_]{2,}+|__[a-z_]++)\b",
    b"ARGUMENTS": rb"\((?:[^()]++|\((?:[^()]++|\([^()]*+\))*+\))*+\)",
    b"VERB": rb"(?:if|while|for|switch|return|co_return|else|do|case|goto|throw|new|delete|sizeof"
    rb"|and|or|not|operator)\b",
    b"SPECIFIER": rb"(?:static|inline|extern|const|constexpr|volatile|virtual|explicit|friend"
    rb"|typedef|struct|union|enum|class|typename)\b",
    b"TYPE": rb"\w++(?:<[^;(){}]{0,200}>)?(?:::\w++)*+(?:<[^;(){}]{0,200}>)?",
}
_REACH = 400
"""How many bytes from an error its cause may be."""

_IN_CLASS_HEAD = (
    rb"(?:class|struct) \s+ (MACRO (?:ARGUMENTS)?) \s+ (?!final\b) \w+ \s* (?:final\b|:[^:]|[{<])"
)
_ELSEWHERE = (
    # EXPORT(int f(void)) {
    rb"^(MACRO \() (?:\w++[\s*&]++)++ \w++ ARGUMENTS (\)) \s* [{;]",
    # void f() REQUIRES(lock) {
    rb"""\b(?!VERB) [A-Z_]*+[a-z]\w*+ \s* ARGUMENTS (?:\s*(?:const|noexcept|override|final)\b)*
            \s* ((?:MACRO (?:\s*ARGUMENTS)? \s*)++) (?=[{;:=]|override|const)""",
    # int count GUARDED_BY(lock);
    rb"[\w>*&] [ *&] (?!VERB|SPECIFIER) [a-z]\w*+ (?:\[[^]\n]*+\])?"
    rb"\s+ (MACRO ARGUMENTS) (?=\s*[;=])",
    # EXPORT int f(), and BEGIN_NAMESPACE on a line of its own
    rb"""(MACRO (?:ARGUMENTS)?) (?= \s++ (?:const\s+)?+ (?!VERB) TYPE [\s*&]++ [\w~]
            | \s++ (?:template|namespace|public|private|protected|extern)\b )""",
    rb"""(?:[;{}]|\A) \s* ((?:^[ \t]* MACRO (?:ARGUMENTS)? [ \t]*\n\s*?)+)
            (?=\s*(?:\}|\Z|VERB|[a-z]\w*\s*(?:[.=]|->)))""",
    # CONSTEXPR Name(int a) : a(a) {
    rb"(MACRO) \s++ \w++ ARGUMENTS \s* (?:noexcept\s*)? : \s* \w++ [({<]",
    rb"explicit \s++ (MACRO) \s++ \w",
    rb"if \s++ (MACRO) \s* \(",
    # int WINAPI f(), and (CALLBACK *f)(
    rb"\b(?!VERB|SPECIFIER) [a-z]\w*+ [\s*&]++ (MACRO) \s++ (?!VERB) [\w:]++ \s* \(",
    rb"\( \s* (MACRO) \s* \* \s* \w*+ \s* \) \s* \(",
    # "%" PRIu64
    rb'" \s* (PRI\w+)',
    # container_of(item, struct list, link)
    rb"[(,] \s* (struct|union|enum) \s+ \w++ \s* (?=,\s*[\w.]++\s*\))",
    # TEST_CASE("a name") {
    rb"""^MACRO \s* \( (\s*"[^()]*+) \) \s* \{""",
)


def hide_in_class_heads(masked: Masked) -> None:
    """The grammar reads `class EXPORT Name {}` without an error, as a function."""
    _hide(masked, _IN_CLASS_HEAD, 0, len(masked.plain))


def hide_near_errors(masked: Masked, root: Node) -> bool:
    """Whether there were any. Each pattern sees what those before it left."""
    stretches: list[tuple[int, int]] = []
    for error in errors_in(root):
        start, end = max(error.start_byte - _REACH, 0), error.end_byte + _REACH
        if stretches and start <= stretches[-1][1]:
            start = stretches.pop()[0]
        stretches.append((start, end))
    return sum(_hide(masked, each, *span) for each in _ELSEWHERE for span in stretches) > 0


def _hide(masked: Masked, text: bytes, start: int, end: int) -> bool:
    """Hide what the pattern's groups match."""
    pattern = _compiled(text)
    groups = range(1, pattern.groups + 1)
    spans = [found.span(n) for found in pattern.finditer(masked.plain, start, end) for n in groups]
    for span in spans:
        masked.doubt(span[0], "macros are not expanded; figures near this one may be off")
        masked.hide(*span)
    return bool(spans)


@cache
def _compiled(text: bytes) -> re.Pattern[bytes]:
    return re.compile(re.sub(b"|".join(_WORDS), lambda word: _WORDS[word[0]], text), re.X | re.M)
