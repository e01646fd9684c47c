"""Ratios of a project's size, design, faults and changes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from predictors.catalogue import model
from predictors.validation import count, require


@dataclass(frozen=True, slots=True)
class ComponentCounts:
    """One component. `faults` is a count, or a count for each class of fault."""

    lines: int
    design_statements: int | None = None
    faults: int | Mapping[str, int] | None = None
    changed_lines: int | None = None


@dataclass(frozen=True, slots=True)
class Ratios:
    """`expansion` is lines per design statement. None lacks an input or would divide by 0."""

    expansion: float | None
    faults_per_ksloc: float | None
    faults_per_ksloc_by_class: dict[str, float | None]
    changed_share: float | None


@dataclass(frozen=True, slots=True)
class ProcessRatios:
    total: Ratios
    components: dict[str, Ratios]


@model(
    "process-ratios",
    group="metrics",
    example={"components": {"parser": {"lines": 2400, "design_statements": 300, "faults": 6}}},
)
def process_ratios(*, components: Mapping[str, ComponentCounts]) -> ProcessRatios:
    """How much did the design expand into code, and how dense are faults and changes?

    Expansion is lines / design_statements, fault density 1000 faults / lines, and the changed
    share changed_lines / lines. Each total is over the components that have its input.
    """
    require(components, "components", "needs at least one component")
    for name, part in components.items():
        count(**{f"components.{name}.{key}": getattr(part, key) for key in part.__slots__})
    each = {name: _ratios([part]) for name, part in components.items()}
    return ProcessRatios(_ratios(list(components.values())), each)


def ratio(part: float | None, whole: float | None, scale: float = 1) -> float | None:
    """Undefined where either is unknown or the whole is 0."""
    return scale * part / whole if part is not None and whole else None


def _ratios(parts: list[ComponentCounts]) -> Ratios:
    designed = [(p.lines, p.design_statements) for p in parts if p.design_statements is not None]
    changed = [(p.changed_lines, p.lines) for p in parts if p.changed_lines is not None]
    faulty, classified_lines = [], 0
    classes: Counter[str] = Counter()
    for part in parts:
        if isinstance(part.faults, Mapping):
            faulty.append((sum(part.faults.values()), part.lines))
            classes.update(part.faults)
            classified_lines += part.lines
        elif part.faults is not None:
            faulty.append((part.faults, part.lines))
    by_class = {name: ratio(faults, classified_lines, 1000) for name, faults in classes.items()}
    return Ratios(_pooled(designed), _pooled(faulty, 1000), by_class, _pooled(changed))


def _pooled(pairs: list[tuple[int, int]], scale: float = 1) -> float | None:
    return ratio(sum(part for part, _ in pairs), sum(whole for _, whole in pairs), scale)
