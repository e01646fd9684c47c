"""Binary decision diagrams: exact probabilities however often an event is repeated.

A node is a number. Its children have smaller numbers, so counting upwards visits them first.
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from predictors.errors import ModelError
from predictors.validation import positive

FALSE, TRUE = 0, 1
STEP_LIMIT = 500_000
VARIABLE_LIMIT = 5_000


class StepLimitError(ModelError):
    """A diagram has used up its budget of work."""


@contextmanager
def deep_recursion(depth: int) -> Iterator[None]:
    """Diagrams recurse once per variable. Calls between Python functions use no C stack."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(before + depth)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


class NodeTable:
    """Shared nodes (variable, low child, high child), and a budget of work on them."""

    def __init__(self, field: str, max_steps: int) -> None:
        self.field, self.max_steps = field, max_steps
        self.nodes = [(VARIABLE_LIMIT, FALSE, FALSE), (VARIABLE_LIMIT, TRUE, TRUE)]
        self.steps = 0
        self._numbers: dict[tuple[int, int, int], int] = {}

    def node(self, variable: int, low: int, high: int) -> int:
        key = (variable, low, high)
        number = self._numbers.setdefault(key, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(key)
        return number

    def below(self, roots: Iterable[int]) -> list[int]:
        """The inner nodes under these, children first."""
        seen, waiting = {FALSE, TRUE}, list(roots)
        while waiting:
            if (number := waiting.pop()) not in seen:
                seen.add(number)
                waiting += self.nodes[number][1:]
        return sorted(seen)[2:]

    def step(self) -> None:
        self.steps += 1
        if self.steps > self.max_steps:
            raise StepLimitError(
                self.field,
                f"too entangled to solve exactly within the limit of {self.max_steps:,} steps; "
                "raise max_steps, or solve independent parts on their own",
            )


class DecisionDiagram(NodeTable):
    """Boolean functions of named variables, which are ordered by their first use."""

    def __init__(self, field: str, max_steps: int) -> None:
        positive(max_steps=max_steps)
        super().__init__(field, max_steps)
        self.variables: dict[str, int] = {}

    def variable(self, name: str) -> int:
        index = self.variables.setdefault(name, len(self.variables))
        if index >= VARIABLE_LIMIT:
            problem = f"has more than the limit of {VARIABLE_LIMIT:,} parts or events; group them"
            raise ModelError(self.field, problem)
        return self.node(index, FALSE, TRUE)

    def all_of(self, functions: Sequence[int]) -> int:
        result = TRUE
        for function in self._last_first(functions):
            result = self._join(function, result, FALSE, {})
        return result

    def any_of(self, functions: Sequence[int]) -> int:
        result = FALSE
        for function in self._last_first(functions):
            result = self._join(function, result, TRUE, {})
        return result

    def at_least(self, needed: int, functions: Sequence[int]) -> int:
        reached = [TRUE] + [FALSE] * needed  # reached[k]: at least k of those taken so far
        known: dict[tuple[int, int], int] = {}
        for taken, function in enumerate(self._last_first(functions), 1):
            fewest = max(1, needed - (len(functions) - taken))
            for k in range(min(needed, taken), fewest - 1, -1):
                one_more = self._join(function, reached[k - 1], FALSE, {})
                reached[k] = self._join(one_more, reached[k], TRUE, known)
        return reached[needed]

    def negation(self, function: int) -> int:
        opposite = {FALSE: TRUE, TRUE: FALSE}
        for number in self.below([function]):
            self.step()
            variable, low, high = self.nodes[number]
            opposite[number] = self.node(variable, opposite[low], opposite[high])
        return opposite[function]

    def chances(
        self, inner: Sequence[int], true: Sequence[Any], false: Sequence[Any], outcome: int = TRUE
    ) -> dict[int, Any]:
        """For each node, the chance of the outcome, from each variable's chances (or arrays)."""
        chance: dict[int, Any] = {outcome: 1.0, 1 - outcome: 0.0}
        for number in inner:
            variable, low, high = self.nodes[number]
            chance[number] = true[variable] * chance[high] + false[variable] * chance[low]
        return chance

    def importances(self, root: int, true: Sequence[float], false: Sequence[float]) -> list[float]:
        """Birnbaum's measure of every variable, P(true | it is) − P(true | it is not)."""
        inner = self.below([root])
        chance, sign = self.chances(inner, true, false), 1
        if chance[root] > 0.5:  # differences of the smaller chances keep their digits
            chance, sign = self.chances(inner, true, false, FALSE), -1
        reach = dict.fromkeys(chance, 0.0) | {root: 1.0}
        importance = [0.0] * len(self.variables)
        for number in reversed(inner):
            variable, low, high = self.nodes[number]
            importance[variable] += sign * reach[number] * (chance[high] - chance[low])
            reach[high] += reach[number] * true[variable]
            reach[low] += reach[number] * false[variable]
        return importance

    def _last_first(self, functions: Sequence[int]) -> list[int]:
        """Joining an earlier variable on top of a diagram is one step; underneath, a copy."""
        return sorted(functions, key=lambda number: -self.nodes[number][0])

    def _join(self, a: int, b: int, decisive: int, known: dict[tuple[int, int], int]) -> int:
        """`a or b` when TRUE is decisive, `a and b` when FALSE is."""
        if a > b:
            a, b = b, a
        if a <= TRUE or a == b:
            return a if a == decisive else b
        result = known.get((a, b))
        if result is None:
            self.step()
            variable, a_low, a_high = self.nodes[a]
            other, b_low, b_high = self.nodes[b]
            if variable < other:
                b_low = b_high = b
            elif other < variable:
                variable, a_low, a_high = other, a, a
            low = self._join(a_low, b_low, decisive, known)
            high = self._join(a_high, b_high, decisive, known)
            result = known[a, b] = low if low == high else self.node(variable, low, high)
        return result
