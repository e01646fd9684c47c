"""Halstead's measures from counts of operators and operands."""

from dataclasses import dataclass
from functools import lru_cache
from math import log2

_DISCRIMINATIONS_PER_SECOND = 18


@dataclass(frozen=True, slots=True)
class Halstead:
    """The four counts and what follows from them. `level` is undefined without operands."""

    distinct_operators: int
    distinct_operands: int
    operators: int
    operands: int
    vocabulary: int
    length: int
    estimated_length: float
    volume: float
    difficulty: float
    level: float | None
    effort: float
    seconds: float


@lru_cache(maxsize=4096)  # short functions have the same few counts
def halstead(
    distinct_operators: int, distinct_operands: int, operators: int, operands: int
) -> Halstead:
    """V = N log2 n, D = (n1 / 2)(N2 / n2), E = D V; 0 log 0 is 0."""
    vocabulary = distinct_operators + distinct_operands
    length = operators + operands
    volume = length * log2(vocabulary or 1)
    difficulty = distinct_operators * operands / (2 * distinct_operands) if operands else 0.0
    effort = difficulty * volume
    return Halstead(
        distinct_operators,
        distinct_operands,
        operators,
        operands,
        vocabulary,
        length,
        distinct_operators * log2(distinct_operators or 1)
        + distinct_operands * log2(distinct_operands or 1),
        volume,
        difficulty,
        1 / difficulty if difficulty else None,
        effort,
        effort / _DISCRIMINATIONS_PER_SECOND,
    )
