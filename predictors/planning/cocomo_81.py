"""Boehm's constructive cost model of 1981."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import Literal, get_args

from predictors import validation as check
from predictors.catalogue import model
from predictors.errors import ModelError
from predictors.estimate import Basis
from predictors.figures import sweep
from predictors.planning.history import PastProject, effort_law

Rating = Literal["very-low", "low", "nominal", "high", "very-high", "extra-high"]

# The basic and the intermediate factor, and the exponents of size and of effort.
_MODES = {
    "organic": (2.4, 3.2, 1.05, 0.38),
    "semidetached": (3.0, 3.0, 1.12, 0.35),
    "embedded": (3.6, 2.8, 1.2, 0.32),
}
# Multipliers from very low upwards; None is a rating that the driver lacks.
_DRIVERS: dict[tuple[str, str], tuple[float | None, ...]] = {
    ("reliability", "RELY"): (0.75, 0.88, 1, 1.15, 1.4),
    ("database_size", "DATA"): (None, 0.94, 1, 1.08, 1.16),
    ("complexity", "CPLX"): (0.7, 0.85, 1, 1.15, 1.3, 1.65),
    ("time_constraint", "TIME"): (None, None, 1, 1.11, 1.3, 1.66),
    ("storage_constraint", "STOR"): (None, None, 1, 1.06, 1.21, 1.56),
    ("platform_volatility", "VIRT"): (None, 0.87, 1, 1.15, 1.3),
    ("turnaround_time", "TURN"): (None, 0.87, 1, 1.07, 1.15),
    ("analyst_capability", "ACAP"): (1.46, 1.19, 1, 0.86, 0.71),
    ("application_experience", "AEXP"): (1.29, 1.13, 1, 0.91, 0.82),
    ("programmer_capability", "PCAP"): (1.42, 1.17, 1, 0.86, 0.7),
    ("platform_experience", "VEXP"): (1.21, 1.1, 1, 0.9),
    ("language_experience", "LEXP"): (1.14, 1.07, 1, 0.95),
    ("modern_practices", "MODP"): (1.24, 1.1, 1, 0.91, 0.82),
    ("tools", "TOOL"): (1.24, 1.1, 1, 0.91, 0.83),
    ("schedule", "SCED"): (1.23, 1.08, 1, 1.04, 1.1),
}


@dataclass(frozen=True, slots=True)
class AdaptedCode:
    """Thousands of lines reused, and the shares of their design, code and integration redone."""

    ksloc: float
    design: float
    code: float
    integration: float


@dataclass(frozen=True, slots=True)
class CocomoEffort:
    equivalent_ksloc: float
    person_months: float
    months: float
    staff: float
    yearly_maintenance: float | None
    multiplier: float
    factor: float
    exponent: float
    basis: Basis


@model(
    "cocomo",
    group="cost",
    example={"ksloc": 32, "drivers": {"reliability": "high"}, "yearly_change": 0.1},
    reads={"ksloc": "scan.ksloc"},
    draw=sweep("ksloc", "person_months", "months"),
)
def cocomo(
    *,
    ksloc: float = 0.0,
    mode: Literal["organic", "semidetached", "embedded"] = "organic",
    drivers: Mapping[str, Rating] | None = None,
    adapted: AdaptedCode | None = None,
    yearly_change: float | None = None,
    projects: Sequence[PastProject] | None = None,
) -> CocomoEffort:
    """How much effort and time does a project of this size take, by COCOMO?

    Person-months = factor × `ksloc`^exponent × multiplier, for thousands of new lines plus the
    equivalent of the `adapted` ones. `drivers` choose the intermediate model: reliability,
    database_size, complexity, time_constraint, storage_constraint, platform_volatility,
    turnaround_time, analyst_capability, application_experience, programmer_capability,
    platform_experience, language_experience, modern_practices, tools and schedule (or RELY, DATA
    and so on), rated "very-low" to "extra-high". `yearly_change` is the share of code that
    maintenance changes. Past `projects` replace the factor and exponent of 1981.
    """
    check.non_negative(ksloc=ksloc, yearly_change=yearly_change)
    if adapted:
        shares = {"design": adapted.design, "code": adapted.code}
        check.probability(adapted=shares)
        check.non_negative(adapted={"ksloc": adapted.ksloc, "integration": adapted.integration})
        ksloc += adapted.ksloc * (0.4 * adapted.design + 0.3 * (adapted.code + adapted.integration))
    check.positive(ksloc=ksloc)
    basic, intermediate, exponent, pace = _MODES[mode]
    factor = basic if drivers is None else intermediate
    if projects is not None:
        factor, exponent = effort_law(projects)
    multiplier = prod(_multipliers(drivers or {}), start=1.0)
    effort = factor * ksloc**exponent * multiplier
    months = 2.5 * effort**pace
    upkeep = None if yearly_change is None else yearly_change * effort
    basis: Basis = "fitted" if projects else "assumed"
    return CocomoEffort(
        ksloc, effort, months, effort / months, upkeep, multiplier, factor, exponent, basis
    )


def _multipliers(drivers: Mapping[str, Rating]) -> list[float]:
    found: dict[tuple[str, str], float] = {}
    for name, rating in drivers.items():
        field = f"drivers.{name}"
        key = next((k for k in _DRIVERS if name.replace("-", "_") == k[0] or name == k[1]), None)
        if key is None:
            raise ModelError(field, f"unknown; choose from {', '.join(k[0] for k in _DRIVERS)}")
        check.require(key not in found, field, "given twice; remove one")
        scale = {r: m for r, m in zip(get_args(Rating), _DRIVERS[key], strict=False) if m}
        check.require(rating in scale, field, f"must be one of {', '.join(scale)}")
        found[key] = scale[rating]
    return list(found.values())
