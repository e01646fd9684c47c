"""`switch`, `match` and `select`: a subject, then clauses of a pattern, a sign and a body."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from tree_sitter import Node

from analyzer.flow import form
from analyzer.flow.form import Steps, Test
from analyzer.lowering import IncompleteNodeError, Lowering

_SIGNS = (":", "->", "=>")
_WRAPPERS = ("switch_label", "match_pattern")
_GUARDS = ("guard", "when_clause")

Judge = Callable[[Lowering, Sequence[Node]], bool]


def says_default(lowering: Lowering, pattern: Sequence[Node]) -> bool:
    return any(each.child_count == 0 and lowering.text(each) == "default" for each in pattern)


def switch(
    lowering: Lowering,
    node: Node,
    clauses: Sequence[Node],
    *,
    construct: str = "switch",
    always_matches: Judge = says_default,
    falls_through: Callable[[Node], bool] = lambda _: False,
    breakable: bool = True,
    exhaustive: bool = False,
) -> tuple[Steps, form.Switch]:
    """The subject's steps, and the choice. In an exhaustive one the last clause takes the rest."""
    starts = [*(clause.start_byte for clause in clauses), node.end_byte]
    subject = lowering.between(node.start_byte, starts[0])
    cases = []
    for clause, (at, end) in zip(clauses, pairwise(starts), strict=True):
        pattern, condition, sign = head(lowering, clause)
        test = Test(at, "case", lowering.between(at, pattern[-1].end_byte))
        guard = condition and lowering.test(condition.start_byte, "guard", condition)
        can_fail = not (always_matches(lowering, pattern) or (exhaustive and end == starts[-1]))
        body = lowering.between(sign.start_byte, end)
        cases.append(form.Case(test, can_fail, body, guard, falls_through(clause)))
    return subject, form.Switch(node.start_byte, construct, cases, breakable)


def head(lowering: Lowering, clause: Node) -> tuple[list[Node], Node | None, Node]:
    """A clause's pattern with its keyword, its guard's condition, and the sign that ends them."""
    pattern: list[Node] = []
    for child in clause.children:
        if child.type in _SIGNS and pattern:
            break
        if not child.is_extra:
            pattern += child.children if child.type in _WRAPPERS else [child]
    else:
        raise IncompleteNodeError
    if pattern[-1].type in _GUARDS:
        return pattern[:-1], lowering.parts(pattern[-1])[-1], child
    if len(pattern) > 2 and pattern[-2].type == "if":
        return pattern[:-2], pattern[-1], child
    return pattern, None, child


def clauses_of(body: Node, *kinds: str) -> list[Node]:
    return [child for child in body.named_children if child.type in kinds]
