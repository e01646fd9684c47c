"""The control-flow graph of one unit."""

from dataclasses import dataclass
from typing import Literal

ENTRY = 0
"""Index of the block where a unit starts."""

BlockKind = Literal["code", "exit", "resume", "repeat"]


@dataclass(frozen=True, slots=True)
class Block:
    """Code that runs from its first token to its last.

    Besides plain `code` there are the one empty `exit`; `resume`, which no edge enters, as only
    an exception or another build leads there; and `repeat`, a `finally` run again for a jump.
    `spans` are byte ranges of the UTF-8 source. Those of a unit's blocks do not overlap, so a
    `repeat` has none, and its `tokens` are counted in other blocks too.
    """

    kind: BlockKind
    line: int
    end_line: int
    tokens: int
    spans: tuple[tuple[int, int], ...]


@dataclass(frozen=True, slots=True)
class Edge:
    """A transfer of control between blocks, by index.

    Labels: `true` and `false` (a test), `loop` and `done` (a loop's test), `case` and `default`,
    `try` and `exception`, `except` and `next` (choice of handler), `fail` (a failed assertion),
    `return`, `raise`, `break`, `continue`, `goto`, `leave` (out of an expression: `?.`, `yield`);
    empty where control just moves on.
    """

    source: int
    target: int
    label: str


@dataclass(frozen=True, slots=True)
class Graph:
    """Blocks in source order, the entry first and the exit last, even where no path ends."""

    blocks: tuple[Block, ...]
    edges: tuple[Edge, ...]

    @property
    def exit(self) -> int:
        return len(self.blocks) - 1

    @property
    def cyclomatic(self) -> int:
        return len(self.edges) - len(self.blocks) + 2
