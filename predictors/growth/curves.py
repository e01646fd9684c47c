"""The points behind the charts of an analysis. No series grows with the length of the log."""

from collections.abc import Mapping
from dataclasses import dataclass

MOST_POINTS = 200
Values = tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Line:
    x: Values
    y: Values


@dataclass(frozen=True, slots=True)
class Band:
    x: Values
    y: Values
    low: Values
    high: Values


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
