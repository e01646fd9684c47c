"""Halstead's measures of a unit, and the two fault estimates that he drew from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, log2

from predictors.catalogue import model
from predictors.estimate import Basis
from predictors.faults.initial import FAULTS_PER_VOLUME
from predictors.validation import count, non_negative, positive, require, same_length

_DISCRIMINATIONS_PER_SECOND = 18
_SORT = {"distinct_operators": 10, "distinct_operands": 7, "operators": 28, "operands": 22}


@dataclass(frozen=True, slots=True)
class HalsteadMeasures:
    """Both levels are undefined where the difficulty is 0."""

    vocabulary: int
    length: int
    estimated_length: float
    volume: float
    difficulty: float
    level: float | None
    language_level: float | None
    effort: float
    seconds: float
    faults_by_volume: float
    faults_by_effort: float


@dataclass(frozen=True, slots=True)
class HalsteadUnit:
    """The counts of one unit. `known_faults` makes it a part of the calibration."""

    distinct_operators: int
    distinct_operands: int
    operators: int | None = None
    operands: int | None = None
    known_faults: float | None = None


@dataclass(frozen=True, slots=True)
class HalsteadUnitFaults:
    volume: float
    faults_by_volume: float
    faults_by_effort: float | None


@dataclass(frozen=True, slots=True)
class HalsteadFaults:
    """Totals over the units. `basis` is that of `faults_per_volume`."""

    faults_by_volume: float
    faults_by_effort: float | None
    faults_per_volume: float
    basis: Basis
    units: tuple[HalsteadUnitFaults, ...]


@model("halstead", group="metrics", example=_SORT)
def halstead(
    *, distinct_operators: int, distinct_operands: int, operators: int, operands: int
) -> HalsteadMeasures:
    """How big and how hard is a unit of code, going by its operators and operands?

    With n1 and n2 distinct operators and operands, used N1 and N2 times: volume
    V = (N1 + N2) log2(n1 + n2), difficulty D = (n1 / 2)(N2 / n2), level 1 / D, language level
    V / D², effort E = D V and seconds E / 18. Faults are V / 3000 by volume and E^(2/3) / 3000 by
    effort. Volume does not add up over units, so compare only units of one kind and language.
    """
    unit = HalsteadUnit(distinct_operators, distinct_operands, operators, operands)
    _check(unit, "")
    volume = _volume(unit)
    difficulty = _difficulty(unit) or 0.0
    effort = volume * difficulty
    return HalsteadMeasures(
        vocabulary=distinct_operators + distinct_operands,
        length=operators + operands,
        estimated_length=_estimated_length(unit),
        volume=volume,
        difficulty=difficulty,
        level=1 / difficulty if difficulty else None,
        language_level=volume / difficulty**2 if difficulty else None,
        effort=effort,
        seconds=effort / _DISCRIMINATIONS_PER_SECOND,
        faults_by_volume=volume * FAULTS_PER_VOLUME,
        faults_by_effort=faults_by_effort(effort),
    )


@model("halstead-faults", group="metrics", example={"units": [_SORT]})
def halstead_faults(
    *, units: Sequence[HalsteadUnit], faults_per_volume: float | None = None
) -> HalsteadFaults:
    """How many faults does new code hold, going by Halstead's volume and effort?

    A unit has K V faults by volume and E^(2/3) / 3000 by effort; the system has their sums. K is
    `faults_per_volume` if given, else the known faults over the volume of the units that have
    `known_faults`, else 1 / 3000. Where `operators` and `operands` are left out, the estimated
    length n1 log2 n1 + n2 log2 n2 stands in for their sum, and effort is undefined. Either
    estimate can be off tenfold: use it as a prior and to rank.
    """
    same_length(units=units)
    positive(faults_per_volume=faults_per_volume)
    for index, unit in enumerate(units):
        _check(unit, f"units[{index}].")
    rate = faults_per_volume or FAULTS_PER_VOLUME
    known = [unit for unit in units if unit.known_faults is not None]
    if calibrated := bool(known) and faults_per_volume is None:
        known_volume = fsum(map(_volume, known))
        require(known_volume, "units", "those with known_faults have no volume; add a larger one")
        rate = fsum(unit.known_faults or 0 for unit in known) / known_volume
    rows = tuple(_unit_faults(unit, rate) for unit in units)
    by_effort = [row.faults_by_effort for row in rows if row.faults_by_effort is not None]
    return HalsteadFaults(
        faults_by_volume=fsum(row.faults_by_volume for row in rows),
        faults_by_effort=fsum(by_effort) if len(by_effort) == len(rows) else None,
        faults_per_volume=rate,
        basis="fitted" if calibrated else "assumed",
        units=rows,
    )


def faults_by_effort(effort: float) -> float:
    """E^(2/3) / 3000."""
    return float(effort ** (2 / 3)) * FAULTS_PER_VOLUME


def _unit_faults(unit: HalsteadUnit, rate: float) -> HalsteadUnitFaults:
    volume, difficulty = _volume(unit), _difficulty(unit)
    by_effort = None if difficulty is None else faults_by_effort(volume * difficulty)
    return HalsteadUnitFaults(volume, rate * volume, by_effort)


def _estimated_length(unit: HalsteadUnit) -> float:
    return sum(n * log2(n or 1) for n in (unit.distinct_operators, unit.distinct_operands))


def _volume(unit: HalsteadUnit) -> float:
    bits = log2(unit.distinct_operators + unit.distinct_operands or 1)
    if unit.operators is None or unit.operands is None:
        return _estimated_length(unit) * bits
    return (unit.operators + unit.operands) * bits


def _difficulty(unit: HalsteadUnit) -> float | None:
    if unit.operands is None:
        return None
    return unit.distinct_operators * unit.operands / (2 * unit.distinct_operands or 1)


def _check(unit: HalsteadUnit, place: str) -> None:
    non_negative(**{f"{place}known_faults": unit.known_faults})
    both = (unit.operators is None) == (unit.operands is None)
    require(both, f"{place}operands", "give both operators and operands, or neither")
    for name, distinct, uses in (
        ("operators", unit.distinct_operators, unit.operators),
        ("operands", unit.distinct_operands, unit.operands),
    ):
        count(**{f"{place}distinct_{name}": distinct, place + name: uses})
        require(
            uses is None or 0 < distinct <= uses or distinct == uses == 0,
            place + name,
            f"{uses} uses do not fit {distinct} distinct {name}; count every use of each",
        )
