"""A whole program as one chain of blocks, in which a block may call functions.

The blocks of all functions are numbered together. Control never steps from one function's blocks
to another's: a call multiplies the calling block's reliability by the callee's.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from predictors.structure.chain import chance_of_failing
from predictors.structure.sparse import (
    Indices,
    Mask,
    Vector,
    eliminated,
    in_rounds,
    matrix,
    scale_rows,
)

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
    """One execution of `blocks[k]` calls the function `callees[k]` `times[k]` times on average.

    `closing` marks calls that start another round of a recursion which is known to die out.
    """

    blocks: Indices
    callees: Indices
    times: Vector
    closing: Mask | np.bool_ = np.False_

    def only(self, chosen: Mask | np.bool_) -> "Calls":
        return replace(self, times=self.times * chosen)

    def split(self, flow: Flow) -> tuple[csr_array, csr_array]:
        """`per_call`, within one round and from one round to the next."""
        return self.only(~self.closing).per_call(flow), self.only(self.closing).per_call(flow)

    def per_call(self, flow: Flow) -> csr_array:
        """How often one call of a function calls each function directly."""
        counts = flow.visits[self.blocks] * self.times
        return matrix(len(flow.entries), flow.owners[self.blocks], self.callees, counts)


def executions(flow: Flow, calls: Calls, entering: Vector) -> Vector:
    """How often each function runs, given how often each is called from outside."""
    onward, back = (csr_array(part.T) for part in calls.split(flow))
    return np.maximum(in_rounds(onward, back, entering), 0)


def own_failure(flow: Flow, faults: Vector, firing_chance: float) -> Vector:
    """The chance that one call of each function fails in its own blocks."""
    failing = chance_of_failing(faults, firing_chance)
    from_block = eliminated(scale_rows(flow.steps, 1 - failing))(failing)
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
        residual = block * rest - np.expm1(log_block) - failure
        if (np.abs(residual) <= 1e-12 * failure + 1e-18).all():
            break
        onward, back = (
            matrix(size, calls.blocks, callee_entries, slopes * part)
            for part in (~calls.closing, calls.closing)
        )
        step = in_rounds(csr_array(scale_rows(flow.steps, block) + onward), back, residual)
        failure = np.clip(failure + step, 0, 1)
        if (np.abs(step) <= _TOLERANCE * failure + 1e-18).all():
            break
    return failure[flow.entries]
