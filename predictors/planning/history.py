"""Refitting an effort model's constants to past projects."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, log

import numpy as np

from predictors import validation as check


@dataclass(frozen=True, slots=True)
class PastProject:
    """Size in thousands of source lines, effort, and what some models also need."""

    ksloc: float
    person_months: float
    staff: float | None = None
    scores: Sequence[float] = ()


def check_projects(projects: Sequence[PastProject], *, staffed: bool = False) -> None:
    for i, project in enumerate(projects):
        place = f"projects[{i}]"
        check.require(project.staff is not None or not staffed, f"{place}.staff", "missing; add it")
        fields = {
            "ksloc": project.ksloc,
            "person_months": project.person_months,
            "staff": project.staff,
        }
        check.positive(**{place: fields})
        check.finite(**{f"{place}.scores": project.scores})


def regress(predictors: Sequence[Sequence[float]], outcomes: Sequence[float]) -> list[float]:
    """The intercept and slopes of least squares, from a row of predictors per project."""
    design = np.array([[1.0, *row] for row in predictors])
    enough = design.size and len(design) > design.shape[1]
    check.require(enough, "projects", "needs more projects than there are constants to fit")
    solution, _, rank, _ = np.linalg.lstsq(design, np.array(outcomes), rcond=None)
    check.require(rank == design.shape[1], "projects", "are too much alike to fit the constants")
    return [float(value) for value in solution]


def power_law(predictors: Sequence[Sequence[float]], outcomes: Sequence[float]) -> list[float]:
    """The factor and exponents of a product of powers, by regression in logarithms."""
    intercept, *exponents = regress(
        [[log(value) for value in row] for row in predictors], [log(value) for value in outcomes]
    )
    return [exp(intercept), *exponents]


def effort_law(projects: Sequence[PastProject]) -> list[float]:
    """The factor and exponent of effort = factor × size^exponent."""
    check_projects(projects)
    return power_law([[p.ksloc] for p in projects], [p.person_months for p in projects])
