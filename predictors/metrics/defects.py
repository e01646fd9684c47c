"""The standard figures of a defect log."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from predictors.catalogue import model
from predictors.errors import ModelError
from predictors.metrics.ratios import ratio
from predictors.validation import count, non_negative, positive, require

_UNLABELLED = "(none)"


@dataclass(frozen=True, slots=True)
class Defect:
    """Times count from the start of the period. `labels` are such as module and severity."""

    found_at: float
    fixed_at: float | None = None
    labels: Mapping[str, str] | None = None


@dataclass(frozen=True, slots=True)
class DefectShare:
    defects: int
    share: float


@dataclass(frozen=True, slots=True)
class DefectTally:
    """Defects found and fixed up to and including a time."""

    time: float
    found: int
    fixed: int


@dataclass(frozen=True, slots=True)
class DefectMetrics:
    """Densities are per 1,000 lines, rates per unit of the period."""

    found: int
    fixed: int
    open: int
    faults_per_ksloc: float | None
    detection_rate: float | None
    correction_rate: float | None
    faults_left: float | None
    faults_left_per_ksloc: float | None
    mean_time_to_fix: float | None
    cumulative: tuple[DefectTally, ...]
    by_label: dict[str, dict[str, DefectShare]]
    shares: dict[str, float | None]


@model(
    "defect-metrics",
    group="metrics",
    example={"lines": 12500, "found": 40, "fixed": 34, "period": 20, "estimated_total": 50},
)
def defect_metrics(
    *,
    lines: int,
    found: int | None = None,
    fixed: int | None = None,
    defects: Sequence[Defect] | None = None,
    period: float | None = None,
    estimated_total: float | None = None,
    shares: Mapping[str, tuple[int, int]] | None = None,
) -> DefectMetrics:
    """How dense are the defects, how fast are they found and fixed, and how many are left?

    Give the counts `found` and `fixed`, or the log `defects`, which also yields the cumulative
    curves, the mean time to fix and the split by each label. Density is 1000 found / `lines`; the
    rates are found and fixed over `period`; `faults_left` is `estimated_total` − fixed. Each of
    `shares` is a part and its whole, such as tested and all functions, or complex and all modules.
    """
    count(lines=lines, found=found, fixed=fixed, shares=shares)
    positive(period=period)
    non_negative(estimated_total=estimated_total)
    for name, (part, whole) in (shares or {}).items():
        require(part <= whole, f"shares.{name}", "must have the part first, then its whole")
    log = defects or ()
    _check_log(log, period)
    delays = [defect.fixed_at - defect.found_at for defect in log if defect.fixed_at is not None]
    if defects is not None:
        require(found is None and fixed is None, "defects", "give it or the counts, not both")
        found, fixed = len(log), len(delays)
    if found is None or fixed is None:
        missing = "found" if found is None else "fixed"
        raise ModelError(missing, "missing; give found and fixed, or defects")
    require(fixed <= found, "fixed", f"cannot be more than the {found} found")
    faults_left = None if estimated_total is None else max(0.0, estimated_total - fixed)
    return DefectMetrics(
        found=found,
        fixed=fixed,
        open=found - fixed,
        faults_per_ksloc=ratio(found, lines, 1000),
        detection_rate=ratio(found, period),
        correction_rate=ratio(fixed, period),
        faults_left=faults_left,
        faults_left_per_ksloc=ratio(faults_left, lines, 1000),
        mean_time_to_fix=ratio(sum(delays), len(delays)),
        cumulative=_cumulative(log),
        by_label=_by_label(log),
        shares={name: ratio(*pair) for name, pair in (shares or {}).items()},
    )


def _check_log(log: Sequence[Defect], period: float | None) -> None:
    for index, defect in enumerate(log):
        place = f"defects[{index}]"
        non_negative(**{f"{place}.found_at": defect.found_at, f"{place}.fixed_at": defect.fixed_at})
        last = defect.found_at if defect.fixed_at is None else defect.fixed_at
        require(last >= defect.found_at, f"{place}.fixed_at", "cannot be before found_at")
        require(period is None or last <= period, place, f"lies after the period of {period}")


def _cumulative(log: Sequence[Defect]) -> tuple[DefectTally, ...]:
    found = sorted(defect.found_at for defect in log)
    fixed = sorted(defect.fixed_at for defect in log if defect.fixed_at is not None)
    return tuple(
        DefectTally(time, bisect_right(found, time), bisect_right(fixed, time))
        for time in sorted({*found, *fixed})
    )


def _by_label(log: Sequence[Defect]) -> dict[str, dict[str, DefectShare]]:
    labels = [defect.labels or {} for defect in log]
    split = {}
    for name in dict.fromkeys(name for each in labels for name in each):
        counts = Counter(each.get(name, _UNLABELLED) for each in labels)
        split[name] = {value: DefectShare(n, n / len(log)) for value, n in counts.most_common()}
    return split
