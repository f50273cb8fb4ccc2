"""Each component's critical point in the model: the source of first guesses and of phase names."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from thermo_core.constants import Array, R
from thermo_core.equilibrium._points.fluid import TRACE, Fluid, fractions, logit
from thermo_core.models.base import Model
from thermo_core.newton import newton

_T_GRID = np.geomspace(3.0, 3000.0, 49)
_S_GRID = np.concatenate([logit(np.linspace(0.02, 0.62, 16)), np.geomspace(0.7, 8.0, 14)])
_THINNEST_LIQUID = -0.2
_FAR_ABOVE = 1.2  # times the critical temperature


class PureScales(NamedTuple):
    """Columns of shape (n, 1). Where none was `found`, the values are a heavy molecule's."""

    found: Array
    T: Array
    P: Array
    rho: Array
    packing: Array
    # The rough vapour pressure curve: where it ends, and d ln P/d ln T there.
    end_T: Array
    end_P: Array
    slope: Array
    liquid: Array  # (n, temperatures): the unpressurised liquid's packing logit along _T_GRID

    def liquid_packing(self, T: Array) -> Array:
        """Packing logits (n, states) from which to look for each pure liquid."""
        return np.array([np.interp(T, _T_GRID, row) for row in self.liquid])

    def vapor_pressure(self, T: Array) -> Array:
        """A rough estimate, in the form of Wilson's K-factors."""
        return self.end_P * np.exp(np.maximum(self.slope * (1 - self.end_T / T), -300))


_HEAVY = [[850.0], [1e6], [1e3], [0.25]]  # Tc, Pc, density and packing
_KNOWN: WeakKeyDictionary[Model, PureScales] = WeakKeyDictionary()


def pure_scales(model: Model) -> PureScales:
    if model not in _KNOWN:
        with np.errstate(all="ignore"):
            _KNOWN[model] = _solve(model)
    return _KNOWN[model]


def relative_packing(fluid: Fluid, rho: Array) -> Array:
    """A phase's packing over the mean critical packing of its components."""
    return fluid.packing(rho) / _mean(pure_scales(fluid.model).packing, rho)


def evaporated_packing(model: Model) -> Array:
    """Under this packing, a phase of any composition is surely a gas."""
    return 0.5 * pure_scales(model).packing.min()


def is_gas(fluid: Fluid, rho: Array) -> Array:
    """Whether a phase on its own is called a vapour: it is thin, or far above its critical temperatures.

    Those are weighted by the components' attraction, Tc Vc, so that an oil full of gas stays a liquid.
    """
    scales = pure_scales(fluid.model)
    attraction = scales.T / scales.rho
    critical = _mean(attraction * scales.T, rho) / _mean(attraction, rho)
    return (relative_packing(fluid, rho) < 1) | (_FAR_ABOVE * critical < fluid.T)


def is_liquid(fluid: Fluid, rho: Array) -> Array:
    """Whether a phase is a liquid beyond doubt, and so cannot be called the vapour of a pair.

    It is dense, and colder than the critical temperatures of its main component and of its average one.
    """
    critical = pure_scales(fluid.model).T
    warmest = np.minimum(critical[rho.argmax(axis=0), 0], _mean(critical, rho))
    return (relative_packing(fluid, rho) > 1.25) & (warmest > fluid.T)


def _mean(column: Array, rho: Array) -> Array:
    return (column.reshape(-1, *[1] * (rho.ndim - 1)) * fractions(rho)).sum(axis=0)


