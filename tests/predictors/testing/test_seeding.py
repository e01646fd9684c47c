from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from predictors import testing
from predictors.errors import ModelError
from tests.predictors.testing.near import near


@pytest.mark.parametrize(("found", "expected"), [(6, (15, 15, 6)), (7, (12.8571, 12, 3))])
def test_mills_rounds_the_ratio_down(found, expected):
    result = testing.mills_seeding(seeded=10, seeded_found=found, own_found=9)
    assert (result.ratio, result.faults, result.faults_left.value) == near(expected)


@given(st.integers(1, 20), st.integers(0, 8), st.integers(0, 15))
def test_mills_interval_is_what_the_hypergeometric_test_does_not_reject(found, missed, own):
    seeded, tail = found + missed, 0.04713

    def rejected(left):
        law = (seeded + own + left, seeded, found + own)
        return min(stats.hypergeom.cdf(found, *law), stats.hypergeom.sf(found - 1, *law)) <= tail

    left = testing.mills_seeding(
        seeded=seeded, seeded_found=found, own_found=own, confidence=1 - 2 * tail
    ).faults_left
    assert [rejected(left.low), rejected(left.high), rejected(left.high + 1)] == [
        False,
        False,
        True,
    ]
    assert left.low == 0 or rejected(left.low - 1)


def test_no_seeded_fault_found_gives_no_estimate():
    result = testing.mills_seeding(seeded=10, seeded_found=0, own_found=9)
    assert (result.faults, result.faults_left.value, result.faults_left.high) == (None, None, None)


@pytest.mark.parametrize(("found", "own", "sure"), [(10, 1, 0.769231), (8, 1, 0.41958), (10, 3, 0)])
def test_mills_confidence_in_a_claim(found, own, sure):
    result = testing.mills_confidence(
        seeded=10, seeded_found=found, own_found=own, claimed_faults=2
    )
    assert (result.confidence, result.refuted, result.seeded_needed) == (near(sure), own > 2, 27)


def test_basin_scales_a_sample_of_statements():
    result = testing.basin_seeding(
        statements=1000, seeded=50, sampled=190, seeded_found=10, own_found=4
    )
    assert (result.faults, len(result.notes)) == (21, 1)


def test_two_teams_give_a_total_and_their_efficiencies():
    result = testing.two_team(first=10, second=15, both=6)
    assert (result.faults.value, result.faults_left, result.chapman_faults) == near(
        (25, 6, 24.1429)
    )
    assert (result.first_efficiency, result.second_efficiency) == near((0.4, 0.6))
    assert testing.two_team(first=25, second=30, both=15).faults.value == 50


def test_teams_without_overlap_still_have_chapmans_estimate():
    result = testing.two_team(first=3, second=4, both=0)
    assert (result.faults.value, result.chapman_faults) == (None, 19)


def test_tagged_faults_count_in_the_total_and_injected_ones_do_not():
    faults = testing.capture_recapture(marked=20, found=40, found_marked=16, confidence=0.95).faults
    assert (faults.value, faults.low, faults.high) == near((50, 36.2438, 80.5861))
    injected = testing.capture_recapture(marked=20, found=37, found_marked=15, mode="injected")
    assert (injected.faults.value, injected.likeliest_faults) == near((29.3333, 29))
    assert testing.capture_recapture(marked=20, found=40, found_marked=1).faults.high is None


def test_an_inspection_is_recaptured_by_type_and_by_inspector():
    result = testing.inspection_matrix(
        marked=[[6, 4], [5, 9]], found=[[8, 6], [7, 10]], found_marked=[[4, 2], [3, 6]]
    )
    assert result.faults_by_type == near((23.5714, 26))
    assert (result.faults, result.faults_from_inspectors) == near((49.5714, 49.7778))
    assert (result.unevenness, result.chi_square) == near((-0.00416266, 0.783683))


def test_cai_scales_one_part_by_the_other():
    result = testing.cai_two_part(parts=[0, 1, 0, 0, 1, 0, 1, 0], first_part_faults=12)
    assert (result.second_part_faults, result.log_likelihood) == near((7, -5.02842))


def test_tohma_counts_faults_from_redetections():
    result = testing.tohma_hypergeometric(seen=[10, 12, 9, 11], new=[10, 8, 4, 3])
    assert (result.faults, result.expected_found) == near((30, 24.68))
    assert testing.tohma_hypergeometric(seen=[3, 4], new=[3, 4]).faults is None


@pytest.mark.parametrize(
    ("seen", "new"), [([5, 6], [5, 5]), ([4, 4, 4], [4, 0, 0]), ([9, 2, 7], [9, 1, 5])]
)
def test_tohmas_count_has_the_highest_likelihood(seen, new):
    known = [0, *accumulate(new)][:-1]

    def likelihood(total):
        return stats.hypergeom.pmf(np.subtract(seen, new), total, known, seen).prod()

    best = max(map(likelihood, range(sum(new), 100)))
    assert likelihood(testing.tohma_hypergeometric(seen=seen, new=new).faults) == near(best, 1e-9)


def test_the_quality_index_is_accuracy_times_coverage():
    result = testing.quality_index(seeded=37, seeded_limit=31.3, own_found=31, own_limit=37.9)
    assert (result.accuracy, result.coverage, result.index) == near((0.845946, 0.817942, 0.691935))


def test_the_limits_of_the_quality_index_are_fitted_to_detections():
    shares = np.diff(stats.gamma.cdf(np.arange(9), 2, scale=2.5))
    seeded, own = (np.round(total * shares).astype(int).tolist() for total in (800, 500))
    result = testing.quality_index(seeded=1000, seeded_found=seeded, own_found=own)
    assert (result.seeded_limit, result.own_limit) == near((800, 500), 0.02)


def test_each_stage_thins_the_faults_once():
    result = testing.phase_detection(faults=[[10, 4], [6, 8]], detection=[[0.5, 0.6], [0.3, 0.5]])
    assert result.faults_left_by_class == near((3.2, 4.2))


def test_reviews_and_tests_give_the_faults_left():
    result = testing.remus_zilles(found_by_reviews=120, found_by_tests=30)
    assert (result.faults, result.faults_left, result.efficiency) == near((160, 10, 0.9375))
    with pytest.raises(ModelError, match="found_by_tests"):
        testing.remus_zilles(found_by_reviews=30, found_by_tests=30)


def test_the_likeliest_count_of_two_teams_is_the_ratio_rounded_down():
    assert testing.two_team(first=10, second=15, both=7).likeliest_faults == 21
