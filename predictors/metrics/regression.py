"""A polynomial in a team's own metrics, fitted to its known faults."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod

from predictors.catalogue import model
from predictors.metrics.least_squares import fit_linear
from predictors.validation import finite, non_negative, require, same_length


@dataclass(frozen=True, slots=True)
class MetricRegression:
    """`coefficients` holds, for each metric, those of its powers from 1 up."""

    coefficients: dict[str, tuple[float, ...]]
    intercept: float
    squared_error: float
    fitted: tuple[float, ...]
    predictions: tuple[float, ...]
    notes: tuple[str, ...]


@model(
    "metric-regression",
    group="metrics",
    example={
        "metrics": {"cyclomatic": [2, 4, 5, 8, 11, 15]},
        "faults": [1, 2, 2, 5, 8, 15],
        "degree": 2,
        "predict": [{"cyclomatic": 10}],
    },
)
def metric_regression(
    *,
    metrics: Mapping[str, Sequence[float]],
    faults: Sequence[float],
    degree: int = 1,
    intercept: bool = False,
    predict: Sequence[Mapping[str, float]] = (),
) -> MetricRegression:
    """Which formula in our own metrics fits the faults that we found?

    faults = Σ (a X + b X² + c X³) over the metrics X, up to `degree`, by least squares. `metrics`
    and `faults` have a value for each unit; `predict` holds the metrics of new units. Predictions
    stop at 0, and one outside the fitted range gets a warning.
    """
    require(metrics, "metrics", "needs at least one metric")
    same_length(faults=faults, **{f"metrics.{name}": values for name, values in metrics.items()})
    finite(metrics=metrics, predict=predict)
    non_negative(faults=faults)
    require(degree in (1, 2, 3), "degree", f"must be 1, 2 or 3, not {degree}")
    powers = range(1, degree + 1)
    columns = {"the intercept": [1.0] * len(faults)} if intercept else {}
    for name, values in metrics.items():
        columns |= {f"{name}^{k}": [prod([value] * k) for value in values] for k in powers}
    fit = fit_linear(columns, faults, "faults")
    require(
        not fit.collinear,
        "metrics",
        f"{', '.join(fit.collinear)} follows from the other terms; "
        "remove that metric or lower the degree",
    )
    constant = fit.coefficients.get("the intercept", 0.0)
    coefficients = {n: tuple(fit.coefficients[f"{n}^{k}"] for k in powers) for n in metrics}
    predictions, notes = [], []
    for index, unit in enumerate(predict):
        place = f"predict[{index}]"
        require(set(unit) == set(metrics), place, f"must have exactly {', '.join(metrics)}")
        terms = (coefficients[n][k - 1] * prod([unit[n]] * k) for n in metrics for k in powers)
        predictions.append(max(constant + sum(terms), 0.0))
        notes += _outside_range(place, unit, metrics)
    return MetricRegression(
        coefficients=coefficients,
        intercept=constant,
        squared_error=fit.squared_error,
        fitted=tuple(max(value, 0.0) for value in fit.fitted),
        predictions=tuple(predictions),
        notes=tuple(notes),
    )


def _outside_range(
    place: str, unit: Mapping[str, float], metrics: Mapping[str, Sequence[float]]
) -> list[str]:
    return [
        f"{place}.{name} is outside the fitted range, {min(values):g} to {max(values):g}"
        for name, values in metrics.items()
        if not min(values) <= unit[name] <= max(values)
    ]
