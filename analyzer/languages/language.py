"""What defines a language: a table of its grammar's node kinds, and its few special cases."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import tree_sitter
from tree_sitter import Node

from analyzer.facts import Problem
from analyzer.flow.conditional_code import Condition
from analyzer.flow.form import Steps

if TYPE_CHECKING:
    from analyzer.lowering import Lowering

Lower = Callable[["Lowering", Node], Steps | None]
"""Lowers one node. None means that it is ordinary code, to be searched for what it holds."""


class Parsed(NamedTuple):
    """A syntax tree whose byte offsets are those of `source`: UTF-8, lines ending in `\\n`.

    A language may mask what its grammar cannot read before parsing, so text and line numbers come
    from `source`, never from the nodes. What was masked is in `comments` and `tokens`.
    """

    source: bytes
    root: Node
    problem: Problem | None = None
    comments: tuple[tuple[int, int], ...] = ()
    tokens: tuple[tuple[int, str | bytes], ...] = ()
    """(position, text): an operator as str, an operand as bytes."""
    seams: tuple[int, ...] = ()
    """The positions of a preprocessor's directives."""
    conditions: tuple[Condition, ...] = ()
    """Those of them that choose between branches which are all in the tree."""
    dialect: "Language | None" = None
    """The language that the file turned out to be in, if not the one that its ending names."""


@dataclass(frozen=True, eq=False)
class Language:
    """Unless the table says otherwise, unnamed nodes are operators and named leaves operands."""

    name: str
    grammar: tree_sitter.Language
    parse: Callable[[bytes], Parsed]
    """Decodes and parses a file's content, or raises `SourceError`."""
    lower: Mapping[str, Lower]
    """The named kinds that branch, jump, define or import."""
    operands: Collection[str]
    """Kinds that are one operand, whatever they hold."""
    calls_itself: Callable[["Lowering", Node, bool], bool]
    """Whether a mention of a function's own name is a call of it; the flag tells a method."""
    parse_strictly: Callable[[bytes], Parsed] | None = None
    """As `parse`, but also refuses invalid code that is measured correctly all the same."""
    reserved: frozenset[bytes] = frozenset()
    """Keywords that the grammar would take for names. As an operand, one asks for strictness."""
    templates: Collection[str] = ()
    """Literals that are one operand, and may hold code after a `{`."""
    operators: Collection[str] = ()
    """Named kinds that are one operator."""
    ignored: Collection[str] = ()
    comments: Collection[str] = ("comment",)
    brackets: Collection[str] = ("parenthesized_expression",)
    documentation: Mapping[str, Callable[[Node, bytes], bool]] = field(default_factory=dict)
    """Kinds that count as a comment when their test says so."""
    lists_type_names: bool = False
    """Whether types are used without an import of their own, so that their names must be kept."""
    cells: Callable[[bytes], tuple[tuple[int, int], ...]] | None = None
    """A notebook's cells, from its content."""
