"""Rates and forecasts from a log as a plain series, with no growth model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression, minimize

from predictors.catalogue import model
from predictors.growth.calculators.inputs import FALLING_COUNTS
from predictors.growth.log import Array, FailureLog
from predictors.validation import count, finite, require, same_length

_MOST_TERMS = 10
_MOST_STEPS = 10_000


@dataclass(frozen=True, slots=True)
class MonotoneRates:
    """A rate for each distinct failure time in `times`; the last is the current one."""

    times: tuple[float, ...]
    least_squares: tuple[float, ...]
    maximum_likelihood: tuple[float, ...]
    rate: float


@model("miller-monotone", group="growth", example={"intervals": [2, 1, 4, 10, 5, 20]})
def miller_monotone(*, intervals: Sequence[float]) -> MonotoneRates:
    """What is the failure rate, assuming only that it never rises?

    Neighbouring intervals whose rates rise are pooled: to their mean rate for least squares, or to
    their failures over their time for maximum likelihood, which is steadier and gives `rate`. A
    zero interval joins the next one, or the one before if it is last.
    """
    log = FailureLog.from_intervals(intervals)
    lasts = np.flatnonzero(np.array(intervals) > 0)
    counts = np.diff(np.append(lasts[:-1] + 1, log.failures), prepend=0)
    lengths = np.array(intervals)[lasts]
    plain, weighted = (
        tuple(isotonic_regression(counts / lengths, weights=weights, increasing=False).x.tolist())
        for weights in (None, lengths)
    )
    return MonotoneRates(tuple(log.times[lasts].tolist()), plain, weighted, weighted[-1])


@dataclass(frozen=True, slots=True)
class ArimaForecast:
    constant: float
    autoregressive: tuple[float, ...]
    moving_average: tuple[float, ...]
    squared_error: float
    forecast: tuple[float, ...]


@model("arima", group="growth", example={"series": FALLING_COUNTS, "order": [1, 0, 0], "steps": 3})
def arima(
    *,
    series: Sequence[float],
    order: tuple[int, int, int],
    steps: int = 1,
    cumulative: bool = False,
    constant: float | None = None,
    autoregressive: Sequence[float] | None = None,
    moving_average: Sequence[float] | None = None,
) -> ArimaForecast:
    """How many failures will the next periods have, by the series' own past?

    With `order` (p, d, q), the series differenced d times is w_t = constant + Σ autoregressive_j·
    w_(t−j) + e_t − Σ moving_average_j·e_(t−j). What is not given is fitted by conditional least
    squares. No period is forecast below 0; say so if the series is `cumulative`.
    """
    finite(series=series, constant=constant)
    finite(autoregressive=autoregressive, moving_average=moving_average)
    count(order=order)
    require(max(order) <= _MOST_TERMS, "order", f"must be at most {_MOST_TERMS} in each place")
    require(1 <= steps <= _MOST_STEPS, "steps", f"must be from 1 to {_MOST_STEPS:,}")
    same_length(series=series)
    lags, differences, shocks = order
    unknown = int(constant is None)
    for name, given, size in (
        ("autoregressive", autoregressive, lags),
        ("moving_average", moving_average, shocks),
    ):
        require(
            given is None or len(given) == size, name, f"must have {size} values, as order says"
        )
        unknown += size * (given is None)
    needed = lags + differences + unknown + 1
    require(len(series) >= needed, "series", f"needs at least {needed} values for this order")

    values = np.diff(np.array(series, dtype=float), differences)
    columns = [np.ones(values.size - lags), *(values[lags - j : -j] for j in range(1, lags + 1))]
    known = np.append(np.nan if constant is None else constant, autoregressive or [np.nan] * lags)
    table = np.column_stack([values[lags:], *columns])
    if moving_average is None:
        moving_average = _best_moving_average(table, known, shocks).tolist()
    weights, errors = _regress(table, known, np.array(moving_average, dtype=float))

    past, shocked = list(values), [0.0] * shocks + list(errors)
    for _ in range(steps):
        carried = sum(w * value for w, value in zip(weights[1:], reversed(past), strict=False))
        echo = sum(w * e for w, e in zip(moving_average, reversed(shocked), strict=False))
        past.append(weights[0] + carried - echo)
        shocked.append(0.0)
    ahead = np.array(past[-steps:])
    for level in reversed(range(differences)):
        ahead = np.diff(series, level)[-1] + ahead.cumsum()
    if cumulative:
        ahead = series[-1] + np.maximum(np.diff(ahead, prepend=series[-1]), 0).cumsum()
    return ArimaForecast(
        float(weights[0]),
        tuple(weights[1:].tolist()),
        tuple(moving_average),
        float(errors @ errors),
        tuple(np.maximum(ahead, 0).tolist()),
    )


def _regress(table: Array, known: Array, moving_average: Array) -> tuple[Array, Array]:
    """The weights of the table's later columns for its first, where `known` has NaN; the errors."""
    from scipy.signal import lfilter  # slow to import, and needed here alone

    filtered = np.asarray(lfilter([1.0], np.append(1, -moving_average), table, axis=0), dtype=float)
    require(np.isfinite(filtered).all(), "moving_average", "makes the errors grow without bound")
    free, weights = np.isnan(known), np.nan_to_num(known)
    errors = filtered[:, 0] - filtered[:, 1:] @ weights
    weights[free] = np.linalg.lstsq(filtered[:, 1:][:, free], errors)[0]
    return weights, filtered[:, 0] - filtered[:, 1:] @ weights


def _best_moving_average(table: Array, known: Array, size: int) -> Array:
    def invertible(partials: Array) -> Array:
        """Durbin and Levinson's recursion maps the cube (−1, 1) onto the invertible models."""
        terms = np.empty(0)
        for partial in partials:
            terms = np.append(terms - partial * terms[::-1], partial)
        return terms

    def error(partials: Array) -> float:
        return float(np.log((_regress(table, known, invertible(partials))[1] ** 2).sum() + 1e-300))

    if not size:
        return np.empty(0)
    starts = [np.zeros(size), *(0.8 * np.eye(size)), *(-0.8 * np.eye(size))]
    fits = (minimize(error, start, bounds=[(-0.999, 0.999)] * size) for start in starts)
    return invertible(min(fits, key=lambda fit: fit.fun).x)
