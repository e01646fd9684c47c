"""A quick look for the invalid layouts that tree-sitter reads over, and so misreads.

It takes a fraction of the time of the interpreter's parser, which then judges what looks odd.
"""

import re

_STRING_OR_COMMENT = re.compile(
    rb"""\#[^\n]*
    | "(?: "" [^"\\]* (?: (?: \\. | "(?!"") ) [^"\\]* )* "" | [^"\\\n]* (?: \\. [^"\\\n]* )* ) (")
    | '(?: '' [^'\\]* (?: (?: \\. | '(?!'') ) [^'\\]* )* '' | [^'\\\n]* (?: \\. [^'\\\n]* )* ) (')
    | "(?<=(")) | '(?<=(')) | \\["'\\]
    """,
    re.VERBOSE | re.DOTALL,
)
_ROUND_BRACKETS = bytes.maketrans(b"[{]}", b"(())")
_INNERMOST_BRACKETS = re.compile(rb"\([^()]*\)")
_USUAL_DEPTH = 30
_UNFINISHED = tuple(
    [bytes([sign]) for sign in b"=+-*/%&|^<>~.@"]
    + [b" " + word for word in b"and or not in is if else as from import for lambda await".split()]
)
_NEED_MORE = frozenset(b"import from assert del global nonlocal await not lambda".split())
_HEADS = frozenset(b"if elif else for while def class try except finally with async".split())


def looks_well_formed(source: bytes) -> bool:
    """Whether blocks are indented as their colons demand, and no line stops midway."""
    skeleton = _skeleton(source)
    return skeleton is not None and _lines_fit(skeleton)


def _skeleton(source: bytes) -> bytes | None:
    """Logical lines without comments or what quotes and brackets hold; None if those look odd."""
    pieces = _STRING_OR_COMMENT.split(source)
    if any(pieces[3::5]) or any(pieces[4::5]):  # the groups of a quote that is never closed
        return None
    skeleton = b"".join(filter(None, pieces)).translate(_ROUND_BRACKETS)
    for _ in range(_USUAL_DEPTH):
        if b"(" not in skeleton:
            break
        skeleton, pairs = _INNERMOST_BRACKETS.subn(b"0", skeleton)
        if not pairs:
            return None
    else:
        return None
    return skeleton.replace(b"\\\n", b" ").replace(b"...", b"0").replace(b"import *", b"import 0")


def _lines_fit(skeleton: bytes) -> bool:
    margins = [b""]
    opens_block = False
    for line in filter(None, map(bytes.rstrip, skeleton.split(b"\n"))):
        code = line.lstrip(b" \t")
        margin = line[: -len(code)]
        if opens_block:
            if margin == margins[-1] or not margin.startswith(margins[-1]):
                return False
            margins.append(margin)
        elif margin != margins[-1]:
            if margin not in margins:
                return False
            del margins[margins.index(margin) + 1 :]
        opens_block = code.endswith(b":")
        if not opens_block and _stops_midway(code):
            return False
    return not opens_block


def _stops_midway(code: bytes) -> bool:
    first, _, rest = code.partition(b" ")
    if first in _HEADS and b":" not in rest:
        return True
    if first in _NEED_MORE and (not rest or rest.endswith(b",")):
        return True
    if first == b"from" and b" import" not in rest:
        return True
    return code.endswith(_UNFINISHED)
