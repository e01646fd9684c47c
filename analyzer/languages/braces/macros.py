"""Hides the macros of C and C++ that stand where no grammar expects a name.

Nothing is expanded. A macro is known by its capitals and its place.
"""

import re

from analyzer.languages.braces.preprocessor import Masked

_WORDS = {
    b"MACRO": rb"\b(?:_*[A-Z][A-Z0-9_]{2,}+|__[a-z_]++)\b",
    b"ARGUMENTS": rb"\((?:[^()]++|\((?:[^()]++|\([^()]*+\))*+\))*+\)",
    b"VERB": rb"(?:if|while|for|switch|return|co_return|else|do|case|goto|throw|new|delete|sizeof"
    rb"|and|or|not|operator)\b",
    b"SPECIFIER": rb"(?:static|inline|extern|const|constexpr|volatile|virtual|explicit|friend"
    rb"|typedef|struct|union|enum|class|typename)\b",
    b"TYPE": rb"\w++(?:<[^;(){}]{0,200}>)?(?:::\w++)*+(?:<[^;(){}]{0,200}>)?",
}


def _pattern(text: bytes) -> re.Pattern[bytes]:
    return re.compile(re.sub(b"|".join(_WORDS), lambda word: _WORDS[word[0]], text), re.X | re.M)


# The grammar reads `class EXPORT Name {}` without an error, as a function.
IN_CLASS_HEAD = _pattern(
    rb"(?:class|struct) \s+ (MACRO (?:ARGUMENTS)?) \s+ (?!final\b) \w+ \s* (?:final\b|:[^:]|[{<])"
)
_ELSEWHERE = [
    _pattern(text)
    for text in (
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
]


def hide(masked: Masked, pattern: re.Pattern[bytes]) -> bool:
    """Hide what the pattern's groups match."""
    groups = range(1, pattern.groups + 1)
    spans = [found.span(group) for found in pattern.finditer(masked.plain) for group in groups]
    for start, end in spans:
        masked.doubt(start, "macros are not expanded; figures near this one may be off")
        masked.hide(start, end)
    return bool(spans)


def hide_all(masked: Masked) -> bool:
    """Whether there were any. Each pattern sees what those before it left."""
    return sum(hide(masked, pattern) for pattern in _ELSEWHERE) > 0
