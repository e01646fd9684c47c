import subprocess
import sys
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predictors.errors import ModelError
from predictors.growth import Costs, FailureLog, analysis, analyze_growth
from predictors.growth.curves import MOST_POINTS
from tests.predictors.growth.samples import NTDS, WEEK, WEEK_COUNTS, WEEK_EFFORT, goel_okumoto_log

pytestmark = pytest.mark.filterwarnings("error")


def numbers(value):
    if isinstance(value, tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from numbers(item)
    elif isinstance(value, float):
        yield value


def test_models_come_in_order_of_aic_and_their_weights_add_up():
    models = analyze_growth(NTDS).models
    assert models[0].name == "delayed-s"
    assert [fit.aic for fit in models] == sorted(fit.aic for fit in models)
    assert sum(fit.weight for fit in models) == pytest.approx(1)


def test_all_means_the_models_that_suit_the_log():
    result = analyze_growth(FailureLog.from_counts([12, 7, 8, 3, 1]), models=["all"])
    names = {fit.name for fit in result.models}
    assert {"lipow-grouped", "frechet"} <= names
    assert not names & {"jelinski-moranda", "testing-effort"}
    assert not result.skipped


def test_a_log_with_effort_gets_the_effort_model_by_default():
    result = analyze_growth(FailureLog.from_counts(WEEK_COUNTS, effort=WEEK_EFFORT))
    assert "testing-effort:recorded" in {fit.name for fit in result.models}


def test_a_model_that_rules_the_log_out_is_skipped_with_the_reason():
    log = FailureLog.from_intervals([0, 2, 0, 5, 9])
    result = analyze_growth(log, models=["delayed-s", "goel-okumoto", "duane", "lipow-grouped"])
    assert [fit.name for fit in result.models] == ["goel-okumoto"]
    assert [each.reason for each in result.skipped] == [
        "delayed-s rules out a failure at time 0",
        "duane rules out a failure at time 0",
        "lipow-grouped needs counts per period",
    ]


def test_a_model_whose_arithmetic_fails_does_not_take_the_others_down(monkeypatch):
    describe = analysis.describe
    monkeypatch.setattr(
        analysis,
        "describe",
        lambda name, *a, **k: 1 / 0 if name == "duane" else describe(name, *a, **k),
    )
    result = analyze_growth(WEEK, models=["duane", "goel-okumoto"])
    assert ([m.name for m in result.models], result.skipped[0].name) == (["goel-okumoto"], "duane")


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"horizon": 0}, "horizon"),
        ({"horizon": 1e300}, "horizon"),
        ({"prior_faults": -1}, "prior_faults"),
        ({"confidence": 90}, "confidence"),
        ({"target_reliability": 0.9}, "mission"),
        ({"target_reliability": 1, "mission": 5}, "target_reliability"),
        ({"costs": Costs(1, 5, 0.1, 100)}, "life"),
        ({"models": ["nothing"]}, "models"),
    ],
)
def test_a_faulty_option_is_refused_by_name(options, field):
    with pytest.raises(ModelError) as error:
        analyze_growth(NTDS, **options)
    assert error.value.field == field


def test_chart_series_stay_short_and_meet_the_log_and_the_forecast():
    log, _ = goel_okumoto_log(0, 3000, 0.02, 100)
    result = analyze_growth(log, models=["goel-okumoto", "jelinski-moranda"])
    curves = result.curves
    assert len(curves.observed.x) == len(curves.laplace.x) == MOST_POINTS
    assert (curves.observed.x[-1], curves.observed.y[-1]) == (100, log.failures)
    assert curves.laplace.y[-1] == result.trend.laplace
    assert curves.forecast.high[-1] == log.failures + result.forecast.failures.high
    for fit in result.models:
        ends_at = curves.models[fit.name].cumulative.y[-1]
        assert ends_at == pytest.approx(log.failures + fit.expected_failures.value)


LOGS = st.one_of(
    st.builds(
        lambda gaps, tail: FailureLog.from_intervals(gaps, end=sum(gaps) + tail or 1),
        st.lists(st.sampled_from([0, 1e-6, 1, 2, 30, 1e7]), max_size=9),
        st.sampled_from([0, 1, 1e9]),
    ),
    st.builds(
        FailureLog.from_counts,
        st.lists(st.sampled_from([0, 0, 1, 4, 10**6]), min_size=1, max_size=9),
    ),
)


@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(LOGS, st.sampled_from([None, 0.01, 50]))
def test_any_log_gives_finite_numbers_and_ordered_intervals(log, prior):
    costs = Costs(1, 5, 1 / log.end, 9 * log.end)
    result = analyze_growth(log, prior_faults=prior, target_rate=1 / log.end, costs=costs)
    assert np.isfinite(list(numbers(astuple(result)))).all()
    assert not any("arithmetic" in each.reason for each in result.skipped)
    forecast = result.forecast
    assert forecast.failures.low <= forecast.failures.value <= forecast.failures.high


def test_an_analysis_does_not_load_scipy_stats():
    script = (
        "import sys; from predictors.growth import FailureLog, analyze_growth;"
        "analyze_growth(FailureLog.from_counts([5, 3, 1]), prior_faults=9);"
        "sys.exit('scipy.stats' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
