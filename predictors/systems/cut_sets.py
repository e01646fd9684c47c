"""Minimal cut sets, counted and ranked without listing them all.

They are held in a zero-suppressed diagram: each path to TRUE is one set, made of the variables
at which it takes the high child.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from math import prod

from predictors.systems.decision_diagram import (
    FALSE,
    TRUE,
    DecisionDiagram,
    NodeTable,
    StepLimitError,
    deep_recursion,
)
from predictors.validation import count, require

LISTED_LIMIT = 100_000
OUT_OF_STEPS = "No cut sets: finding them takes more than the limit on steps; raise max_steps."


@dataclass(frozen=True, slots=True)
class CutSet:
    members: tuple[str, ...]
    probability: float


@dataclass(frozen=True, slots=True)
class CutSets:
    """The smallest sets of failures that fail the whole. Their chances sum to an upper bound."""

    count: int
    rare_event_bound: float
    single_points_of_failure: tuple[str, ...]
    most_likely: tuple[CutSet, ...]


def minimal_cut_sets(
    diagram: DecisionDiagram, root: int, chances: Sequence[float], listed: int
) -> CutSets | None:
    """Of a function without negation, given each variable's chance; None if out of steps."""
    count(cut_sets_listed=listed)
    require(listed <= LISTED_LIMIT, "cut_sets_listed", f"must be at most {LISTED_LIMIT:,}")
    try:
        family = _Family(diagram, root)
    except StepLimitError:
        return None
    names = list(diagram.variables)
    number, total, best = {FALSE: 0, TRUE: 1}, {FALSE: 0.0, TRUE: 1.0}, {FALSE: 0.0, TRUE: 1.0}
    for node in family.below([family.root]):
        variable, low, high = family.nodes[node]
        number[node] = number[low] + number[high]
        total[node] = total[low] + chances[variable] * total[high]
        best[node] = max(best[low], chances[variable] * best[high])
    likely = [
        CutSet(tuple(sorted(names[v] for v in members)), prod(sorted(chances[v] for v in members)))
        for members in islice(family.likeliest_first(chances, best), listed)
    ]
    likely.sort(key=lambda cut: (-cut.probability, len(cut.members), cut.members))
    singles = sorted(names[variable] for variable in family.single_members())
    return CutSets(number[family.root], total[family.root], tuple(singles), tuple(likely))


class _Family(NodeTable):
    def __init__(self, diagram: DecisionDiagram, root: int) -> None:
        super().__init__(diagram.field, diagram.max_steps)
        self._differences: dict[tuple[int, int], int] = {}
        minimal = {FALSE: FALSE, TRUE: TRUE}
        with deep_recursion(2 * len(diagram.variables)):
            for node in diagram.below([root]):
                variable, low, high = diagram.nodes[node]
                # A set needs this variable only if it is not a cut set already without it.
                needing = self._without(minimal[high], minimal[low])
                minimal[node] = self._sets(variable, minimal[low], needing)
        self.root = minimal[root]

    def single_members(self) -> Iterator[int]:
        node = self.root
        while node > TRUE:
            variable, node, high = self.nodes[node]
            if high == TRUE:
                yield variable

    def likeliest_first(
        self, chances: Sequence[float], best: dict[int, float]
    ) -> Iterator[tuple[int, ...]]:
        """Follow the best branch to the end, keeping each turn not taken for later."""
        turns: list[tuple[float, int, float, tuple[int, ...]]] = []
        if self.root != FALSE:
            turns.append((0.0, self.root, 1.0, ()))
        while turns:
            _, node, chance, members = heapq.heappop(turns)
            while node > TRUE:
                variable, low, high = self.nodes[node]
                with_it = chance * chances[variable]
                turn = (-with_it * best[high], high, with_it, (*members, variable))
                if low != FALSE:
                    turn, other = sorted([turn, (-chance * best[low], low, chance, members)])
                    heapq.heappush(turns, other)
                _, node, chance, members = turn
            yield members

    def _sets(self, variable: int, low: int, high: int) -> int:
        return low if high == FALSE else self.node(variable, low, high)

    def _without(self, kept: int, dropped: int) -> int:
        if kept in (FALSE, dropped):
            return FALSE
        if dropped == FALSE:
            return kept
        result = self._differences.get((kept, dropped))
        if result is None:
            self.step()
            variable, low, high = self.nodes[kept]
            other, other_low, other_high = self.nodes[dropped]
            if other < variable:
                result = self._without(kept, other_low)
            elif variable < other:
                result = self._sets(variable, self._without(low, dropped), high)
            else:
                low, high = self._without(low, other_low), self._without(high, other_high)
                result = self._sets(variable, low, high)
            self._differences[kept, dropped] = result
        return result
