"""What a reader should know before trusting an analysis."""

from collections.abc import Iterator

from predictors.growth.log import FailureLog
from predictors.growth.results import Forecast, PriorUpdate, Trend

_FEW_FAILURES = 10
_LONG_HORIZON = 2.5  # times the log's length; accuracy was measured up to about there
_BURSTY = 3


def notes(
    log: FailureLog, trend: Trend, forecast: Forecast, prior: PriorUpdate | None
) -> Iterator[str]:
    if log.failures < _FEW_FAILURES:
        yield (
            f"The log has fewer than {_FEW_FAILURES} failures, so the forecast rests mostly on "
            "its assumptions."
        )
    if not trend.shows_growth:
        state = (
            "are getting more frequent" if trend.direction == "decay" else "are not getting rarer"
        )
        total = (
            "The faults left come from the prior, not from the log."
            if prior and not prior.conflict
            else "The faults left cannot be estimated."
        )
        yield f"The log shows no reliability growth: failures {state} by more than chance. {total}"
    elif trend.direction != "growth":
        yield "Only the second half of the log shows growth."
    elif trend.recent_direction == "decay":
        yield "The whole log shows growth, but failures grew more frequent in its second half."
    if prior and prior.conflict:
        yield (
            f"The prior of {prior.prior.value:,g} faults conflicts with the log, which rejects "
            "every total from a tenth to ten times that. The forecast follows the log."
        )
    elif prior and (prior.prior.value or 0) < log.failures:
        yield f"The prior is below the {log.failures:,} failures that have been found already."
    if forecast.dispersion >= _BURSTY:
        yield (
            f"Failures come in bursts or phases ({forecast.dispersion:.1f} times the variance of "
            "chance). The combined forecast allows for that; single models' intervals do not."
        )
    if forecast.horizon > _LONG_HORIZON * log.end:
        yield "The horizon is far longer than the log, and beyond where accuracy has been measured."
    if log.by_effort() is not log:
        yield (
            "The trend is per unit of test effort, and the forecast assumes that effort goes on "
            "at its recent pace."
        )
