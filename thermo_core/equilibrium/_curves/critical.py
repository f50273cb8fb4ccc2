"""The critical point of a mixture, by the conditions of Heidemann and Khalil (1980)."""

import numpy as np

from thermo_core.constants import Array, R
from thermo_core.equilibrium._curves.family import Family
from thermo_core.equilibrium._points.fluid import fractions
from thermo_core.newton import newton

_H = 2e-3
_OFFSETS = _H * np.arange(-2.0, 3.0)[:, None, None]


def critical_member(family: Family, near: Array) -> Array | None:
    """The critical point where the two phases of the member `near` merge, as a member; or None."""
    n = len(family.model.components)
    pair = family.phases(near[:, None])[1]
    towards = np.log(pair[:, 0] / pair[:, 1])[:, None]

    def residual(u: Array, _: Array) -> Array:
        fluid, phases = family.phases(u)
        rho = phases[:, 0]
        x = fractions(rho)
        _, p, curvature = fluid.curvature(rho, order=4)
        if not np.isfinite(curvature).all():
            return np.full(u.shape, np.nan)
        values, vectors = np.linalg.eig(curvature.transpose(2, 3, 0, 1))
        softest = values.real.argmin(axis=-1)[..., None, None]
        direction = np.take_along_axis(vectors.real, softest, axis=-1)[..., 0].transpose(2, 0, 1)
        direction /= np.copysign(
            np.sqrt((x * direction**2).sum(axis=0)), (x * direction * towards).sum(axis=0)
        )
        ln_f = fluid.potentials(rho[:, None] * (1 + _OFFSETS * direction[:, None]))[0]
        a, b, c, d, e = ((x * direction)[:, None] * ln_f).sum(axis=0)
        rows = [values.real.min(axis=-1), (16 * (b + d) - a - e - 30 * c) / (12 * _H**2)]
        if family.P:
            rows.append((p - family.P / (R * fluid.T)) / rho.sum(axis=0))
        if family.z is not None:
            rows.extend(u[1:n] - np.log(family.z[1:] / family.z[0])[:, None, None])
        return np.stack(rows)

    middle = np.concatenate([family.coordinates(near).mean(axis=1), near[2 * n :]])
    root = newton(residual, middle[:, None], lambda _: 0.2, iterations=8, tolerance=1e-5, h=1e-4)
    found = root.unknowns[:, 0]
    if np.isinf(root.error[0]) or np.abs(found - middle).max() > 3 * np.linalg.norm(family.difference(near)):
        return None
    return np.concatenate([np.repeat(found[:n], 2), found[n:]])
