"""The maintainability index."""

from math import log


def maintainability(volume: float, cyclomatic: int, sloc: int) -> float:
    """(171 − 5.2 ln V − 0.23 CC − 16.2 ln SLOC) × 100 / 171, held between 0 and 100."""
    index = 171 - 5.2 * log(max(volume, 1)) - 0.23 * cyclomatic - 16.2 * log(sloc or 1)
    return max(index * 100 / 171, 0.0)
