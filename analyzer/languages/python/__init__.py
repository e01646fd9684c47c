"""Python 2 and 3."""

import keyword

from tree_sitter import Node

from analyzer.languages.language import Language
from analyzer.languages.python.flow import LOWER
from analyzer.languages.python.parsing import GRAMMAR, parse, parse_strictly
from analyzer.lowering import Lowering

RESERVED = frozenset(word.encode() for word in keyword.kwlist if word.islower())
_STRING_OPENERS = frozenset(b"\"'(rRuUbB")


def _is_bare_string(statement: Node, source: bytes) -> bool:
    """Any string that stands alone is documentation, unless it runs code as an f-string does."""
    if source[statement.start_byte] not in _STRING_OPENERS or statement.child_count != 1:
        return False
    waiting = statement.children
    while waiting:
        node = waiting.pop()
        if node.type in ("concatenated_string", "parenthesized_expression"):
            waiting += [child for child in node.named_children if not child.is_extra]
        elif node.type != "string" or any(c.type == "interpolation" for c in node.children):
            return False
    return True


def _calls_itself(lowering: Lowering, name: Node, is_method: bool) -> bool:
    callee = name.parent if is_method else name
    call = callee and callee.parent
    if callee is None or call is None or call.type != "call" or call.child(0) != callee:
        return False
    receiver = callee.child_by_field_name("object")
    return not is_method or (receiver is not None and lowering.text(receiver) in ("self", "cls"))


LANGUAGE = Language(
    name="python",
    grammar=GRAMMAR,
    parse=parse,
    parse_strictly=parse_strictly,
    reserved=RESERVED,
    lower=LOWER,
    operands=("identifier", "integer", "float", "_", "__future__"),
    calls_itself=_calls_itself,
    templates=("string",),
    ignored=(
        "string_start",
        "string_content",
        "string_end",
        "line_continuation",
        "type_conversion",
    ),
    documentation={"expression_statement": _is_bare_string},
)
