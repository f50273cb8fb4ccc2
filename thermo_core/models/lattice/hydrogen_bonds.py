"""Veytsman's statistics of hydrogen bonds on a lattice.

A donor of molecule i and an acceptor of molecule j bond with the equilibrium constant d_i a_j per cell.
Because it factorizes, two numbers describe any mixture: the free donors u and the free acceptors v per
cell, each weighted by its strength. A fraction 1/(1 + d_i v) of i's donors is free, and 1/(1 + a_j u) of
j's acceptors.
"""

import numpy as np

from thermo_core.constants import Array

NO_SITES = 1e-120  # stands in for zero, which would leave the mean strengths undefined


def bond_terms(bonds: Array, cells: Array) -> tuple[Array, Array]:
    """A/kT per cell and mu/kT, with `cells[i]` molecules per cell.

    `bonds` stacks each molecule's number of donors and of acceptors, then their strengths d and a.
    """
    donors, acceptors, d, a = bonds
    u, v = _free_sites(donors * cells + NO_SITES, acceptors * cells + NO_SITES, d, a)
    mu = -donors * np.log1p(d * v) - acceptors * np.log1p(a * u)
    return (cells * mu).sum(axis=0) + u * v, mu


def _free_sites(donors: Array, acceptors: Array, d: Array, a: Array) -> tuple[Array, Array]:
    giving, taking = donors * d, acceptors * a
    all_u, all_v = giving.sum(axis=0), taking.sum(axis=0)
    # With one mean strength on each side the equation is a quadratic: exact for a pure fluid.
    own = all_u * all_v / acceptors.sum(axis=0)
    linear = 1 + all_u * all_v / donors.sum(axis=0) - own
    u = 2 * all_u / (linear + np.sqrt(linear * linear + 4 * own))
    for iteration in range(60):
        free_a = 1 / (1 + a * u)
        open_a = taking * free_a
        v = open_a.sum(axis=0)
        free_d = 1 / (1 + d * v)
        open_d = giving * free_d
        implied = open_d.sum(axis=0)
        kept_a, kept_d = (open_a * free_a).sum(axis=0) / v, (open_d * free_d).sum(axis=0) / implied
        step = np.log(implied / u) / (kept_a + kept_d - kept_a * kept_d)  # Newton's, in ln u
        size = abs(step)
        if not (size > 1e-8).any():
            return u * (1 + step), v * (1 - (1 - kept_a) * step)
        u = u * np.exp(step / np.maximum(1, size * (0.5 + iteration / 20)))
    return u, v
