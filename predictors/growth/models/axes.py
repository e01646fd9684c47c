"""The coordinates that a fit searches. They have no unit, so a fit is the same in any."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from predictors.growth.log import Array, FailureLog


@dataclass(frozen=True, slots=True)
class Scale:
    """The sizes of a log. `centre` is the mean failure time, `last_run` the last run's number."""

    end: float
    centre: float
    failures: int
    last_run: int

    @classmethod
    def of(cls, log: FailureLog) -> "Scale":
        failures = log.failures
        times = log.times if log.kind == "intervals" else (log.starts + log.times) / 2
        centre = float(times @ log.counts) / max(failures, 1)
        unfinished = not log.times.size or log.end > log.times[-1]
        return cls(log.end, centre or log.end, failures, max(failures + unfinished, 2))

    @property
    def gap(self) -> float:
        return self.end / self.failures


@dataclass(frozen=True, slots=True)
class Axis:
    """One coordinate: its value, the span where maxima usually lie, and how far to follow one.

    An end of `bounds` listed in `closed` is a true edge of the model; the others stand for
    a parameter that has run off to zero or infinity.
    """

    value: Callable[[Array, Scale], Array]
    usual: tuple[float, float]
    bounds: tuple[float, float]
    closed: tuple[float, ...] = ()

    @property
    def open_ends(self) -> tuple[float, ...]:
        return tuple(end for end in self.bounds if end not in self.closed)


RATE = Axis(lambda x, log: np.exp(x) / log.centre, (-5, 4), (-16, 20))
SLOPE = Axis(lambda x, log: np.sinh(x) / log.centre, (-3, 3), (-9, 9))
POSITIVE = Axis(lambda x, _: np.exp(x), (-4, 4), (-16, 16))
EXPONENT = Axis(lambda x, _: np.exp(x), (-2.5, 2.5), (-9, 7))
REAL = Axis(lambda x, _: np.sinh(x), (-3, 3), (-7, 7))
GAP = Axis(lambda x, log: np.exp(x) * log.gap, (-5, 5), (-18, 16))
SHARE = Axis(lambda x, _: x, (0, 1), (0, 1), closed=(0, 1))
ZERO_OR_MORE = Axis(lambda x, _: np.sinh(x) / 100, (0, 10), (0, 26), closed=(0,))
FAULTS = Axis(lambda x, log: log.failures + np.sinh(x) / 10, (0, 14), (0, 28), closed=(0,))


def faults_coordinate(faults: float, scale: Scale) -> float:
    """Where the `FAULTS` axis has this value."""
    return float(np.arcsinh(10 * (faults - scale.failures)))
