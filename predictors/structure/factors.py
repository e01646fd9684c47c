"""A module's reliability from ratings of its problem and its development."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import Literal

from predictors.catalogue import model
from predictors.validation import probability, require

_INHERENT_FACTORS = 7


@dataclass(frozen=True, slots=True)
class ModuleReliability:
    """`enhancement` is the share of the intrinsic unreliability that development removes."""

    reliability: float
    inherent: float
    intrinsic: float
    enhancement: float


@model(
    "module-reliability",
    group="structure",
    example={
        "inherent_factors": [0.99, 0.98, 0.97, 0.99, 0.96, 0.98, 0.95],
        "size_factor": 0.95,
        "experience_factor": 0.9,
        "fault_avoidance": 0.8,
        "fault_removal": 0.9,
    },
)
def module_reliability(
    *,
    inherent_factors: Sequence[float],
    size_factor: float,
    experience_factor: float,
    fault_avoidance: float,
    fault_removal: float,
    weighting: Literal["geometric", "ranked"] = "geometric",
) -> ModuleReliability:
    """How reliable will a module be, judged by ratings made before it is written?

    All ratings are yours, from 0 to 1. The seven `inherent_factors` rate the application type,
    functional complexity, interactions, the hardware, software and operator interfaces, and input
    variability. They combine into I by their geometric mean, or with `weighting` "ranked" as the
    product of the n-th roots of the n-th; which the original meant is not confirmed. Intrinsic
    reliability is I × `size_factor` × `experience_factor`. With A the `fault_avoidance` and D the
    `fault_removal`, development removes the share A / (1 − D (1 − A)) of what that lacks of 1.
    """
    probability(inherent_factors=inherent_factors, size_factor=size_factor)
    probability(experience_factor=experience_factor)
    probability(fault_avoidance=fault_avoidance, fault_removal=fault_removal)
    problem = f"needs {_INHERENT_FACTORS} values, not {len(inherent_factors)}"
    require(len(inherent_factors) == _INHERENT_FACTORS, "inherent_factors", problem)
    inherent = prod(
        factor ** (1 / (rank if weighting == "ranked" else _INHERENT_FACTORS))
        for rank, factor in enumerate(inherent_factors, start=1)
    )
    intrinsic = inherent * size_factor * experience_factor
    remaining = fault_avoidance + (1 - fault_removal) * (1 - fault_avoidance)
    enhancement = fault_avoidance / remaining if fault_avoidance else 0.0
    reliability = intrinsic + enhancement * (1 - intrinsic)
    return ModuleReliability(reliability, inherent, intrinsic, enhancement)
