"""Whether a test suite resembles real use."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, sqrt

import numpy as np
from scipy.special import chdtrc

from predictors import validation as check
from predictors.catalogue import model
from predictors.testing.runs import usage_shares


@dataclass(frozen=True, slots=True)
class ProfileMatch:
    chi_square: float
    degrees_of_freedom: int
    p_value: float
    untested_share: float
    chi_square_of_tested: float
    least_chi_square: float
    notes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class SuiteConsistency:
    largest_eigenvalue: float
    inconsistency: float
    consistent: bool


@model(
    "profile-chi-square",
    group="runs",
    example={"usage": [0.5, 0.3, 0.15, 0.05], "runs": [55, 30, 15, 0]},
    reads={"runs": "junit.runs_by_file"},
)
def profile_chi_square(*, usage: Sequence[float], runs: Sequence[int]) -> ProfileMatch:
    """Do the tests represent real usage?

    χ² compares the `runs` of each class of input with its share of `usage`; a small
    p-value says that they differ. While classes with the share U stay untested, n runs cannot
    bring χ² below n U / (1 − U).
    """
    check.same_length(usage=usage, runs=runs)
    check.positive(usage=usage)
    check.count(runs=runs)
    check.require(len(runs) > 1 and any(runs), "runs", "needs two classes and at least one run")
    shares, notes = usage_shares(usage)
    total = sum(runs)
    terms = [(n - total * p) ** 2 / (total * p) for n, p in zip(runs, shares, strict=True)]
    untested = sum((p for n, p in zip(runs, shares, strict=True) if not n), 0.0)
    if total * min(shares) < 5:
        notes += ("A class expects fewer than 5 runs, so the p-value is rough.",)
    return ProfileMatch(
        sum(terms),
        len(runs) - 1,
        float(chdtrc(len(runs) - 1, sum(terms))),
        untested,
        sum(term for n, term in zip(runs, terms, strict=True) if n),
        total * untested / (1 - untested) if untested < 1 else inf,
        notes,
    )


@model(
    "test-suite-consistency",
    group="runs",
    example={"comparisons": [[1, 2, 5], [0.5, 1, 4], [0.2, 0.25, 1]]},
)
def suite_consistency(*, comparisons: Sequence[Sequence[float]]) -> SuiteConsistency:
    """Is a test suite coherent in how its inputs influence one output?

    `comparisons`[i][j] says how many times input i outweighs input j, on Saaty's scale of 1 to 9.
    With the largest eigenvalue λ of M inputs, the inconsistency is √((λ − M) / (2 (M − 1))), and
    below 1 is consistent.
    """
    size = len(comparisons)
    square = size > 1 and all(len(row) == size for row in comparisons)
    check.require(square, "comparisons", "must be square, with two rows or more")
    check.positive(comparisons=comparisons)
    for i, j in np.ndindex(size, size):
        reciprocal = abs(comparisons[i][j] * comparisons[j][i] - 1) < 0.03  # 0.33 stands for 1/3
        check.require(reciprocal, f"comparisons[{i}][{j}]", f"must be 1 / comparisons[{j}][{i}]")
    largest = float(np.linalg.eigvals(np.array(comparisons, dtype=float)).real.max())
    inconsistency = sqrt(max(0, largest - size) / (2 * (size - 1)))
    return SuiteConsistency(largest, inconsistency, inconsistency < 1)
