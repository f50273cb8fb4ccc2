"""Every critical point of one feed, found along its spinodal and without tracing any phase boundary.

A grid covers the plane of packing and temperature. The spinodal crosses some of its cells, and a critical
point lies where the cubic term changes sign along it. Those cells are divided, and searched again.
"""

from itertools import product

import numpy as np

from thermo_core.constants import Array, R
from thermo_core.equilibrium._curves.critical import critical_states, feed_state, softest_change
from thermo_core.equilibrium._curves.family import Family
from thermo_core.equilibrium._points.coexistence import T_SCALE
from thermo_core.equilibrium._points.fluid import fractions
from thermo_core.errors import ConvergenceError

_PACKING_LOGITS = (-3.5, 3.5)
_GRID, _DIVISIONS = (44, 24), 4
_CORNERS = np.array([[0, 1, 1, 0], [0, 0, 1, 1]])  # in order around a cell
# A cell divides in three each way. Its neighbours' nearest parts go along: the spinodal may bulge there.
_PARTS = np.array(list(product(range(-1, 4), repeat=2))).T


def feed_critical_states(family: Family, T_range: tuple[float, float], P_max: float) -> Array:
    """One-phase vectors (columns), stable or not, from the least densely packed."""
    low, high = np.array([_PACKING_LOGITS, T_SCALE * np.log(T_range)]).T[..., None]
    size = (high - low) / np.array(_GRID)[:, None]
    cells = np.indices(_GRID).reshape(2, -1)
    for division in range(_DIVISIONS):
        if division:
            cells, size = np.unique((3 * cells[:, None] + _PARTS[..., None]).reshape(2, -1), axis=1), size / 3
        cells, ends = _spinodal_pieces(family, cells, low, size)
        if not cells.size:
            return np.empty((len(family.model.components) + 1, 0))
        changes_sign, is_doubtful, towards = _cubic_along(family, ends, P_max)
        cells = cells[:, changes_sign | is_doubtful]

    starts = np.zeros((len(towards) + 1, changes_sign.sum()))
    starts[[0, -1]] = ends[..., changes_sign].mean(axis=1)
    if not starts.size:
        return starts
    found = critical_states(family, starts, towards[:, changes_sign])
    if np.isnan(found).any():
        T = np.exp(starts[-1, np.isnan(found[0])][0] / T_SCALE)
        raise ConvergenceError(f"the critical conditions could not be solved near {T:.5g} K")
    P = family.conditions(found)[1]
    found = found[:, (P > 0) & (P <= P_max)]
    return found[:, found[0].argsort()]


def _least_curvature(family: Family, u: Array) -> Array:
    """The smallest eigenvalue of the feed's curvature, which is zero on the spinodal."""
    fluid, rho = feed_state(family, u)
    matrix = np.nan_to_num(fluid.curvature(rho)[2], posinf=0, neginf=0).T
    mirrored = matrix.swapaxes(1, 2)
    symmetric = np.copysign(np.sqrt(np.abs(matrix * mirrored)), matrix + mirrored)
    return np.linalg.eigvalsh(symmetric)[:, 0]


def _spinodal_pieces(family: Family, cells: Array, low: Array, size: Array) -> tuple[Array, Array]:
    """The cells that the spinodal crosses, and where it enters and leaves each (variable, end, cell)."""
    if not cells.size:
        return cells, np.empty((2, 2, 0))
    corners = cells[..., None] + _CORNERS[:, None]
    distinct, index = np.unique(corners.reshape(2, -1), axis=1, return_inverse=True)
    values = _least_curvature(family, low + size * distinct)[index].reshape(-1, 4)
    cell, side = np.nonzero((values > 0) != (np.roll(values, -1, axis=1) > 0))
    if not cell.size:
        return cells[:, :0], np.empty((2, 2, 0))
    old, new = (low + size * corners[:, cell, k] for k in (side, (side + 1) % 4))
    at_old, at_new = values[cell, side], values[cell, (side + 1) % 4]
    for _ in range(6):  # false position, in the Illinois form
        between = new + (old - new) * np.nan_to_num(at_new / (at_new - at_old))
        value = _least_curvature(family, between)
        crossed = value * at_new < 0
        old, at_old = np.where(crossed, new, old), np.where(crossed, at_new, at_old / 2)
        new, at_new = between, value
    return cells[:, cell[::2]], np.stack([new[:, ::2], new[:, 1::2]], axis=1)


def _cubic_along(family: Family, ends: Array, P_max: float) -> tuple[Array, Array, Array]:
    """Whether the cubic term changes sign on each piece, whether it might unseen, and the direction."""
    fluid, rho = feed_state(family, ends)
    softest = softest_change(fluid, rho)
    first, second = softest.direction.swapaxes(0, 1)
    alignment = (fractions(rho[:, 0]) * first * second).sum(axis=0)
    before, after = softest.cubic[0], softest.cubic[1] * np.sign(alignment)
    P = softest.p * R * fluid.T
    in_range = (P.max(axis=0) > 0) & (P.min(axis=0) < P_max)
    is_smooth = np.abs(alignment) > 0.9
    nears_zero = np.minimum(np.abs(before), np.abs(after)) < np.abs(after - before)
    return in_range & is_smooth & (before * after <= 0), in_range & (nears_zero | ~is_smooth), first
