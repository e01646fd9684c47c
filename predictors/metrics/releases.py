"""Models of a system from one release to the next."""

from collections.abc import Sequence
from dataclasses import dataclass

from predictors.catalogue import model
from predictors.validation import count, finite, non_negative, probability, require, same_length

_FIXES_PER_HEAVY_MODULE = 23
_FIXES_PER_LIGHT_MODULE = 2


@dataclass(frozen=True, slots=True)
class IbmRelease:
    """Heavy modules need ten fixes or more, light ones fewer. `modules` is the new size."""

    fixes: float
    faults_left: float
    heavy_modules: float
    light_modules: float
    modules: int | None


@dataclass(frozen=True, slots=True)
class BeladyLehman:
    """A `collinear` factor follows from those before it, which take over its effect."""

    intercept: float
    coefficients: dict[str, float]
    collinear: tuple[str, ...]
    fitted: tuple[float, ...]
    squared_error: float
    r_squared: float | None


@model("ibm-release", group="metrics", example={"new_modules": 20, "changed_modules": 140})
def ibm_release(
    *,
    new_modules: int,
    changed_modules: int,
    changed_light_share: float = 0.0,
    fixes_made: int = 0,
    previous_modules: int | None = None,
) -> IbmRelease:
    """How many fixes will a release need, if it is like those of IBM's OS/360?

    heavy = 0.15 new + 0.06 changed; light = 0.9 new + c changed; fixes = 23 heavy + 2 light. The
    share c is `changed_light_share`; 0.15 is a variant, not checked against the original
    publication. What `fixes_made` leaves of the fixes is `faults_left`.
    """
    count(new_modules=new_modules, changed_modules=changed_modules)
    count(fixes_made=fixes_made, previous_modules=previous_modules)
    probability(changed_light_share=changed_light_share)
    require(
        previous_modules is None or changed_modules <= previous_modules,
        "changed_modules",
        f"cannot be more than the {previous_modules} previous_modules",
    )
    heavy = 0.15 * new_modules + 0.06 * changed_modules
    light = 0.9 * new_modules + changed_light_share * changed_modules
    fixes = _FIXES_PER_HEAVY_MODULE * heavy + _FIXES_PER_LIGHT_MODULE * light
    modules = None if previous_modules is None else previous_modules + new_modules
    return IbmRelease(fixes, max(0.0, fixes - fixes_made), heavy, light, modules)


@model(
    "belady-lehman",
    group="metrics",
    example={"complexity": [20, 27, 31, 40, 47, 55], "modules": [10, 14, 15, 21, 24, 30]},
)
def belady_lehman(
    *,
    complexity: Sequence[float],
    release: Sequence[float] | None = None,
    environment: Sequence[float] | None = None,
    modules: Sequence[float] | None = None,
    days_since_previous: Sequence[float] | None = None,
    days_since_first_error: Sequence[float] | None = None,
) -> BeladyLehman:
    """How does a system's complexity evolve over its releases?

    complexity = a0 + a1 release + a2 environment + a3 modules + a4 days_since_previous +
    a5 days_since_first_error, by least squares. Each list has a value for each release. Releases
    are numbered 1, 2, … unless `release` is given; other factors may be left out.
    """
    from predictors.metrics.least_squares import fit_linear

    factors = {
        "release": range(1, len(complexity) + 1) if release is None else release,
        "environment": environment,
        "modules": modules,
        "days_since_previous": days_since_previous,
        "days_since_first_error": days_since_first_error,
    }
    given = {name: values for name, values in factors.items() if values is not None}
    same_length(complexity=complexity, **given)
    finite(complexity=complexity, environment=environment)
    non_negative(**{name: values for name, values in given.items() if name != "environment"})
    fit = fit_linear({"intercept": [1.0] * len(complexity), **given}, complexity, "complexity")
    coefficients = dict(fit.coefficients)
    intercept = coefficients.pop("intercept")
    return BeladyLehman(
        intercept, coefficients, fit.collinear, fit.fitted, fit.squared_error, fit.r_squared
    )
