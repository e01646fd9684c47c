"""Effort from size, by models whose constants can be refitted to one's own projects."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from math import log10

import numpy as np
from scipy.optimize import minimize_scalar

from predictors import validation as check
from predictors.catalogue import model
from predictors.errors import ModelError
from predictors.estimate import Basis
from predictors.figures import sweep
from predictors.planning.history import PastProject, check_projects, effort_law, power_law, regress

_SIZE = {"ksloc": "scan.ksloc"}
_PROJECTS = [
    {"ksloc": ksloc, "person_months": effort, "staff": staff}
    for ksloc, effort, staff in ((5, 12, 2), (10, 20, 2), (20, 45, 4), (40, 80, 5), (80, 190, 12))
]
_SOLO_STAFF = 1.5


@dataclass(frozen=True, slots=True)
class WalstonFelixEffort:
    person_months: float
    productivity_index: float | None
    person_months_by_index: float | None
    factor: float
    exponent: float
    basis: Basis


@dataclass(frozen=True, slots=True)
class BaileyBasiliEffort:
    person_months: float
    unadjusted_person_months: float
    adjustment: float
    overhead: float
    factor: float
    exponent: float
    basis: Basis


@dataclass(frozen=True, slots=True)
class CopmoConstants:
    overhead: float
    factor: float
    team_factor: float
    team_exponent: float


@dataclass(frozen=True, slots=True)
class CopmoEffort:
    person_months: float
    coordination: float
    months: float
    constants: CopmoConstants
    basis: Basis


@dataclass(frozen=True, slots=True)
class JefferyProductivity:
    productivity: float
    person_months: float
    factor: float
    size_exponent: float
    staff_exponent: float


@model(
    "walston-felix",
    group="cost",
    example={"ksloc": 32, "productivity_changes": [2, 1.5, 4], "scores": [1, -1, 1]},
    reads=_SIZE,
    draw=sweep("ksloc", "person_months"),
)
def walston_felix(
    *,
    ksloc: float,
    factor: float = 5.2,
    exponent: float = 0.91,
    productivity_changes: Sequence[float] = (),
    scores: Sequence[float] = (),
    projects: Sequence[PastProject] | None = None,
) -> WalstonFelixEffort:
    """How much effort does a project take, by Walston and Felix's power law?

    Person-months = `factor` × `ksloc`^`exponent`, for thousands of lines; past `projects` replace
    both constants. The productivity index is Σ score × log10(change) / 2 over circumstances with
    their `productivity_changes` and `scores` of −1, 0 or 1. If the projects have scores too,
    regressing their productivity on it gives a second figure.
    """
    check.positive(ksloc=ksloc, factor=factor, productivity_changes=productivity_changes)
    check.finite(exponent=exponent)

    def index(field: str, ratings: Sequence[float]) -> float:
        check.same_length(productivity_changes=productivity_changes, **{field: ratings})
        check.require(set(ratings) <= {-1, 0, 1}, field, "must each be -1, 0 or 1")
        return sum(x * log10(c) for x, c in zip(ratings, productivity_changes, strict=True)) / 2

    own = index("scores", scores) if scores or productivity_changes else None
    by_index = None
    if projects is not None:
        factor, exponent = effort_law(projects)
        if own is not None and any(project.scores for project in projects):
            indices = [[index(f"projects[{i}].scores", p.scores)] for i, p in enumerate(projects)]
            level, slope = regress(indices, [p.ksloc / p.person_months for p in projects])
            by_index = ksloc / (level + slope * own) if level + slope * own > 0 else None
    basis: Basis = "fitted" if projects else "assumed"
    return WalstonFelixEffort(factor * ksloc**exponent, own, by_index, factor, exponent, basis)


@model(
    "bailey-basili",
    group="cost",
    example={"ksloc": 32, "projects": _PROJECTS},
    reads=_SIZE,
    draw=sweep("ksloc", "person_months"),
)
def bailey_basili(
    *,
    ksloc: float,
    overhead: float = 3.5,
    factor: float = 0.73,
    exponent: float = 1.16,
    adjustment: float = 0.0,
    scores: Sequence[float] = (),
    projects: Sequence[PastProject] | None = None,
) -> BaileyBasiliEffort:
    """How much effort does a project take, calibrated to one organisation?

    Person-months = `overhead` + `factor` × `ksloc`^`exponent`, for thousands of lines, times
    1 + `adjustment` (or over 1 − `adjustment`, if that is negative). Past `projects` replace the
    constants; with `scores` for methodology, complexity and experience, here and in each of
    them, the adjustment is fitted too.
    """
    check.positive(ksloc=ksloc, factor=factor)
    check.finite(overhead=overhead, exponent=exponent, adjustment=adjustment, scores=scores)
    check.require(projects or not scores, "projects", "are needed to weigh the scores")
    if projects is not None:
        overhead, factor, exponent = _fit_bailey_basili(projects)
    if projects and scores:
        listed = {f"projects[{i}].scores": p.scores for i, p in enumerate(projects)}
        check.same_length(scores=scores, **listed)
        ratios = [p.person_months / (overhead + factor * p.ksloc**exponent) for p in projects]
        errors = [ratio - 1 if ratio >= 1 else 1 - 1 / ratio for ratio in ratios]
        weights = regress([p.scores for p in projects], errors)
        adjustment = float(np.dot(weights, [1, *scores]))
    plain = overhead + factor * ksloc**exponent
    check.require(plain > 0, "ksloc", "is too small for these constants")
    effort = plain * (1 + adjustment) if adjustment >= 0 else plain / (1 - adjustment)
    basis: Basis = "fitted" if projects else "assumed"
    return BaileyBasiliEffort(effort, plain, adjustment, overhead, factor, exponent, basis)


@model(
    "copmo",
    group="cost",
    example={
        "ksloc": 30,
        "staff": 6,
        "constants": {"overhead": 2, "factor": 1.5, "team_factor": 1.2, "team_exponent": 1.5},
    },
    reads=_SIZE,
    draw=sweep("staff", "person_months", "months"),
)
def copmo(
    *,
    ksloc: float,
    staff: float,
    constants: CopmoConstants | None = None,
    projects: Sequence[PastProject] | None = None,
) -> CopmoEffort:
    """How much effort does a project take, counting what coordinating its team costs?

    Person-months = overhead + factor × `ksloc` + team_factor × `staff`^team_exponent, for
    thousands of lines and the mean staff. Give the `constants`, or past `projects`: three or more
    with a staff of at most 1.5, which fix the first two, and three or more larger ones.
    """
    check.positive(ksloc=ksloc, staff=staff)
    if constants is None and projects is not None:
        constants = _fit_copmo(projects)
    elif constants is None or projects is not None:
        raise ModelError("constants", "give either constants or projects")
    check.finite(constants=asdict(constants))
    coordination = constants.team_factor * staff**constants.team_exponent
    effort = constants.overhead + constants.factor * ksloc + coordination
    check.require(effort > 0, "ksloc", "is too small for these constants")
    basis: Basis = "fitted" if projects else "assumed"
    return CopmoEffort(effort, coordination, effort / staff, constants, basis)


@model(
    "jeffery",
    group="cost",
    example={"ksloc": 32, "staff": 5, "projects": _PROJECTS},
    reads=_SIZE,
    draw=sweep("staff", "productivity"),
)
def jeffery(*, ksloc: float, staff: float, projects: Sequence[PastProject]) -> JefferyProductivity:
    """How does productivity depend on a project's size and its peak staff?

    Thousands of lines per person-month = factor × `ksloc`^size_exponent / `staff`^staff_exponent,
    fitted to four or more past `projects`.
    """
    check.positive(ksloc=ksloc, staff=staff)
    check_projects(projects, staffed=True)
    factor, by_size, by_staff = power_law(
        [[p.ksloc, p.staff or 0] for p in projects], [p.ksloc / p.person_months for p in projects]
    )
    productivity = factor * ksloc**by_size * staff**by_staff
    return JefferyProductivity(productivity, ksloc / productivity, factor, by_size, -by_staff)


def _fit_bailey_basili(projects: Sequence[PastProject]) -> tuple[float, float, float]:
    """Least relative error. For a given exponent the other two constants are a linear fit."""
    check_projects(projects)
    varied = len(projects) > 3 and len({p.ksloc for p in projects}) > 2
    check.require(varied, "projects", "needs four or more, of at least three sizes")
    sizes, efforts = np.array([(p.ksloc, p.person_months) for p in projects], dtype=float).T
    largest = float(sizes.max())

    def solve(exponent: float) -> tuple[float, list[float]]:
        design = np.column_stack([1 / efforts, (sizes / largest) ** exponent / efforts])
        solution = np.linalg.lstsq(design, np.ones(len(sizes)), rcond=None)[0]
        return float(np.sum((1 - design @ solution) ** 2)), solution.tolist()

    grid = np.linspace(0.05, 4, 80).tolist()
    near = min(grid, key=lambda exponent: solve(exponent)[0])
    check.require(grid[0] < near < grid[-1], "projects", "fit no exponent between 0.1 and 4")
    bounds = (near - 0.05, near + 0.05)
    exponent = float(minimize_scalar(lambda x: solve(x)[0], bounds=bounds, method="bounded").x)
    overhead, scaled = solve(exponent)[1]
    return overhead, scaled / largest**exponent, exponent


def _fit_copmo(projects: Sequence[PastProject]) -> CopmoConstants:
    check_projects(projects, staffed=True)
    solo = [p for p in projects if (p.staff or 0) <= _SOLO_STAFF]
    check.require(len(solo) > 2, "projects", f"needs three with a staff of at most {_SOLO_STAFF}")
    overhead, factor = regress([[p.ksloc] for p in solo], [p.person_months for p in solo])
    excess = [(p.staff or 0, p.person_months - overhead - factor * p.ksloc) for p in projects]
    teams = [(staff, extra) for staff, extra in excess if staff > _SOLO_STAFF and extra > 0]
    check.require(len(teams) > 2, "projects", "needs three teams that took more than one person")
    team_law = power_law([[staff] for staff, _ in teams], [extra for _, extra in teams])
    return CopmoConstants(overhead, factor, *team_law)
