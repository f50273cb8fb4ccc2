"""First guesses for bubble and dew points, from the model alone."""

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from thermo_core.constants import Array, R
from thermo_core.equilibrium._points.coexistence import T_SCALE, Feed, converge_incipient
from thermo_core.equilibrium._points.density import dense_start, dilute_start, packing_root
from thermo_core.equilibrium._points.fluid import Fluid, fractions
from thermo_core.equilibrium._points.pure_scales import pure_scales

_ROUGH = 0.2  # a density search ends with a step this short, since Newton's method goes on from there
_NODES = 17
_AT_NODES = chebvander(chebpts1(_NODES), _NODES - 1)


def raoult(feed: Feed, bubble: bool) -> tuple[Array, Array, Array]:
    """T, P and the incipient composition by Raoult's law, on rough vapour pressures."""
    scales, sign = pure_scales(feed.model), 1 if bubble else -1
    T = feed.fixed
    if feed.isobaric:
        T = (feed.z * scales.end_T).sum(axis=0)
        for _ in range(4):
            terms = feed.z * (scales.vapor_pressure(T) / feed.fixed) ** sign
            steepness = (fractions(terms) * scales.slope * scales.end_T).sum(axis=0)
            T = 1 / np.maximum(1 / T + sign * np.log(terms.sum(axis=0)) / steepness, 0.5 / T)
    terms = feed.z * scales.vapor_pressure(T) ** sign
    return T, feed.fixed if feed.isobaric else terms.sum(axis=0) ** sign, fractions(terms)


def first_guess(feed: Feed, bubble: bool) -> tuple[Fluid, Array, Array]:
    """The fluid at the guessed T, and the partial densities of the parent and the incipient phase."""
    if len(feed.z) == 1 and len(feed.fixed) > 20 * _NODES and (guess := _interpolated(feed, bubble)):
        return guess
    T, P, other = raoult(feed, bubble)
    fluid, p = Fluid.at(feed.model, T), P / (R * T)
    x, y = (feed.z, other) if bubble else (other, feed.z)
    liquid = fluid.filled(x, packing_root(fluid, x, p, dense_start(fluid, x), tolerance=_ROUGH))

    # At low pressure the liquid's own fugacities know better than Raoult's law.
    f = np.exp(fluid.potentials(liquid)[0])
    if bubble:
        vapor = f
    else:
        amounts = x * y / f
        vapor = y / amounts.sum(axis=0)
        liquid = fluid.filled(amounts, fluid.coordinates(liquid)[0])
    dense = np.flatnonzero(~(np.maximum(fluid.packing(vapor), p * fluid.packing(y)) < 0.02))
    if dense.size:
        here, y, p = fluid.take(dense), (fractions(f) if bubble else y)[:, dense], p[dense]
        vapor[:, dense] = here.filled(y, packing_root(here, y, p, dilute_start(here, y, p), tolerance=_ROUGH))
    return (fluid, liquid, vapor) if bubble else (fluid, vapor, liquid)


def _interpolated(feed: Feed, bubble: bool) -> tuple[Fluid, Array, Array] | None:
    """For many states on one saturation curve: solve a few, and pass a Chebyshev series through them."""
    scales = pure_scales(feed.model)
    critical = (scales.P if feed.isobaric else scales.T)[0, 0]
    distance = np.sqrt(np.log(critical / feed.fixed))  # the curve is smooth in this, up to its end
    middle, half = (distance.max() + distance.min()) / 2, np.ptp(distance) / 2
    if not half > 0:
        return None
    few = feed._replace(
        z=np.ones((1, _NODES)), fixed=critical * np.exp(-((middle + half * chebpts1(_NODES)) ** 2))
    )
    root = converge_incipient(few, *first_guess(few, bubble), tolerance=3e-4)[2]
    if not np.isfinite(root.error).all():
        return None
    series = np.linalg.solve(_AT_NODES, root.unknowns.T)
    u = series.T @ chebvander((distance - middle) / half, _NODES - 1).T
    fluid = Fluid.at(feed.model, np.exp(u[2] / T_SCALE) if feed.isobaric else feed.fixed)
    return fluid, fluid.filled(feed.z, u[1]), fluid.filled(feed.z, u[0])
