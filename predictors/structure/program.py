"""A whole program as one chain of blocks, in which a block may call functions.

The blocks of all functions are numbered together. Control never steps from one function's blocks
to another's: a call multiplies the calling block's reliability by the callee's.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from predictors.structure.chain import chance_of_failing
from predictors.structure.sparse import (
    Indices,
    Mask,
    Vector,
    accumulate,
    components,
    matrix,
    scale_rows,
)

REPEAT_CHANCE = 0.5
"""How likely a loop or recursion that would never end is taken to go round again."""

_ENDLESS_PASSES = 16
_ENDLESS_RECURSION = 0.9
_MOST_CALLS = 1e9
_LEAK = 1e-10  # of every repetition, so that even an endless loop can be solved for and seen
_POWER_STEPS = 100
_NEWTON_STEPS = 60
_TOLERANCE = 1e-7  # Newton's method squares this in the step that is taken last


@dataclass(frozen=True, slots=True)
class Flow:
    """Control flow in which every function ends. `visits` are per call of the block's function."""

    steps: csr_array
    entries: Indices
    owners: Indices
    visits: Vector

    def per_function(self, per_block: Vector) -> Vector:
        return np.bincount(self.owners, per_block, len(self.entries)).astype(float)


@dataclass(frozen=True, slots=True)
class Calls:
    """One execution of `blocks[k]` calls the function `callees[k]` `times[k]` times on average."""

    blocks: Indices
    callees: Indices
    times: Vector

    def per_call(self, flow: Flow) -> csr_array:
        """How often one call of a function calls each function directly."""
        counts = flow.visits[self.blocks] * self.times
        return matrix(len(flow.entries), flow.owners[self.blocks], self.callees, counts)


def ending_flow(
    sizes: Indices, sources: Indices, targets: Indices, odds: Vector, repeats: Mask
) -> Flow:
    """The flow of functions with `sizes` blocks, each starting at its first.

    Edges share their source's probability by their `odds`. `repeats` marks the back edges. A loop
    that would hardly ever end, as guessed odds make of `while True`, gets a chance of ending.
    """
    total = int(sizes.sum())
    entries = np.cumsum(sizes) - sizes
    starts = np.bincount(entries, minlength=total).astype(float)
    all_odds = np.bincount(sources, odds, total)[sources]
    chances = np.divide(odds, all_odds, out=np.zeros_like(odds), where=all_odds > 0)
    chances[repeats] *= 1 - _LEAK
    visits = accumulate(matrix(total, targets, sources, chances), starts, iterate=False)
    again = np.bincount(targets, visits[sources] * chances * repeats, total)
    endless = repeats & (again > visits * (1 - 1 / _ENDLESS_PASSES))[targets]
    if endless.any():
        chances[endless] *= REPEAT_CHANCE
        visits = accumulate(matrix(total, targets, sources, chances), starts, iterate=False)
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return Flow(matrix(total, sources, targets, chances), entries, owners, np.maximum(visits, 0))


def ending_calls(flow: Flow, calls: Calls) -> Calls:
    """The calls, with recursion that would hardly ever end made to repeat once on average.

    Calls that multiply from level to level beyond what can be solved for are all thinned alike.
    """
    counts = calls.per_call(flow)
    labels = components(counts)
    callers = flow.owners[calls.blocks]
    recursive = labels[callers] == labels[calls.callees]
    inside = Calls(calls.blocks, calls.callees, calls.times * recursive).per_call(flow)
    growth = _growth(inside, labels)[labels[callers]]
    endless = recursive & (growth >= _ENDLESS_RECURSION)
    times = calls.times.copy()
    times[endless] *= REPEAT_CHANCE / growth[endless]
    ending = Calls(calls.blocks, calls.callees, times)
    ones = np.ones(len(flow.entries))
    while not accumulate(ending.per_call(flow), ones, iterate=False).max() <= _MOST_CALLS:
        ending = Calls(calls.blocks, calls.callees, ending.times * 0.8)
    return ending


def executions(flow: Flow, calls: Calls, entering: Vector) -> Vector:
    """How often each function runs, given how often each is called from outside."""
    counts = csr_array(calls.per_call(flow).T)
    return np.maximum(accumulate(counts, entering, iterate=False), 0)


def own_failure(flow: Flow, faults: Vector, firing_chance: float) -> Vector:
    """The chance that one call of each function fails in its own blocks."""
    failing = chance_of_failing(faults, firing_chance)
    from_block = accumulate(scale_rows(flow.steps, 1 - failing), failing, iterate=False)
    return np.clip(from_block[flow.entries], 0, 1)


def total_failure(flow: Flow, calls: Calls, faults: Vector, firing_chance: float) -> Vector:
    """The chance that one call of each function fails, its callees included.

    With recursion this is a fixed point; as all recursion ends there is only one, and Newton's
    method reaches it in a few sparse solves however deep the calls go.
    """
    size, callee_entries = len(faults), flow.entries[calls.callees]
    whole, part = np.divmod(calls.times, 1)
    failure = np.zeros(size)  # of the rest of the call, from each block on
    for _ in range(_NEWTON_STEPS):
        callee = np.minimum(failure[callee_entries], 1 - 1e-12)
        logs = whole * np.log1p(-callee) + np.log1p(-part * callee)
        log_block = np.bincount(calls.blocks, logs, size) - firing_chance * faults
        block, rest = np.exp(log_block), flow.steps @ failure
        slopes = (block * (1 - rest))[calls.blocks]
        slopes *= whole / (1 - callee) + part / (1 - part * callee)
        jacobian = scale_rows(flow.steps, block) + matrix(
            size, calls.blocks, callee_entries, slopes
        )
        residual = block * rest - np.expm1(log_block) - failure
        if (np.abs(residual) <= 1e-12 * failure + 1e-18).all():
            break
        step = accumulate(csr_array(jacobian), residual, iterate=False)
        failure = np.clip(failure + step, 0, 1)
        if (np.abs(step) <= _TOLERANCE * failure + 1e-18).all():
            break
    return failure[flow.entries]


def _growth(inside: csr_array, labels: Indices) -> Vector:
    """For each component, a close upper bound on the calls that each call within it leads to."""
    members = np.flatnonzero(np.diff(inside.indptr))
    counts, groups = inside[members][:, members], labels[members]
    weights = np.ones(len(members))
    for _ in range(_POWER_STEPS):
        weights = weights + counts @ weights  # adding keeps a cycle's weights from rotating
        weights = np.maximum(weights / np.bincount(groups, weights)[groups], 1e-200)
    growth = np.zeros(len(labels))
    np.maximum.at(growth, groups, counts @ weights / weights)
    return growth
