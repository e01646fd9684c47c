"""Measures of how modules depend on each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from predictors.catalogue import model
from predictors.validation import count, non_negative, positive, require, same_length

_WORST_COUPLING = 5


@dataclass(frozen=True, slots=True)
class DesignImpurity:
    """By level: arcs beyond those of a tree, their share of all arcs and of the level's own."""

    excess_arcs: tuple[int, ...]
    tree_impurity: tuple[float, ...]
    level_impurity: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class InformationFlow:
    """The fans include the data flows that were given. A `strength` of 1 is best."""

    fan_in: int
    fan_out: int
    henry_kafura: float
    unsquared: float
    strength: int | None


@dataclass(frozen=True, slots=True)
class Coupling:
    """`pairs` follows the input; `median` is over all pairs, the uncoupled ones too."""

    median: float
    pairs: tuple[float, ...]
    uncoupled_pairs: int


@model("design-impurity", group="metrics", example={"modules": [1, 4, 9], "arcs": [0, 3, 11]})
def design_impurity(*, modules: Sequence[int], arcs: Sequence[int]) -> DesignImpurity:
    """How far is the call hierarchy from a tree, and at which level does it depart?

    `modules` N and `arcs` A are counted from the root down to each level. The excess is
    C = A − (N − 1), tree impurity C / A, and a level's impurity the rise of C over the rise of A.
    """
    same_length(modules=modules, arcs=arcs)
    count(modules=modules, arcs=arcs)
    positive(modules=modules)
    levels = list(pairwise([(1, 0), *zip(modules, arcs, strict=True)]))
    shares = []
    for level, ((modules_above, arcs_above), (modules_here, arcs_here)) in enumerate(levels):
        added_modules, added_arcs = modules_here - modules_above, arcs_here - arcs_above
        require(added_modules >= 0, f"modules[{level}]", "must include the levels above it")
        require(
            added_arcs >= added_modules,
            f"arcs[{level}]",
            f"must be at least {arcs_above + added_modules}: the arcs above, and one a new module",
        )
        shares.append((added_arcs - added_modules) / (added_arcs or 1))
    excess = tuple(a - n + 1 for n, a in zip(modules, arcs, strict=True))
    overall = tuple(c / (a or 1) for c, a in zip(excess, arcs, strict=True))
    return DesignImpurity(excess, overall, tuple(shares))


@model("information-flow", group="metrics", example={"lines": 50, "fan_in": 3, "fan_out": 4})
def information_flow(
    *,
    lines: float,
    fan_in: int,
    fan_out: int,
    data_in: int = 0,
    data_out: int = 0,
    duties: Sequence[Literal["io", "control", "computation"]] = (),
) -> InformationFlow:
    """How much information flows through a module?

    Henry and Kafura's measure is `lines` × (fan-in × fan-out)², also printed without the square.
    `fan_in` counts callers and `fan_out` callees. `data_in` adds the values returned to the module
    and the global structures that it reads, `data_out` the values that it passes on and the global
    structures that it writes. Its strength is the number of its `duties`.
    """
    non_negative(lines=lines)
    count(fan_in=fan_in, fan_out=fan_out, data_in=data_in, data_out=data_out)
    inward, outward = fan_in + data_in, fan_out + data_out
    paths = float(inward) * outward
    strength = len(set(duties)) or None
    return InformationFlow(inward, outward, lines * paths * paths, lines * paths, strength)


@model("coupling", group="metrics", example={"modules": 3, "pairs": [[0, 1, 2, 2], [0, 2, 3, 1]]})
def coupling(*, modules: int, pairs: Sequence[tuple[int | str, int | str, int, int]]) -> Coupling:
    """How tightly are the modules of a system coupled?

    Each of `pairs` is two modules, by name or number, the worst kind i of their coupling and their
    n interconnections. Kinds: 0 none, 1 data, 2 a shared record type, 3 a control flag, 4 global
    data, 5 internals. A pair scores i + n / (n + 1), and one not listed 0. The system's score is
    the median over all pairs of its `modules`, as ranks have no mean.
    """
    count(modules=modules)
    require(modules >= 2, "modules", f"must be at least 2, not {modules}")
    seen: set[frozenset[int | str]] = set()
    for index, (first, second, kind, links) in enumerate(pairs):
        place, pair = f"pairs[{index}]", frozenset((first, second))
        count(**{place: (0, 0, kind, links)})
        require(len(pair) == 2, place, "must name two different modules")
        require(pair not in seen, place, "is listed twice; give its worst kind and all its links")
        require(kind <= _WORST_COUPLING, place, f"the kind must be 0 to 5, not {kind}")
        require(bool(kind) == bool(links), place, "kind 0 goes with 0 links, and only with 0")
        seen.add(pair)
    named = len({module for pair in seen for module in pair})
    require(named <= modules, "modules", f"is {modules}, but the pairs name {named}")
    scores = tuple(kind + links / (links + 1) for _, _, kind, links in pairs)
    coupled = sorted(score for score in scores if score)
    everything = modules * (modules - 1) // 2
    uncoupled = everything - len(coupled)
    middle = [(everything - 1) // 2 - uncoupled, everything // 2 - uncoupled]
    return Coupling(sum(coupled[rank] for rank in middle if rank >= 0) / 2, scores, uncoupled)
