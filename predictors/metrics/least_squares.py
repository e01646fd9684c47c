"""Linear least squares that names the columns which the data cannot tell apart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from predictors.validation import require

_TOLERANCE = 1e-9


@dataclass(frozen=True, slots=True)
class LinearFit:
    """`collinear` columns follow from those before them, and have no coefficient."""

    coefficients: dict[str, float]
    collinear: tuple[str, ...]
    fitted: tuple[float, ...]
    squared_error: float
    r_squared: float | None


def fit_linear(
    columns: Mapping[str, Sequence[float]], values: Sequence[float], field: str
) -> LinearFit:
    """Fit values to the columns, scaled to one size first. Errors name `field`."""
    observed = np.asarray(values, dtype=float)
    matrix = np.array(list(columns.values()), dtype=float).T
    require(np.isfinite(matrix).all(), field, "the numbers are too large; use a larger unit")
    scales = np.abs(matrix).max(axis=0)
    matrix /= np.where(scales > 0, scales, 1)
    needed = len(columns) + 1
    require(
        len(observed) >= needed,
        field,
        f"has {len(observed)} values, but {len(columns)} coefficients need at least {needed}",
    )
    kept: list[int] = []
    for index in range(len(columns)):
        if np.linalg.matrix_rank(matrix[:, [*kept, index]], rtol=_TOLERANCE) > len(kept):
            kept.append(index)
    solution = np.linalg.lstsq(matrix[:, kept], observed)[0]
    fitted = matrix[:, kept] @ solution
    error = float(np.sum((observed - fitted) ** 2))
    spread = float(np.sum((observed - observed.mean()) ** 2))
    names = list(columns)
    return LinearFit(
        coefficients={names[i]: float(b / scales[i]) for i, b in zip(kept, solution, strict=True)},
        collinear=tuple(name for index, name in enumerate(names) if index not in kept),
        fitted=tuple(fitted.tolist()),
        squared_error=error,
        r_squared=1 - error / spread if np.ptp(observed) else None,
    )
