"""The combined forecast: the paths of the rate, summed up."""

from dataclasses import replace

import numpy as np

from predictors.estimate import Basis
from predictors.growth.fits.summary import Question
from predictors.growth.forecasts.paths import (
    Paths,
    as_estimate,
    count_quantiles,
    summarized,
    unbounded,
)
from predictors.growth.results import Forecast


def forecast(paths: Paths, question: Question, growth: Basis | None) -> Forecast:
    """`growth` says what the belief in growth rests on; without any, no total is given."""
    confidence = question.confidence
    left = count_quantiles(paths.faults_left(), paths.dispersion, confidence)
    failures = count_quantiles(paths.failures(question.horizon), paths.dispersion, confidence)
    survivals = np.exp(-paths.rate * question.mission)
    return Forecast(
        horizon=question.horizon,
        failures=as_estimate(failures),
        faults_left=as_estimate(left, growth) if growth else unbounded(as_estimate(left)),
        rate=summarized(paths.rate, confidence),
        mtbf=summarized(1 / paths.rate, confidence),
        mission=question.mission,
        reliability=replace(summarized(survivals, confidence), value=float(survivals.mean())),
        dispersion=paths.dispersion,
    )
