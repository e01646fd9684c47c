"""Failure by drifting past a limit, as a leak does to memory."""

from dataclasses import dataclass
from math import hypot, inf

from scipy.special import ndtr

from predictors.catalogue import model
from predictors.figures import sweep
from predictors.validation import finite, non_negative, require


@dataclass(frozen=True, slots=True)
class DriftLife:
    reliability: float
    median: float


@model(
    "drift-to-limit",
    group="laws",
    example={
        "start": 10,
        "start_deviation": 1,
        "drift": 0.5,
        "drift_deviation": 0.1,
        "limit": 20,
        "time": 15,
    },
    draw=sweep("time", "reliability"),
)
def drift_to_limit(
    *,
    start: float,
    drift: float,
    limit: float,
    time: float,
    start_deviation: float = 0.0,
    drift_deviation: float = 0.0,
) -> DriftLife:
    """When does a drifting measure, such as leaked memory, cross its upper limit?

    The measure is `start` + `drift` × `time`; both are normal and independent, with these means
    and deviations.
    R = Φ((limit − start − drift × t) / √(start_deviation² + (drift_deviation × t)²)).
    """
    finite(start=start, drift=drift, limit=limit)
    non_negative(time=time, start_deviation=start_deviation, drift_deviation=drift_deviation)
    require(limit > start, "limit", f"must be above start, {start:g}")
    margin = limit - start - drift * time
    spread = hypot(start_deviation, drift_deviation * time)
    reliability = float(ndtr(margin / spread) if spread else margin > 0)
    return DriftLife(reliability, (limit - start) / drift if drift > 0 else inf)
