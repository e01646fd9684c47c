"""Finds the highest point of a function of a few coordinates, or that there is none."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from predictors.growth.log import Array
from predictors.growth.models.axes import Axis
from predictors.growth.models.model import unchecked

Surface = Callable[[Array], Array]
"""Heights at many points at once, one point a row. A hopeless point has the height −inf."""

_GRID_SIDES = {1: 25, 2: 13, 3: 7, 4: 5}
_HOPELESS = 1e300


@dataclass(frozen=True, slots=True)
class Peak:
    point: Array
    height: float


def highest(surface: Surface, axes: Sequence[Axis], *, rough: bool = False) -> Peak:
    """Climb from the best separate hills of a grid; if `rough`, from the best one, loosely."""
    if not axes:
        return Peak(np.empty(0), float(surface(np.empty((1, 0)))[0]))
    side = _GRID_SIDES.get(len(axes), 4)
    lines = [np.linspace(*axis.usual, side) for axis in axes]
    points = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).reshape(-1, len(axes))
    heights = surface(points)
    hills = np.flatnonzero(_hilltops(heights.reshape([side] * len(axes))))
    starts = points[hills[np.argsort(-heights[hills], kind="stable")][: 1 if rough else 4]]
    if not starts.size:
        return Peak(points[0], -np.inf)
    steps = np.array([line[1] - line[0] for line in lines])
    best = max((climb(surface, axes, x, steps, rough=True) for x in starts), key=_height)
    return best if rough else polish(surface, axes, best.point)


def polish(surface: Surface, axes: Sequence[Axis], start: Array) -> Peak:
    """Climb until a fresh start gains nothing: a simplex can collapse on a ridge or an edge."""
    best = Peak(start, -np.inf)
    for _ in range(6):
        previous, best = best, climb(surface, axes, best.point, np.full(len(axes), 0.05))
        if len(axes) == 1 or not best.height > previous.height + 1e-7:
            break
    # A simplex crawls along an edge, so finish there with the edge's coordinates held.
    edges = {i: x for i, x in enumerate(best.point) if x in axes[i].closed}
    return max(best, pinned(surface, axes, best.point, edges), key=_height) if edges else best


def climb(
    surface: Surface, axes: Sequence[Axis], start: Array, steps: Array, *, rough: bool = False
) -> Peak:
    low, high = np.array([axis.bounds for axis in axes], dtype=float).T

    def depth(point: Array) -> float:
        # Outside the bounds the surface slopes back in, which keeps the simplex from flattening.
        inside = np.minimum(np.maximum(point, low), high)
        return min(-float(surface(inside[None])[0]), _HOPELESS) + float(abs(point - inside).sum())

    tolerance = 1e-3 if rough else 1e-6
    if len(axes) == 1:
        point = _descend_line(depth, float(start[0]), float(steps[0]), axes[0], tolerance / 100)
    else:
        inward = np.where(start + steps > high, -steps, steps)
        point = minimize(
            depth,
            start,
            method="Nelder-Mead",
            options={
                "initial_simplex": np.vstack([start, start + np.diag(inward)]),
                "xatol": tolerance * 10 if rough else tolerance,
                "fatol": tolerance,
                "maxfev": (60 if rough else 250) * len(axes),
            },
        ).x
    edge = np.where(point < low + 1e-5, low, np.where(point > high - 1e-5, high, point))
    inside = np.clip(point, low, high)
    at_edge, within = map(float, surface(np.array([edge, inside])))
    return Peak(inside, within) if within > at_edge + 1e-6 else Peak(edge, at_edge)


def pinned(surface: Surface, axes: Sequence[Axis], start: Array, pins: Mapping[int, float]) -> Peak:
    """The highest point near `start` with some coordinates held."""
    held = np.array([pins.get(index, value) for index, value in enumerate(start)])
    free = [index for index in range(len(axes)) if index not in pins]

    def placed(points: Array) -> Array:
        full = np.tile(held, (len(points), 1))
        full[:, free] = points
        return full

    if free:
        steps, loose = np.full(len(free), 0.5), [axes[index] for index in free]
        peak = climb(lambda points: surface(placed(points)), loose, held[free], steps)
        held = placed(peak.point[None])[0]
    return Peak(held, float(surface(held[None])[0]))


def escape(surface: Surface, axes: Sequence[Axis], peak: Peak, slack: float) -> Peak | None:
    """A point as high as the peak where a parameter has run off, if there is one.

    Its height is infinite if the surface is still rising there.
    """
    for index, (axis, value) in enumerate(zip(axes, peak.point, strict=True)):
        for end in axis.open_ends:
            outward = 1 if end == axis.bounds[1] else -1
            if outward * (value - axis.usual[outward > 0]) < -1:
                continue
            far = pinned(surface, axes, peak.point, {index: end})
            if far.height >= peak.height - slack:
                near = pinned(surface, axes, far.point, {index: end - outward / 2})
                rising = far.height - near.height > 0.05
                return Peak(far.point, np.inf if rising else max(far.height, peak.height))
    return None


@dataclass(frozen=True, slots=True)
class Squares:
    point: Array
    level: float
    squared_error: float
    finite: bool


@unchecked
def least_squares(curve: Callable[..., Array], values: Array, axes: Sequence[Axis]) -> Squares:
    """The nearest level·curve(*coordinates) to the values, which must not all be zero."""
    size = float(abs(values).max())

    def solved(points: Array) -> tuple[Array, Array]:
        rows = curve(*points.T[:, :, None])
        levels = (rows @ values) / (rows * rows).sum(axis=1)
        return levels, (((values - levels[:, None] * rows) / size) ** 2).sum(axis=1)

    def surface(points: Array) -> Array:
        return np.asarray(
            np.nan_to_num(-np.log(solved(points)[1] + 1e-20), nan=-np.inf, neginf=-np.inf)
        )

    peak = highest(surface, axes)
    (level,), (error,) = solved(peak.point[None])
    finite = escape(surface, axes, peak, 1e-6) is None
    return Squares(peak.point, float(level), float(error) * size**2, finite)


def _height(peak: Peak) -> float:
    return peak.height


def _hilltops(heights: Array) -> Array:
    """Where a grid is higher than before and no lower than after, along every axis."""
    tops = np.isfinite(heights)
    floor = np.maximum(heights, -_HOPELESS)
    for axis in range(heights.ndim):
        tops &= np.diff(floor, axis=axis, prepend=-np.inf) > 0
        tops &= np.diff(floor, axis=axis, append=-np.inf) <= 0
    return np.asarray(tops)


def _descend_line(
    depth: Callable[[Array], float], start: float, step: float, axis: Axis, tolerance: float
) -> Array:
    def at(x: float) -> float:
        return depth(np.array([x]))

    low, high = axis.bounds
    lowest, ends = at(start), []
    for direction in (-step, step):
        while True:
            end = min(max(start + direction, low), high)
            if end == start or (found := at(end)) >= lowest:
                break
            start, lowest, direction = end, found, 2 * direction
        ends.append(end)
    bracket = (max(low, min(ends[0], start - step)), ends[1])
    inner = minimize_scalar(at, bounds=bracket, method="bounded", options={"xatol": tolerance})
    return np.array([inner.x if inner.fun < lowest else start])
