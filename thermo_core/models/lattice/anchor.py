"""Anchoring: the factor on a molecule's energy that makes it boil at its known vapour pressure."""

from collections.abc import Callable

import numpy as np

from thermo_core.compounds import Compound
from thermo_core.compounds.constants import critical_constants
from thermo_core.compounds.reference import vapor_pressure
from thermo_core.constants import Array, R
from thermo_core.errors import MissingParameterError
from thermo_core.models.lattice.fluid import CELL_VOLUME, Chains, gradient, pack
from thermo_core.newton import roots

NODES = 16
REDUCED_RANGE = (0.3, 0.96)  # T/Tc; nearer the critical point, no classical model has the right shape
TAPER = 0.1  # in ln T
BOILING_STEPS = np.array([[0.4], [0.3], [0.08]])  # the most that one iteration may move each unknown
DENSE = 4.0  # a packing logit from which Newton's method finds the liquids that a closer guess misses
DISTINCT = 0.4  # the least difference between the packing logits of a liquid and its vapour


class Anchor:
    """ln(factor on the energy) of component `i`, where `molecules(T)` gives the mixture's molecules."""

    def __init__(self, compound: Compound, i: int, molecules: Callable[[Array], Chains]) -> None:
        try:
            T, P = anchor_points(compound)
        except MissingParameterError as error:
            raise MissingParameterError(f"anchor=True needs a known vapour pressure. {error}") from None
        p, chain = P / (R * T), molecules(T).pure(i)

        def errors(unknowns: Array, k: Array) -> Array:
            return boiling_errors(unknowns, chain.take(k), p[k])

        guess = boiling_guess(chain.r, p)
        found = roots(errors, guess, BOILING_STEPS)
        if (lost := np.flatnonzero(~(found[0] - found[1] > DISTINCT))).size:
            guess[0] = DENSE
            found[:, lost] = roots(lambda u, k: errors(u, lost[k]), guess[:, lost], BOILING_STEPS)
        liquid, vapor, ln_factor = found
        solved = liquid - vapor > DISTINCT
        if solved.sum() < NODES / 2:
            raise MissingParameterError(f"No energy gives {compound.name}'s groups its vapour pressure.")
        self.ln_factor = Spline(T[solved], ln_factor[solved])
        curve = vapor_pressure(compound)
        self._name, self._estimated = compound.name, curve.estimated
        self._stops_short = self.ln_factor.T_max >= curve.T_max * (1 - 1e-9)

    def extrapolation(self, T_min: float, T_max: float) -> str | None:
        """Warn where there is a vapour pressure that the anchor does not know; above Tc there is none."""
        if self._estimated:
            return f"{self._name} is anchored to an estimated vapour pressure."
        low, high = self.ln_factor.T_min, self.ln_factor.T_max
        if T_min < low or (T_max > high and self._stops_short):
            return f"{self._name} is anchored to its vapour pressure over {low:.0f}-{high:.0f} K only."
        return None


class Unanchored:
    """Stands in for the anchor of a compound that cannot have one."""

    def __init__(self, compound: Compound) -> None:
        self._name = compound.name

    def ln_factor(self, T: Array) -> Array:
        return np.zeros_like(T)

    def extrapolation(self, T_min: float, T_max: float) -> str:
        return f"{self._name} could not be anchored, so its vapour pressure is an estimate from its groups."


def anchor_of(
    compound: Compound, i: int, molecules: Callable[[Array], Chains], estimate: bool
) -> Anchor | Unanchored:
    try:
        return Anchor(compound, i, molecules)
    except MissingParameterError as error:
        if estimate:
            return Unanchored(compound)
        raise MissingParameterError(f"{error} estimate=True leaves it unanchored.") from None


def anchor_points(compound: Compound) -> tuple[Array, Array]:
    """Temperatures across the compound's vapour pressure curve, closer at its ends, and the pressures."""
    curve = vapor_pressure(compound)
    try:
        Tc = critical_constants(compound)[0]
    except MissingParameterError:
        Tc = curve.T_max / REDUCED_RANGE[1]
    low, high = max(curve.T_min, REDUCED_RANGE[0] * Tc), min(curve.T_max, REDUCED_RANGE[1] * Tc)
    if high < 1.02 * low:  # such as a boiling point alone, which the correlation passes through
        middle = (curve.T_min + curve.T_max) / 2
        low, high = 0.99 * middle, 1.01 * middle
    T = (low * (high / low) ** (np.sin(np.linspace(0, np.pi / 2, NODES)) ** 2)).clip(low, high)
    return T, np.array([curve.function(t) for t in T.tolist()])


class Spline:
    """A natural cubic spline in ln T that levels off beyond its ends. It takes complex T."""

    def __init__(self, T: Array, values: Array) -> None:
        from scipy.interpolate import CubicSpline

        self.T_min, self.T_max = float(T[0]), float(T[-1])
        self._knots = np.log(T)
        self._pieces = np.moveaxis(CubicSpline(self._knots, values, bc_type="natural").c, 1, -1)

    def __call__(self, T: Array) -> Array:
        u, first, last = np.log(T), self._knots[0], self._knots[-1]
        inside = np.where(u.real < first, first, np.where(u.real > last, last, u))
        piece = np.searchsorted(self._knots[1:-1], inside.real)
        a, b, c, d = self._pieces[..., piece]
        t = inside - self._knots[piece]
        slope = (3 * a * t + 2 * b) * t + c
        return ((a * t + b) * t + c) * t + d + slope * TAPER * np.tanh((u - inside) / TAPER)


def phase(coefficients: Array, rho: Array, skewed: bool = False) -> tuple[Array, Array]:
    """ln(fugacity/RT) of each component, and P/RT."""
    energy, mu = gradient(coefficients, rho, skewed)
    return np.log(rho) + mu, (rho * (1 + mu)).sum(axis=0) - energy


def boiling_errors(unknowns: Array, chain: Chains, p: Array) -> Array:
    """Zero where a pure fluid boils at P/RT = p.

    The unknowns are the logits of the liquid's and the vapour's packing, and ln(factor on the energy).
    """
    coefficients = pack(chain.r, chain.q, chain.b * np.exp(unknowns[2]), chain.bonds)
    rho = 1 / (CELL_VOLUME * chain.r[:, None] * (1 + np.exp(-unknowns[:2])))
    ln_f, pressure = phase(coefficients[:, None], rho)
    return np.stack([(pressure[0] - p) * CELL_VOLUME, pressure[1] / p - 1, ln_f[0, 0] - ln_f[0, 1]])


def boiling_guess(r: Array, p: Array) -> Array:
    """A start for `boiling_errors`: the thinner the vapour, the denser its liquid."""
    ln_packing = np.log(p * r[0] * CELL_VOLUME)
    return np.stack([np.sqrt(np.maximum(-ln_packing - 1.5, 0.5)) - 0.6, ln_packing, np.zeros_like(p)])
