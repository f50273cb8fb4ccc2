"""The lattice fluid's Helmholtz energy and its analytic gradient, given the molecules' r, q and energies.

The component is the first axis throughout.
"""

from typing import NamedTuple

import numpy as np

from thermo_core.constants import Array
from thermo_core.models.lattice.hydrogen_bonds import bond_terms

Z = 10  # coordination number
CELL_VOLUME = 9.75e-6  # m³/mol
T0 = 298.15  # K


def series_terms(T: Array) -> Array:
    """The three functions of T in the paper's Eqs. 8 and 9, on a last axis."""
    return np.stack([np.ones_like(T), T - T0, T * np.log(T0 / T) + T - T0], axis=-1)


class Chains(NamedTuple):
    """Some molecules at some temperatures."""

    r: Array
    q: Array
    b: Array  # epsilon/kT, on two first axes
    bonds: Array | None = None  # as `bond_terms` takes them
    skew: Array | None = None  # the cube root of asymmetry/kT, on two first axes

    def pure(self, i: int) -> "Chains":
        own = slice(i, i + 1)
        bonds = None if self.bonds is None else self.bonds[:, own]
        return Chains(self.r[own], self.q[own], self.b[own, own], bonds)

    def take(self, states: Array) -> "Chains":
        return Chains._make(part if part is None else part.take(states, axis=-1) for part in self)


def pack(r: Array, q: Array, b: Array, bonds: Array | None = None, skew: Array | None = None) -> Array:
    """What `gradient` needs, from the fields of `Chains`."""
    n, states = len(r), r.shape[1:]
    b = b.reshape(n * n, *states)
    extra = [part.reshape(len(part) * n, *states) for part in (skew, bonds) if part is not None]
    return np.concatenate([r, r - q, q, b, b + b * b / 2, *extra])


def gradient(coefficients: Array, rho: Array, skewed: bool = False) -> tuple[Array, Array]:
    """A_res/VRT and mu_res/RT at the partial densities `rho`. `skewed` says that `pack` had a skew."""
    n, states = len(rho), coefficients.shape[1:]
    end = 3 * n + 2 * n * n
    r, inner, q = coefficients[:n], coefficients[n : 2 * n], coefficients[2 * n : 3 * n]
    b, g = coefficients[3 * n : end].reshape(2, n, n, *states)
    cells = rho * CELL_VOLUME
    filled, hidden = _dot(r, cells), _dot(inner, cells)
    ln_holes, ln_contacts = np.log1p(-filled), np.log1p(-hidden)
    contacts = 1 - hidden
    theta = q * cells / contacts
    m, h = _dot(b, theta), _dot(g, theta)
    weighted = theta * m
    s, third = _dot(theta, m), _dot(weighted, m)
    square = s * s
    attraction = _dot(theta, h) + square / 2 - third
    by_surface = h - _dot(b, weighted) + m * (s - m / 2)
    by_contacts = ln_contacts - attraction - square + third
    if skewed:
        skew = coefficients[end : end + n * n].reshape(n, n, *states)
        end += n * n
        pull = -_dot(skew, theta)  # the matrix is antisymmetric
        pull_squared = pull * pull
        lopsided = _dot(theta * pull, pull_squared)
        attraction = attraction + lopsided
        by_surface += (pull * pull_squared + 3 * _dot(skew, theta * pull_squared)) / 2
        by_contacts -= 3 * lopsided
    mu = (Z / 2 * by_contacts) * inner - Z * q * by_surface - r * ln_holes
    energy = (1 - filled) * ln_holes + filled - Z / 2 * (contacts * (ln_contacts + attraction) + hidden)
    if len(coefficients) > end:
        bond_energy, bond_mu = bond_terms(coefficients[end:].reshape(-1, n, *states), cells)
        energy, mu = energy + bond_energy, mu + bond_mu
    return energy / CELL_VOLUME, mu


def _dot(a: Array, b: Array) -> Array:
    """Sum over the first axis. For a few components a loop is faster than `einsum` or `sum`."""
    total = a[0] * b[0]
    for i in range(1, len(b)):
        total += a[i] * b[i]
    return total
