"""Functions, classes and namespaces, and the names that they get."""

import re
from collections.abc import Callable, Collection, Sequence

from tree_sitter import Node

from analyzer.flow.form import Steps
from analyzer.languages.braces.statements import without_spans
from analyzer.lowering import Lowering, part

_ANNOTATIONS = ("annotation", "marker_annotation", "attribute_list", "decorator")
_NOT_PARAMETERS = ("receiver_parameter", "attribute_item", "attribute_list")
_CALLS = ("call_expression", "method_invocation", "invocation_expression")
_TYPE_ARGUMENTS = re.compile(r"<[^<>]*>")


def define(
    lowering: Lowering, node: Node, name: str | None, parameters: int, signature: str = ""
) -> Steps:
    """A unit begins after its annotations, which belong to the code around it."""
    if lowering.source[node.start_byte] not in b"@[":
        return lowering.function(node, name, parameters, signature=signature)
    start = _after_annotations(node)
    outside = without_spans(lowering.between(node.start_byte, start))
    return [*outside, *lowering.function(node, name, parameters, start=start, signature=signature)]


def _after_annotations(node: Node) -> int:
    for child in node.children:
        for each in child.children if child.type == "modifiers" else [child]:
            if each.type not in _ANNOTATIONS and not each.is_extra:
                return each.start_byte
    return node.start_byte


def method(lowering: Lowering, node: Node, name: str | None = None) -> Steps | None:
    """A function with a `name` and `parameters`; a declaration without a body is no unit."""
    if node.child_by_field_name("body") is None:
        return None
    listed = parameters_of(lowering, node.child_by_field_name("parameters"))
    name = name or lowering.text(part(node, "name"))
    return define(lowering, node, name, len(listed), signature_of(lowering, listed))


def closure(lowering: Lowering, node: Node) -> Steps:
    listed = parameters_of(lowering, node.child_by_field_name("parameters"))
    return define(lowering, node, None, len(listed))


def parameters_of(lowering: Lowering, listed: Node | None) -> list[Node]:
    """The `x` of `x => 1` is its own list."""
    if listed is None or not listed.child_count:
        return [listed] if listed else []
    # C#'s `params int[] rest` is no node of its own: its type and its name stand in the list.
    spread = listed.child_by_field_name("name")
    parts = lowering.parts(listed)
    return [each for each in parts if each.type not in _NOT_PARAMETERS and each != spread]


def signature_of(lowering: Lowering, parameters: Sequence[Node]) -> str:
    """What tells overloads apart: the types, which outlast a renamed parameter."""
    types = (each.child_by_field_name("type") or each for each in parameters)
    return f"({', '.join(squeezed(lowering, each) for each in types)})"


def squeezed(lowering: Lowering, node: Node) -> str:
    return " ".join(lowering.text(node).split())


def dotted(lowering: Lowering, name: Node) -> str:
    """`a::B<T>` as `a.B`."""
    text, found = lowering.text(name), 1
    while found:
        text, found = _TYPE_ARGUMENTS.subn("", text)
    return "".join(text.split()).replace("::", ".").lstrip(".")


def class_(lowering: Lowering, node: Node) -> Steps:
    return lowering.class_(node, dotted(lowering, part(node, "name")))


def namespace(lowering: Lowering, node: Node) -> Steps:
    with lowering.scope(dotted(lowering, part(node, "name"))):
        return lowering.of(node)


def leads_next(lowering: Lowering, node: Node) -> None:
    """An attribute or template head that stands before its function, not inside it."""
    start = node.start_byte
    lowering.leads[lowering.tokens.next_start(node.end_byte)] = lowering.leads.get(start, start)


def call_through(receivers: Collection[str]) -> Callable[[Lowering, Node, bool], bool]:
    """Judges recursion: a function calls itself by its bare name, a method after a receiver."""

    def calls_itself(lowering: Lowering, name: Node, is_method: bool) -> bool:
        return receiver_of(lowering, name) in (receivers if is_method else ("",))

    return calls_itself


def receiver_of(lowering: Lowering, name: Node) -> str | None:
    """What stands before a called name, such as `this.`; None if the name is not called."""
    if not lowering.source.startswith(b"(", name.end_byte):
        return None
    call = name.parent
    if call is not None and call.type not in _CALLS:
        call = call.parent
    if call is None or call.type not in _CALLS:
        return None
    return lowering.source[call.start_byte : name.start_byte].decode(errors="replace")
