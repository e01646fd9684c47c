"""Expressions that branch: short circuits, `a ? b : c`, and chains that `?.` or `?` cut short."""

from collections.abc import Sequence
from typing import Literal

from tree_sitter import Node

from analyzer.flow import form
from analyzer.flow.form import Step, Steps, Test
from analyzer.lowering import Lowering, part

_SHORT_CIRCUITS: dict[str, Literal["and", "or", "coalesce"]] = {
    **dict.fromkeys(("&&", "&&=", "and"), "and"),
    **dict.fromkeys(("||", "||=", "or"), "or"),
    **dict.fromkeys(("??", "??="), "coalesce"),
}


def binary(lowering: Lowering, node: Node) -> Steps | None:
    """Also for assignments, as `a ??= b` is a short circuit."""
    operator = _SHORT_CIRCUITS.get(part(node, "operator").type)
    return lowering.logical(node, operator) if operator else None


def negation(lowering: Lowering, node: Node) -> Steps | None:
    if not lowering.source.startswith((b"!", b"not"), node.start_byte):
        return None
    operand = lowering.unbracketed(node.children[-1])
    if operand.type != "binary_expression" or part(operand, "operator").type not in _SHORT_CIRCUITS:
        return None
    return [form.Negation(node.start_byte, lowering.of(operand))]


def conditional(lowering: Lowering, node: Node) -> Steps:
    arms, kind, else_at = [], node.kind_id, node.start_byte
    while node.kind_id == kind:
        condition = part(node, "condition")
        sign = lowering.tokens.next_start(condition.end_byte)
        test = lowering.test(sign, "conditional", condition)
        arms.append((test, lowering.of(node.child_by_field_name("consequence"))))
        node = part(node, "alternative")
        else_at = node.start_byte
    return [form.If(arms, lowering.of(node), else_at, expression=True)]


def optional_chain(lowering: Lowering, node: Node, first: Node, signs: Sequence[int]) -> Steps:
    """Nothing before a `?.` skips all the rest of the chain."""
    return [form.Labelled("?.", cut(lowering, node, first, signs, "?."))]


def cut(
    lowering: Lowering, node: Node, first: Node, signs: Sequence[int], sign: Literal["?.", "?"]
) -> Steps:
    """A chain that begins with `first` and may end at each of the signs.

    It is lowered in stretches, since its links nest to the left as deep as it is long.
    """
    steps: list[Step] = lowering.of(first)
    start = first.end_byte
    for at in sorted(signs):
        way_out = form.Jump(at, "return") if sign == "?" else form.Jump(at, "leave", sign)
        steps += *lowering.between(start, at), form.Check(Test(at, sign, ()), [way_out])
        start = at + 1
    return steps + lowering.between(start, node.end_byte)
