"""Staffing curves, and the trade between schedule and effort."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import exp, expm1, prod, sqrt, tanh

from predictors import validation as check
from predictors.catalogue import model
from predictors.figures import Call, Chart, Series, sweep

_SPENT_AT_DELIVERY = -expm1(-0.5)
_STAND_ALONE_BUILDUP = 15.0


@dataclass(frozen=True, slots=True)
class RayleighPlan:
    """`staff` and `spent` are those at the time asked for, or else at delivery."""

    delivery_years: float
    development_person_years: float
    life_cycle_person_years: float
    peak_staff: float
    difficulty: float
    staff: float
    spent: float
    coding_person_years: float
    coding_peak_years: float


@dataclass(frozen=True, slots=True)
class ParrStaffing:
    staff: float
    spent: float
    peak_time: float
    peak_staff: float


def _draw_staff(call: Call) -> Iterator[Chart]:
    times = [call.result.delivery_years * step / 20 for step in range(61)]
    staff = [call.function(**{**call.arguments, "time": time}).staff for time in times]
    delivery = Series("delivery", times[20:21], staff[20:21], "points")
    yield Chart("Staff over time", "years", "people", [Series("staff", times, staff), delivery])


@model(
    "putnam",
    group="cost",
    example={"lines": 100_000, "technology": 10_000, "buildup": 15},
    reads={"lines": "scan.sloc"},
    draw=_draw_staff,
)
def putnam(
    *,
    lines: float,
    technology: float,
    buildup: float | None = None,
    delivery_years: float | None = None,
    time: float | None = None,
) -> RayleighPlan:
    """How do schedule and effort trade off, and how many people are needed when?

    `lines` = `technology` × K^(1/3) × `delivery_years`^(4/3), where K is the life cycle's effort
    and `technology` runs from 610 to 57,314. Give the delivery, or the `buildup` K / delivery³:
    7.3 for a new system with many interfaces, 15 (the default) for one that stands alone, 27 for
    a rebuild. Staff follows a Rayleigh curve, read at `time` in years.
    """
    check.positive(lines=lines, technology=technology)
    check.positive(buildup=buildup, delivery_years=delivery_years)
    check.require(
        not (buildup and delivery_years), "buildup", "give it or delivery_years, not both"
    )
    work = (lines / technology) ** 3
    years = delivery_years or (work / (buildup or _STAND_ALONE_BUILDUP)) ** (1 / 7)
    return _rayleigh(work / years**4, years, time)


@model(
    "jensen",
    group="cost",
    example={"lines": 50_000, "technology": 6000, "multipliers": [1.2], "delivery_years": 2},
    reads={"lines": "scan.sloc"},
    draw=_draw_staff,
)
def jensen(
    *,
    lines: float,
    technology: float,
    delivery_years: float,
    multipliers: Sequence[float] = (),
    time: float | None = None,
) -> RayleighPlan:
    """What does a schedule cost, by a milder trade-off than Putnam's?

    `lines` = `technology` / Π `multipliers` × `delivery_years` × √K, where K is the life cycle's
    effort in person-years. Staff follows a Rayleigh curve, read at `time` in years.
    """
    check.positive(lines=lines, technology=technology)
    check.positive(delivery_years=delivery_years, multipliers=multipliers)
    effort = (lines * prod(multipliers) / (technology * delivery_years)) ** 2
    return _rayleigh(effort, delivery_years, time)


@model(
    "parr",
    group="cost",
    example={"effort": 100, "pace": 2, "offset": -3, "time": 1.5},
    draw=sweep("time", "staff", "spent"),
)
def parr(*, effort: float, pace: float, offset: float, time: float) -> ParrStaffing:
    """How many people are needed when, if the project starts with some on board?

    Staff = `effort` × `pace` / 4 × sech²((`pace` × `time` + `offset`) / 2), which peaks at
    −`offset` / `pace`. `spent` is the effort from time 0 on.
    """
    check.positive(effort=effort, pace=pace)
    check.finite(offset=offset)
    check.non_negative(time=time)
    now, start, peak = tanh((pace * time + offset) / 2), tanh(offset / 2), effort * pace / 4
    return ParrStaffing(peak * (1 - now**2), effort * (now - start) / 2, -offset / pace, peak)


def _rayleigh(effort: float, years: float, time: float | None) -> RayleighPlan:
    check.non_negative(time=time)
    elapsed = 1 if time is None else time / years
    return RayleighPlan(
        years,
        effort * _SPENT_AT_DELIVERY,
        effort,
        effort / years * exp(-0.5),
        effort / years**2,
        effort / years * elapsed * exp(-(elapsed**2) / 2),
        -effort * expm1(-(elapsed**2) / 2),
        effort / 6,
        years / sqrt(6),
    )
