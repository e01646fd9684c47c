"""Faults written into new code, from Halstead's volume."""

from predictors.estimate import Estimate

FAULTS_PER_VOLUME = 1 / 3000
UNCERTAINTY_FACTOR = 10.0
"""Predictors of this kind are easily off tenfold; the interval says so."""


def initial_faults(volume: float) -> Estimate:
    """V / 3000, with an interval from a tenth to ten times that."""
    faults = volume * FAULTS_PER_VOLUME
    return Estimate(faults, faults / UNCERTAINTY_FACTOR, faults * UNCERTAINTY_FACTOR, "assumed")