def _solve(model: Model) -> PureScales:
    pure = np.eye(len(model.components)) + TRACE
    h = 2e-3
    offsets = h * np.arange(-2.0, 3.0)[:, None, None]

    def flatness(u: Array, index: Array) -> Array:
        fluid = Fluid.at(model, np.exp(u[1]))
        rho = fluid.filled(pure[:, None, None, index], u[0] + offsets)
        a, b, c, d, e = fluid.pressure(rho) / rho[:, 2].sum(axis=0)
        return np.stack([(8 * (d - b) - (e - a)) / (12 * h), (16 * (b + d) - a - e - 30 * c) / (12 * h**2)])

    grid = Fluid.at(model, _T_GRID)
    isotherms = grid.pressure(grid.filled(pure[:, :, None, None], _S_GRID[:, None]))
    start, has_loop = _end_of_loops(isotherms[:, :16])
    root = newton(flatness, start, lambda _: np.array([[0.3], [0.1]]), tolerance=1e-6, h=1e-4)
    s, T = root.unknowns[0], np.exp(root.unknowns[1])
    fluid = Fluid.at(model, T * np.exp([[0.0], [-1e-5], [1e-5]]))
    rho = Fluid.at(model, T).filled(pure, s)
    P = fluid.pressure(np.repeat(rho[:, None], 3, axis=1)) * R * fluid.T
    found = has_loop & np.isfinite(root.error) & (P[0] > 0)
    slope = np.log(P[2] / P[1]) / 2e-5
    critical = np.where(found, [T, P[0], rho.sum(axis=0), 1 / (1 + np.exp(-s))], _HEAVY)
    curve = np.array([T, P[0], slope])
    scales = PureScales._make(
        [found[:, None], *critical[..., None], *curve[..., None], _zero_pressure(isotherms)]
    )
    # No real fluid's curve ends so steeply: this one comes from extrapolated parameters.
    if (spurious := ~(found & (slope < 25))).any():
        end_T, end_P, slope = np.where(spurious, _curve_from_liquid(model, pure, scales), curve)[..., None]
        return scales._replace(end_T=end_T, end_P=end_P, slope=slope)
    return scales


def _curve_from_liquid(model: Model, pure: Array, scales: PureScales) -> Array:
    """A rough curve through the unpressurised liquid's fugacity at 350 and 400 K, ending at 3 MPa."""
    fluid = Fluid.at(model, np.array([350.0, 400.0]))
    rho = fluid.filled(pure[..., None], scales.liquid_packing(fluid.T))
    ln_f, p = fluid.potentials(rho)
    ln_P = ((pure[..., None] * ln_f).sum(axis=0) - p / rho.sum(axis=0) + np.log(R * fluid.T / 3e6)).T
    steepness = (ln_P[1] - ln_P[0]) / (1 / 350 - 1 / 400)
    end_T = 1 / (1 / 400 + ln_P[1] / steepness)
    curve = np.array([end_T, np.full(len(pure), 3e6), steepness / end_T])
    return np.where((curve > 0).all(axis=0), curve, [_HEAVY[0], _HEAVY[1], [10.0]])


def _zero_pressure(isotherms: Array) -> Array:
    """The packing logit at which each isotherm (n, s, T) last rises through zero, within the grid."""
    low, high = isotherms[:, :-1], isotherms[:, 1:]
    crossing = _S_GRID[:-1, None] + np.diff(_S_GRID)[:, None] * low / (low - high)
    last = np.where((low < 0) & (high > 0), crossing, -np.inf).max(axis=1, initial=_THINNEST_LIQUID)
    return np.where(isotherms[:, -1] < 0, _S_GRID[-1], last)  # a very cold liquid is denser than the grid


def _end_of_loops(isotherms: Array) -> tuple[Array, Array]:
    """(s, ln T) near where each component's van der Waals loop closes, and whether it does.

    The search runs outwards from room temperature, because fitted temperature functions can make
    spurious loops far from it.
    """
    slopes = np.diff(isotherms, axis=1)
    loops = slopes.min(axis=1) < 0
    room = np.searchsorted(_T_GRID, 299.0)
    warmer = np.arange(len(_T_GRID) - 1) - room
    closes = loops[:, :-1] & ~loops[:, 1:] & (loops[:, room, None] == (warmer >= 0))
    k = np.where(closes, np.abs(warmer), np.inf).argmin(axis=1)
    flattest = slopes[np.arange(len(k)), :, k].argmin(axis=1)
    start = [(_S_GRID[flattest] + _S_GRID[flattest + 1]) / 2, np.log(_T_GRID[k] * _T_GRID[k + 1]) / 2]
    return np.stack(start), closes.any(axis=1)
