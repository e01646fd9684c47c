"""Whether a mention in Python code reads or changes something at module level."""

from tree_sitter import Node

from analyzer.classic.facts import GlobalUse
from analyzer.classic.python_names import Mention, Scope, text

# The methods by which the built-in containers change.
_CHANGING = {
    *("add", "append", "appendleft", "extend", "insert", "setdefault", "update", "sort", "reverse"),
    *("clear", "discard", "pop", "popitem", "popleft", "remove"),
}
_TARGET_LISTS = ("pattern_list", "tuple_pattern", "list_pattern", "expression_list")
_ASSIGNMENTS = ("assignment", "augmented_assignment", "for_statement")


def global_use(mention: Mention, owner: Scope) -> GlobalUse | None:
    """None unless the name is imported, or is a variable of the module."""
    imported = owner.imports.get(mention.name)
    if imported is None and (owner.kind != "module" or mention.name not in owner.variables):
        return None
    module, names = imported or ("", (mention.name,))
    if mention.action != "use":
        return GlobalUse(module, names, written=imported is None)
    node, indexed = mention.node, False
    while (parent := node.parent) and parent.type in ("attribute", "subscript"):
        if parent.child(0) != node:
            break
        node = parent
        indexed |= node.type == "subscript"
        attribute = text(node.children[-1])
        if attribute in _CHANGING and node.parent and node.parent.type == "call":
            return GlobalUse(module, names, written=True)
        if imported and not indexed:
            names += (attribute,)
    return GlobalUse(module, names, written=node != mention.node and _is_target(node))


def _is_target(node: Node) -> bool:
    while node.parent and node.parent.type in _TARGET_LISTS:
        node = node.parent
    statement = node.parent
    if statement is None or statement.type == "delete_statement":
        return statement is not None
    return statement.type in _ASSIGNMENTS and statement.child_by_field_name("left") == node
