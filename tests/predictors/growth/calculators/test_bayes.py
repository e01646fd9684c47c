import pytest
from scipy import stats

from predictors import growth
from predictors.growth import BetaPrior, GammaPrior
from tests.predictors.growth.samples import NTDS_GAPS


def test_a_poisson_prior_gives_the_known_posterior():
    found = growth.bayes_jm(intervals=NTDS_GAPS, mean_faults=30, fault_rate=GammaPrior(1, 100))
    assert (found.mean_faults, found.none_left_probability, found.mean_fault_rate) == pytest.approx(
        (31.9173, 0.0233222, 0.00694208), rel=1e-5
    )


def test_an_uncertain_mean_gives_the_known_posterior():
    priors = {"mean_faults": GammaPrior(3, 0.1), "fault_rate": GammaPrior(1, 100)}
    assert growth.bayes_jm(intervals=NTDS_GAPS, **priors).mean_faults == pytest.approx(
        36.0809, rel=1e-5
    )


def test_a_known_fault_rate_leaves_a_poisson_number_of_faults():
    found = growth.bayes_jm(intervals=NTDS_GAPS, mean_faults=30, fault_rate=0.007)
    assert found.mean_faults == pytest.approx(31.2132, rel=1e-5)
    assert (found.faults.low - 26, found.faults.high - 26) == stats.poisson.interval(0.9, 5.2132)


def test_a_known_number_of_faults_updates_the_rate_alone():
    found = growth.bayes_jm(intervals=[1, 2], faults=3, fault_rate=GammaPrior(1, 10))
    assert (found.faults.high, found.mean_fault_rate) == (3, pytest.approx(3 / 17))


def test_a_clean_test_makes_a_fault_less_likely():
    found = growth.bayes_fault_free(time=100, rate=0.01, faulty=BetaPrior(2, 3))
    assert (found.mean_faulty_share, found.faulty_probability) == pytest.approx(
        (0.366158, 0.19695), rel=1e-5
    )


def test_failures_prove_a_fault_and_update_its_rate():
    found = growth.bayes_fault_free(time=100, failures=3, rate=GammaPrior(2, 50))
    assert (found.faulty_probability, found.mean_rate, found.rate_variance) == pytest.approx(
        (1, 0.0333333, 0.000222222), rel=1e-5
    )


def test_phases_give_the_known_reliabilities():
    assert growth.bayes_geometric(runs=[5, 12, 40]).reliabilities == pytest.approx(
        (0.714286, 0.842105, 0.932203), rel=1e-5
    )


def test_littlewood_verrall_gives_the_known_next_gap():
    found = growth.littlewood_verrall_bayes(
        intervals=NTDS_GAPS, intercept=10, slope=1, mission=8.16481
    )
    assert (found.rate, found.interval.value, found.reliability) == pytest.approx(
        (0.0951666, 8.16481, 0.5), rel=1e-5
    )
