"""JavaScript, with JSX."""

import tree_sitter
import tree_sitter_javascript
from tree_sitter import Node

from analyzer.flow.form import Steps
from analyzer.languages.braces import definitions, expressions, statements, switches
from analyzer.languages.braces.parsing import parser
from analyzer.languages.language import Language, Lower
from analyzer.lowering import Lowering, part

GRAMMAR = tree_sitter.Language(tree_sitter_javascript.language())
WEAK_SPOTS = rb"""^\s*[(\[`] | [@\#&\\] | \|> | :: | </ | /> | [^\x00-\x7f] | \bin(?:stanceof)?[\d_$]
    | \b(?: import\s+(?:defer|source) | export\s+\w+\s+from | with | assert | accessor | using | async
          | await | yield | of | get | set | static | do )\b"""
_LINKS = ("member_expression", "call_expression", "subscript_expression", "non_null_expression")
_BINDERS = {
    "variable_declarator": "name",
    "assignment_expression": "left",
    "pair": "key",
    "field_definition": "property",
    "public_field_definition": "name",
}
"""The kinds that give a value a name, and the field that holds it."""
_SIGNS = ("=", ":", "default")
_PATTERNS = ("object_pattern", "array_pattern", "computed_property_name")
_MAX_NAME = 100


def _function(lowering: Lowering, node: Node) -> Steps:
    listed = node.child_by_field_name("parameters") or node.child_by_field_name("parameter")
    parameters = definitions.parameters_of(lowering, listed)
    count = sum(not lowering.source.startswith(b"this:", each.start_byte) for each in parameters)
    owner, _, name = (_name(lowering, node) or "").rpartition(".")
    signature = "(set)" if node.children[0].type == "set" else ""
    if not owner and node.type != "method_definition":
        return definitions.define(lowering, node, name or None, count, signature)
    with lowering.scope(owner, has_members=True):
        return definitions.define(lowering, node, name, count, signature)


def _class(lowering: Lowering, node: Node) -> Steps:
    return lowering.class_(node, _name(lowering, node) or "<class>")


def _name(lowering: Lowering, node: Node) -> str | None:
    """Its own name, or else that of what it is assigned to; in an object, after the object's."""
    own = node.child_by_field_name("name")
    if node.type == "method_definition" and own is not None:
        return ".".join([*_bound_names(lowering, node.parent), _key(lowering, own)])
    bound = _bound_names(lowering, node) if own is None or "expression" in node.type else []
    if own is not None and not bound[1:]:
        return lowering.text(own)
    return ".".join(bound) or None


def _bound_names(lowering: Lowering, value: Node | None) -> list[str]:
    """`a` and `b` for the value in `const a = {b: value}`."""
    names: list[str] = []
    while value is not None and lowering.tokens.operator_before(value.start_byte) in _SIGNS:
        binder = value.parent
        if binder is not None and binder.type == "export_statement":
            return ["default", *names]
        target = binder and binder.child_by_field_name(_BINDERS.get(binder.type, "none"))
        if binder is None or target is None or target.type in _PATTERNS or target == value:
            break
        lowering.leads.setdefault(value.start_byte, binder.start_byte)
        names[:0] = _key(lowering, target).removeprefix("this.").split(".")
        value = binder.parent if binder.type == "pair" else None
    return [name for name in names if name != "prototype"]


def _key(lowering: Lowering, node: Node) -> str:
    return definitions.squeezed(lowering, node).strip("'\"")[:_MAX_NAME]


def _switch(lowering: Lowering, node: Node) -> Steps:
    clauses = switches.clauses_of(part(node, "body"), "switch_case", "switch_default")
    subject, step = switches.switch(lowering, node, clauses, falls_through=lambda _: True)
    return [*subject, step]


def _chain(lowering: Lowering, node: Node) -> Steps | None:
    if not lowering.holds(node, b"?."):
        _note_loading(lowering, node)
        return None
    first, signs = node, []
    while first.type in _LINKS:
        _note_loading(lowering, first)
        first = first.children[0]
        after = lowering.tokens.next_start(first.end_byte)
        if lowering.source.startswith(b"?.", after):
            signs.append(after)
    return expressions.optional_chain(lowering, node, first, signs)


def _note_loading(lowering: Lowering, link: Node) -> None:
    """`require("a")` and `import("a")`."""
    if lowering.source.startswith((b"require(", b"import("), link.start_byte):
        callee, arguments = link.children[0], link.children[-1]
        if not callee.named_child_count and arguments.type == "arguments":
            _add_import(lowering, link, next(iter(lowering.parts(arguments)), None))


def _import(lowering: Lowering, node: Node) -> None:
    _add_import(lowering, node, node.child_by_field_name("source"))


def _add_import(lowering: Lowering, node: Node, source: Node | None) -> None:
    if source is not None and source.type == "string":
        lowering.add_import(node, lowering.text(source)[1:-1])


_FUNCTIONS = (
    *("function_declaration", "function_expression", "arrow_function", "method_definition"),
    *("generator_function_declaration", "generator_function"),
)
LOWER: dict[str, Lower] = {
    **dict.fromkeys(_FUNCTIONS, _function),
    **dict.fromkeys(("class_declaration", "class", "abstract_class_declaration"), _class),
    **dict.fromkeys(_LINKS, _chain),
    **dict.fromkeys(("import_statement", "export_statement", "import_require_clause"), _import),
    "decorator": definitions.leads_next,
    "if_statement": statements.if_,
    "while_statement": statements.while_,
    "do_statement": statements.do_while,
    "for_statement": statements.for_,
    "for_in_statement": statements.for_each("right"),
    "switch_statement": _switch,
    "try_statement": statements.try_,
    "return_statement": statements.leave("return"),
    "throw_statement": statements.leave("raise"),
    "break_statement": statements.jump("break"),
    "continue_statement": statements.jump("continue"),
    "labeled_statement": statements.loop_label,
    "binary_expression": expressions.binary,
    "augmented_assignment_expression": expressions.binary,
    "unary_expression": expressions.negation,
    "ternary_expression": expressions.conditional,
}

LANGUAGE = Language(
    name="javascript",
    grammar=GRAMMAR,
    parse=parser(GRAMMAR, WEAK_SPOTS),
    lower=LOWER,
    operands=("identifier", "string", "regex", "predefined_type"),
    calls_itself=definitions.call_through(("this.",)),
    templates=("template_string", "template_literal_type"),
    operators=("optional_chain",),
    ignored=("`", "${", "string_fragment", "escape_sequence"),
    comments=("comment", "html_comment", "hash_bang_line"),
)
