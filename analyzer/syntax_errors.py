"""Where tree-sitter lost its way."""

from analyzer.languages.language import Parsed


def first_error_line(parsed: Parsed) -> int | None:
    node = parsed.root
    if not node.has_error:
        return None
    while inner := next((child for child in node.children if child.has_error), None):
        node = inner
    return parsed.source.count(b"\n", 0, node.start_byte) + 1
