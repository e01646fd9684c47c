"""Scores from verbal ratings such as "very high" or "more or less medium"."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import fsum

from predictors.catalogue import model
from predictors.errors import ModelError
from predictors.validation import non_negative, probability, require, same_length

_GRID = tuple(step / 10 for step in range(11))
_POWERS = {"very": 2.0, "fairly": 1.25, "almost": 0.75, "more or less": 0.5}
_MODIFIER = "|".join((*_POWERS, "not"))
_RATING = re.compile(rf"((?:(?:{_MODIFIER}) )*)(high|medium|low)")


@dataclass(frozen=True, slots=True)
class FuzzyRating:
    """Three scores from 0 to 1, in no fixed order. None where the ratings leave no membership."""

    weakest: float | None
    strongest: float | None
    bounded_sum: float | None


@dataclass(frozen=True, slots=True)
class FuzzyRoute:
    """A route's failure score, and how well each probability of the support describes its use."""

    failure: float
    memberships: Sequence[float]


@dataclass(frozen=True, slots=True)
class FuzzyGraph:
    """What was not asked for is None. `program_failure` is a heuristic index."""

    route_score: float | None
    route_score_with_checks: float | None
    program_failure: float | None
    program_memberships: tuple[float, ...] | None


@model("fuzzy-rating", group="structure", example={"ratings": ["medium", "low"]})
def fuzzy_rating(*, ratings: Sequence[str]) -> FuzzyRating:
    """What single score follows from verbal ratings of several properties?

    Each of the `ratings` is high, medium or low, after any of: very, fairly, almost, more or less,
    not. It stands for a membership function on 0, 0.1, …, 1. They are merged point by point in
    three ways (minimum, maximum, and sum capped at 1), and each score is the centre of gravity.
    """
    points = _points(ratings, "ratings")
    return FuzzyRating(
        _score(map(min, points)),
        _score(map(max, points)),
        _score(min(1, fsum(point)) for point in points),
    )


@model(
    "fuzzy-graph",
    group="structure",
    example={
        "route": ["very high", "high", "more or less medium"],
        "check_allowance": 0.1,
        "support": [0.7, 0.8, 0.9],
        "routes": [
            {"failure": 0.02, "memberships": [0.8, 0.9, 0.2]},
            {"failure": 0.1, "memberships": [0.4, 0.1, 0.1]},
        ],
    },
)
def fuzzy_graph(
    *,
    route: Sequence[str] | None = None,
    check_allowance: float | None = None,
    routes: Sequence[FuzzyRoute] | None = None,
    support: Sequence[float] | None = None,
) -> FuzzyGraph:
    """How reliable is a route, or a whole program, whose nodes have only verbal ratings?

    `route` rates its nodes as in fuzzy-rating, and scores their minimum. If it holds run-time
    checks, `check_allowance` is added to the sum of memberships before taking their mean. For a
    program, each of the `routes` has a `failure` score and `memberships` for the probabilities in
    `support`; the largest product at each is averaged, with the probabilities as weights.
    """
    require(route is not None or routes is not None, "route", "give this, or routes and support")
    require((routes is None) == (support is None), "support", "goes together with routes")
    require(route is not None or check_allowance is None, "check_allowance", "needs a route")
    non_negative(check_allowance=check_allowance)
    plain = checked = failure = memberships = None
    if route is not None:
        points = _points(route, "route")
        plain = _score(map(min, points))
        if check_allowance is not None:
            checked = _score(min(1, (fsum(p) + check_allowance) / len(route)) for p in points)
    if routes is not None and support is not None:
        memberships = _program_memberships(routes, support)
        failure = _mean(memberships, support)
    return FuzzyGraph(plain, checked, failure, memberships)


def _program_memberships(
    routes: Sequence[FuzzyRoute], support: Sequence[float]
) -> tuple[float, ...]:
    require(routes, "routes", "needs at least one route")
    probability(support=support)
    for position, route in enumerate(routes):
        field = f"routes[{position}]"
        probability(**{f"{field}.failure": route.failure})
        probability(**{f"{field}.memberships": route.memberships})
        same_length(support=support, **{f"{field}.memberships": route.memberships})
    return tuple(max(r.failure * r.memberships[k] for r in routes) for k in range(len(support)))


def _points(ratings: Sequence[str], field: str) -> list[tuple[float, ...]]:
    """For each point of the grid, the membership of every rating."""
    require(ratings, field, "needs at least one rating")
    rows = [_memberships(rating, f"{field}[{i}]") for i, rating in enumerate(ratings)]
    return list(zip(*rows, strict=True))


def _memberships(rating: str, field: str) -> list[float]:
    found = _RATING.fullmatch(" ".join(rating.lower().replace("-", " ").split()))
    if found is None:
        modifiers = _MODIFIER.replace("|", ", ")
        raise ModelError(field, f"{rating!r} must be high, medium or low, after any of {modifiers}")
    values = list(map(_TERMS[found[2]], _GRID))
    for word in reversed(re.findall(_MODIFIER, found[1])):
        values = [1 - value if word == "not" else value ** _POWERS[word] for value in values]
    return values


def _high(x: float) -> float:
    return 2 * x**2 if x <= 0.5 else 1 - 2 * (1 - x) ** 2


_TERMS: dict[str, Callable[[float], float]] = {
    "high": _high,
    "medium": lambda x: _high(1 - abs(2 * x - 1)),
    "low": lambda x: 1 - _high(x),
}


def _score(memberships: Iterable[float]) -> float | None:
    return _mean(_GRID, list(memberships))


def _mean(values: Sequence[float], weights: Sequence[float]) -> float | None:
    total = fsum(weights)
    return fsum(v * w for v, w in zip(values, weights, strict=True)) / total if total else None
