"""Sparse linear algebra for chains: solving x = b + A x, and walking the graph of A."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, eye_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import gmres, splu

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# Elimination can fill in a strongly connected part completely. In a small one that costs nothing,
# and up to a large one a good order keeps it cheap.
_SMALL_COMPONENT, _LARGE_COMPONENT = 50, 900
_RESTART, _CYCLES = 30, 8
_BACKWARD_ERROR = 2e-15


def matrix(
    size: int,
    rows: Sequence[int] | Indices,
    columns: Sequence[int] | Indices,
    values: Sequence[float] | Vector,
) -> csr_array:
    """A square matrix. Repeated entries add up, and zeros are no entries."""
    places = np.asarray(rows, dtype=np.int32), np.asarray(columns, dtype=np.int32)
    result = csr_array((np.asarray(values, dtype=float), places), shape=(size, size))
    result.eliminate_zeros()
    return result


def scale_rows(steps: csr_array, factors: Vector) -> csr_array:
    values = steps.data * np.repeat(factors, np.diff(steps.indptr))
    return csr_array((values, steps.indices, steps.indptr), shape=steps.shape)


def reachable(steps: csr_array, starts: Mask) -> Mask:
    """The nodes that some path from a start leads to, the starts included."""
    if not starts.any():
        return starts
    distances = dijkstra(steps, indices=np.flatnonzero(starts), unweighted=True, min_only=True)
    return np.asarray(np.isfinite(distances))


def components(steps: csr_array) -> Indices:
    """For each node, the label of its strongly connected component."""
    return np.asarray(connected_components(steps, connection="strong")[1], dtype=np.intp)


def accumulate(steps: csr_array, gains: Vector, *, iterate: bool = True) -> Vector:
    """The x with x = gains + steps @ x, for non-negative steps that die out.

    Elimination is quick on thin graphs and fills in on well-mixed ones, and iteration is the other
    way round. So a large component is iterated first, unless the caller knows that it is thin.
    """
    system = csr_array(eye_array(len(gains), format="csr") - steps)
    labels = components(steps)
    largest = np.bincount(labels, minlength=1).max()
    iterated = _iterated(system, gains) if iterate and largest > _LARGE_COMPONENT else None
    if iterated is not None:
        return iterated
    # Labels come in topological order, so this order makes the system block triangular.
    order = np.argsort(labels, kind="stable")
    ordered = system[order][:, order].tocsc()
    columns: Literal["COLAMD", "NATURAL"] = "COLAMD" if largest > _SMALL_COMPONENT else "NATURAL"
    try:
        factors = splu(ordered, columns, diag_pivot_thresh=0, relax=1, panel_size=1)
    except RuntimeError as error:
        raise np.linalg.LinAlgError("the chain ends too rarely to be solved") from error
    solution = np.empty_like(gains)
    solution[order] = factors.solve(gains[order])
    return solution


def _iterated(system: csr_array, gains: Vector) -> Vector | None:
    """A solution as accurate as elimination would give, if a bounded effort finds one."""
    solution = np.zeros_like(gains)
    for _ in range(_CYCLES):
        residual = gains - system @ solution
        if np.abs(residual).sum() <= _BACKWARD_ERROR * np.abs(solution).sum():
            return solution
        solution = solution + gmres(system, residual, rtol=1e-12, restart=_RESTART, maxiter=1)[0]
    return None
