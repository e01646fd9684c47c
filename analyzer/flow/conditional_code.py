"""Turns an `#if` around whole steps into a decision: each build takes one of its branches."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from analyzer.flow.form import If, Span, Step, Steps, Test


class Condition(NamedTuple):
    """One directive of the `#if` that begins at `group`."""

    at: int
    end: int
    word: Literal["#if", "#elif", "#else", "#endif"]
    group: int


def any_in(conditions: Sequence[Condition], start: int, end: int) -> bool:
    return bisect_left(conditions, (start,)) < bisect_left(conditions, (end,))


def fold(steps: Steps, conditions: Sequence[Condition]) -> list[Step]:
    """`conditions` are in source order. An `#if` with a directive elsewhere stays plain code."""
    folded: list[Step] = []
    begun: dict[int, list[tuple[Condition, int]]] = {}
    for step in _split(steps, conditions):
        if not isinstance(step, Condition):
            folded.append(step)
        elif step.word != "#endif":
            begun.setdefault(step.group, []).append((step, len(folded)))
        elif (heads := begun.pop(step.group, None)) and heads[0][0].word == "#if":
            folded[heads[0][1] :] = [_decision(heads, folded)]
    return folded


def _decision(heads: list[tuple[Condition, int]], steps: Steps) -> If:
    """Each head comes with the index of its first step."""
    ends = [*(first for _, first in heads[1:]), len(steps)]
    arms = [
        (Test(head.at, head.word, ()), steps[first:end])
        for (head, first), end in zip(heads, ends, strict=True)
    ]
    test, last = arms[-1]
    return If(arms[:-1], last, test.at) if test.construct == "#else" else If(arms)


def _split(steps: Steps, conditions: Sequence[Condition]) -> Iterator[Step | Condition]:
    for step in steps:
        if type(step) is not Span:
            yield step
            continue
        start, end = step
        first, stop = (bisect_left(conditions, (position,)) for position in step)
        for condition in conditions[first:stop]:
            if start < condition.at:
                yield Span(start, condition.at)
            yield condition
            start = min(condition.end, end)
        yield Span(start, end)
