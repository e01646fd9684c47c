"""The points behind the charts of an analysis. No series grows with the length of the log."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from predictors.growth.log import Array

MOST_POINTS = 200
Values = tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Line:
    x: Values
    y: Values

    @classmethod
    def of(cls, x: Array, y: Array) -> "Line":
        return cls(*_drawable(x, y))


@dataclass(frozen=True, slots=True)
class Band:
    x: Values
    y: Values
    low: Values
    high: Values

    @classmethod
    def of(cls, x: Array, y: Array, low: Array, high: Array) -> "Band":
        return cls(*_drawable(x, y, low, high))


@dataclass(frozen=True, slots=True)
class ModelCurves:
    """A model's cumulative failures and rate from 0 through the horizon, and its predictions.

    `u_plot` has the sorted u values as x. `prequential` is the running log-likelihood by time.
    """

    cumulative: Line | None
    rate: Line | None
    u_plot: Line | None
    prequential: Line | None


@dataclass(frozen=True, slots=True)
class PriorCurves:
    """Densities of the logarithm of the total number of faults, for a logarithmic x axis."""

    prior: Line
    data: Line
    posterior: Line


@dataclass(frozen=True, slots=True)
class Curves:
    """x is time since the log's start. `observed_rate` holds from the x before up to each x.

    The `release_` curves give the rate, and the cost still to come, for a release at x.
    """

    observed: Line
    observed_rate: Line
    laplace: Line
    models: Mapping[str, ModelCurves]
    forecast: Band
    forecast_rate: Band
    prior: PriorCurves | None
    release_rate: Band | None
    release_cost: Band | None


def _drawable(*series: Array) -> list[Values]:
    """The finite points, thinned evenly."""
    table = np.array([np.ravel(values) for values in series])
    table = table[:, np.isfinite(table).all(axis=0)]
    if table.shape[1] > MOST_POINTS:
        table = table[:, np.linspace(0, table.shape[1] - 1, MOST_POINTS).round().astype(int)]
    return [tuple(row) for row in table.tolist()]
