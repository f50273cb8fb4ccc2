"""The critical point of a mixture, by the conditions of Heidemann and Khalil (1980)."""

from typing import NamedTuple

import numpy as np

from thermo_core.constants import Array, R
from thermo_core.equilibrium._curves.family import Family
from thermo_core.equilibrium._points.coexistence import T_SCALE
from thermo_core.equilibrium._points.fluid import Fluid, fractions
from thermo_core.equilibrium._points.stability import Rival, find_rival
from thermo_core.newton import newton

_H = 2e-3
_OFFSETS = _H * np.arange(-2.0, 3.0)


class Softest(NamedTuple):
    """The change of a phase that costs least. At a critical point, `quadratic` and `cubic` are both zero."""

    direction: Array  # in ln rho; reversing it changes the sign of `cubic`
    quadratic: Array
    cubic: Array
    p: Array


def softest_change(fluid: Fluid, rho: Array, towards: Array | float = 1.0) -> Softest:
    """Of the two opposite directions, the one nearer to `towards`."""
    x = fractions(rho)
    _, p, curvature = fluid.curvature(rho, order=4)
    matrices = np.moveaxis(curvature, (0, 1), (-2, -1))
    values, vectors = np.linalg.eig(np.nan_to_num(matrices, posinf=0, neginf=0))
    softest = values.real.argmin(axis=-1)[..., None, None]
    direction = np.moveaxis(np.take_along_axis(vectors.real, softest, axis=-1)[..., 0], -1, 0)
    direction /= np.copysign(np.sqrt((x * direction**2).sum(axis=0)), (x * direction * towards).sum(axis=0))
    offsets = _OFFSETS.reshape(-1, *[1] * p.ndim)
    ln_f = fluid.potentials(rho[:, None] * (1 + offsets * direction[:, None]))[0]
    a, b, c, d, e = ((x * direction)[:, None] * ln_f).sum(axis=0)
    return Softest(direction, values.real.min(axis=-1), (16 * (b + d) - a - e - 30 * c) / (12 * _H**2), p)


def feed_state(family: Family, u: Array) -> tuple[Fluid, Array]:
    """The family's feed at the packing logit `u[0]` and the scaled temperature `u[1]`."""
    fluid = Fluid.at(family.model, np.exp(u[1] / T_SCALE))
    return fluid, fluid.filled(np.asarray(family.z).reshape(-1, *[1] * u[0].ndim), u[0])


def critical_states(family: Family, start: Array, towards: Array) -> Array:
    """Critical points as one-phase vectors, from guesses (columns) and their soft directions; or NaN."""
    # A given feed leaves two unknowns, however many components it has.
    free = slice(None) if family.z is None else [0, -1]

    def residual(u: Array, index: Array) -> Array:
        if family.z is None:
            fluid, phases = family.phases(u)
            rho = phases[:, 0]
        else:
            fluid, rho = feed_state(family, u)
        softest = softest_change(fluid, rho, towards[:, None, index])
        rows = [softest.quadratic, softest.cubic]
        if family.P:
            rows.append((softest.p - family.P / (R * fluid.T)) / rho.sum(axis=0))
        return np.stack(rows)

    root = newton(residual, start[free], lambda _: 0.2, iterations=14, tolerance=1e-5, h=1e-4)
    found = start.copy()
    found[free] = root.unknowns
    if family.z is not None:
        found[1:-1] = np.log(family.z[1:] / family.z[0])[:, None]
    return np.where(np.isfinite(root.error), found, np.nan)


def critical_member(family: Family, near: Array) -> Array | None:
    """The critical point where the two phases of the member `near` merge, as a member; or None."""
    pair = family.phases(near[:, None])[1]
    middle = (family.select(near, (0,)) + family.select(near, (1,))) / 2
    found = critical_states(family, middle[:, None], np.log(pair[:, 0] / pair[:, 1]))[:, 0]
    return family.select(found, (0, 0)) if np.isfinite(found).all() else None


def critical_rival(family: Family, critical: Array) -> Rival:
    """The stability test of critical points, given as columns of one phase or of two equal ones."""
    fluid, rho = family.phases(family.select(critical, (0,)))
    rival = find_rival(fluid, rho, *fluid.potentials(rho[:, 0]))
    # The energy is so flat here that trials come to rest beside the critical phase, as well as on it.
    is_itself = (fluid.separation(rival.rho, rho[:, 0]) < 0.05) & (np.abs(rival.distance) < 1e-9)
    return Rival(np.where(is_itself, np.inf, rival.distance), rival.rho)
