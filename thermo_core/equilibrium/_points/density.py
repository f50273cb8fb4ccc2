"""The density of a phase at given temperature, pressure and composition."""

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._points.fluid import Fluid, fractions, step_limit
from thermo_core.equilibrium._points.pure_scales import pure_scales
from thermo_core.newton import keep

_H = 1e-7
_PAIR = np.array([[0.0], [_H]])


def dense_start(fluid: Fluid, x: Array) -> Array:
    """A packing logit near the liquid's, from the pure liquids'."""
    return fluid.packing(x * pure_scales(fluid.model).liquid_packing(fluid.T)) / fluid.packing(x) + 0.05


def dilute_start(fluid: Fluid, x: Array, p: Array) -> Array:
    """The ideal gas's packing logit, kept on the gas side of any van der Waals loop."""
    return np.log(np.minimum(p * fluid.packing(x), 0.1))


def packing_root(
    fluid: Fluid, x: Array, p: Array, start: Array, tolerance: float = 1e-6, side: Array | None = None
) -> Array:
    """The packing logit of the mechanically stable root met first from `start`, or NaN.

    With `side` (+1 for a liquid, -1 for a gas) the search gives up rather than cross a van der Waals loop.
    """
    count = len(start)
    result = np.full(count, np.nan)
    index, s = np.arange(count), start
    low, high = np.full(count, -np.inf), np.full(count, np.inf)
    side = np.zeros(count) if side is None else side
    close_packed = (x / fluid.packing(x))[:, None]
    for _ in range(80):
        here, shifted = fluid.pressure(close_packed / (1 + np.exp(-s - _PAIR)))
        slope = (shifted - here) / _H
        below = here < p
        low, high = np.where(below, s, low), np.where(below, high, s)
        gap = np.where((s < -1.5) & (here > 0), here * np.log(p / here), p - here)
        step = np.where(slope > 0, gap / slope, np.where(below, 9.0, -9.0))
        done = np.abs(step) < tolerance
        limit = step_limit(s)
        s = s + np.minimum(np.maximum(step, -limit), limit)
        s = np.where(done | (s > low) & (s < high), s, (low + high) / 2)
        result[index[done]] = s[done]
        done |= (slope <= 0) & (side * step < 0) | np.isnan(here)
        if done.any():
            if done.all():
                break
            fluid = fluid.take(np.flatnonzero(~done))
            index, s, low, high, p, side, close_packed = keep(
                ~done, index, s, low, high, p, side, close_packed
            )
    return result


def relaxed(fluid: Fluid, rho: Array, p: Array, tolerance: float = 1e-5) -> Array:
    """The phases, each at the density that gives it the pressure."""
    n, phases, count = rho.shape
    owner, flat = np.tile(np.arange(count), phases), rho.reshape(n, -1)
    each = fluid.take(owner)
    s = packing_root(each, fractions(flat), p[owner], each.coordinates(flat)[0], tolerance)
    return each.filled(flat, s).reshape(rho.shape)


def both_roots(fluid: Fluid, x: Array, p: Array) -> Array:
    """Partial densities (n, 2, states) of the liquid and the gas root: twice the same, if there is one."""
    count = len(p)
    twice = np.tile(np.arange(count), 2)
    start = np.concatenate([dense_start(fluid, x), dilute_start(fluid, x, p)])
    side = np.repeat([1.0, -1.0], count)
    s = packing_root(fluid.take(twice), x.take(twice, axis=1), p[twice], start, side=side).reshape(2, count)
    return fluid.filled(x[:, None], np.where(np.isnan(s), s[::-1], s))


def stable_root(fluid: Fluid, x: Array, p: Array) -> Array:
    """Partial densities of the root with the lower Gibbs energy."""
    roots = both_roots(fluid, x, p)
    gibbs = (x[:, None] * fluid.potentials(roots)[0]).sum(axis=0)
    return np.where(gibbs[1] < gibbs[0], roots[:, 1], roots[:, 0])
