"""Faults from the size of a whole program."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log

from predictors.catalogue import model
from predictors.validation import count, finite, non_negative, positive, require

_LINES_PER_SUBPROGRAM = 47


@dataclass(frozen=True, slots=True)
class SizeFaults:
    """Faults by each formula; None where its input was left out."""

    lipow: float
    gaffney: float
    schneider: float | None
    schneider_subprograms: float | None
    lipow_coefficients: tuple[float, float, float]


@dataclass(frozen=True, slots=True)
class KnownProgram:
    """A finished program and the faults found in it."""

    lines: float
    faults: float


@dataclass(frozen=True, slots=True)
class SizeComplexityFaults:
    """The failure rates are only indicative: their unit of time was never published."""

    faults_by_density: float
    faults_linear: float
    failure_rate_low: float
    failure_rate_high: float


@model(
    "size-faults",
    group="metrics",
    example={"lines": 10000, "person_months": 27, "subprograms": 200},
)
def size_faults(
    *,
    lines: float,
    person_months: float | None = None,
    subprograms: int | None = None,
    lipow_coefficients: tuple[float, float, float] = (0.0047, 0.0023, 0.000043),
    gaffney_coefficients: tuple[float, float] = (4.2, 0.0015),
    known_programs: Sequence[KnownProgram] = (),
) -> SizeFaults:
    """How many faults do Lipow, Gaffney and Schneider expect in a program of this size?

    With S executable `lines`: Lipow S (a1 + a2 ln S + a3 (ln S)²); Gaffney a + b S^(4/3);
    Schneider 7.6 E^(2/3) (S / 1000)^(1/3) from E `person_months`, and n (S / 47 n)^(5/3) from
    n `subprograms`. Four or more `known_programs` refit Lipow's coefficients. The defaults are
    those commonly quoted (Lipow's for Fortran), not checked against the original publications.
    """
    positive(lines=lines, person_months=person_months, subprograms=subprograms)
    count(subprograms=subprograms)
    finite(lipow_coefficients=lipow_coefficients, gaffney_coefficients=gaffney_coefficients)
    if known_programs:
        lipow_coefficients = _refit_lipow(known_programs)
    density = sum(a * log(lines) ** power for power, a in enumerate(lipow_coefficients))
    constant, slope = gaffney_coefficients
    by_effort = by_subprograms = None
    if person_months is not None:
        by_effort = 7.6 * person_months ** (2 / 3) * (lines / 1000) ** (1 / 3)
    if subprograms is not None:
        relative_size = lines / (_LINES_PER_SUBPROGRAM * subprograms)
        by_subprograms = subprograms * relative_size * relative_size ** (2 / 3)
    return SizeFaults(
        lipow=max(0.0, lines * density),
        gaffney=max(0.0, constant + slope * lines * lines ** (1 / 3)),
        schneider=by_effort,
        schneider_subprograms=by_subprograms,
        lipow_coefficients=lipow_coefficients,
    )


@model("size-complexity-faults", group="metrics", example={"statements": 1000, "links": 40})
def size_complexity_faults(
    *,
    statements: float,
    links: float = 0,
    faults_per_statement: float = 0.008,
    linear_coefficients: tuple[float, float, float] = (21.1, 0.1, 0.5),
    failure_rate_factors: tuple[float, float] = (0.001, 0.01),
) -> SizeComplexityFaults:
    """How many faults, and what failure rate in the field, follow from size and links alone?

    By density, 0.008 S faults in S `statements`; linearly, N = 21.1 + 0.1 S + 0.5 `links`, the
    calls within and between units. The failure rate is 0.001 to 0.01 times N / S. The constant
    term makes N meaningless for a small unit: apply it to whole programs.
    """
    positive(statements=statements)
    non_negative(links=links, faults_per_statement=faults_per_statement)
    non_negative(linear_coefficients=linear_coefficients, failure_rate_factors=failure_rate_factors)
    low, high = failure_rate_factors
    require(low <= high, "failure_rate_factors", "must have the lower factor first")
    constant, per_statement, per_link = linear_coefficients
    faults = constant + per_statement * statements + per_link * links
    density = faults / statements
    return SizeComplexityFaults(
        faults_per_statement * statements, faults, low * density, high * density
    )


def _refit_lipow(programs: Sequence[KnownProgram]) -> tuple[float, float, float]:
    from predictors.metrics.least_squares import fit_linear

    for index, program in enumerate(programs):
        positive(**{f"known_programs[{index}].lines": program.lines})
        non_negative(**{f"known_programs[{index}].faults": program.faults})
    columns = {str(k): [log(program.lines) ** k for program in programs] for k in range(3)}
    densities = [program.faults / program.lines for program in programs]
    fit = fit_linear(columns, densities, "known_programs")
    require(not fit.collinear, "known_programs", "needs programs of at least three sizes")
    first, second, third = fit.coefficients.values()
    return first, second, third
