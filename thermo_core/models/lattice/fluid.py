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
    rows, end = coefficients.reshape(-1, n, *states), 3 + 2 * n
    # Rows that meet the same vector are multiplied together, since each NumPy call has a fixed cost.
    r, inner, q, b = rows[0], rows[1], rows[2], rows[3 : 3 + n]
    cells = rho * CELL_VOLUME
    taken = _product(rows[:2], cells)
    ln_left = np.log1p(-taken)
    filled, hidden, ln_holes, ln_contacts = taken[0], taken[1], ln_left[0], ln_left[1]
    contacts = 1 - hidden
    theta = q * cells / contacts
    fields = _product(rows[3:end], theta)
    m, h = fields[:n], fields[n:]
    weighted = theta * m
    pulled = _product(b, weighted)
    means = _product(np.concatenate([fields, pulled]).reshape(3, *m.shape), theta)
    s, third = means[0], means[2]
    square = s * s
    attraction = means[1] + square * 0.5 - third
    by_surface = h - pulled + m * (s - m * 0.5)
    by_contacts = ln_contacts - attraction - square + third
    if skewed:
        skew, end = rows[end : end + n], end + n
        pull = _product(skew, theta)
        pull_squared = pull * pull
        lopsided = np.add.reduce(theta * pull * pull_squared)
        attraction = attraction + lopsided
        pulled_back = -_product(skew, theta * pull_squared)  # by the transpose, as it is antisymmetric
        by_surface += (pull * pull_squared + 3 * pulled_back) / 2
        by_contacts -= 3 * lopsided
    mu = (Z / 2 * by_contacts) * inner - Z * q * by_surface - r * ln_holes
    energy = (1 - filled) * ln_holes + filled - Z / 2 * (contacts * (ln_contacts + attraction) + hidden)
    if len(rows) > end:
        bond_energy, bond_mu = bond_terms(rows[end:], cells)
        energy, mu = energy + bond_energy, mu + bond_mu
    return energy / CELL_VOLUME, mu


def _product(matrix: Array, vector: Array) -> Array:
    """At each state. Where all states share the matrix, as on an isotherm, one product serves them."""
    rows, n = matrix.shape[:2]
    if n == 1:
        return matrix[:, 0] * vector[0]
    if matrix.size == rows * n:
        return (matrix.reshape(rows, n) @ vector.reshape(n, -1)).reshape(rows, *vector.shape[1:])
    return np.einsum("ij...,j...->i...", matrix, vector)
