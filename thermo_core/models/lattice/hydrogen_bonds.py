"""Veytsman's statistics of hydrogen bonds on a lattice.

A donor of molecule i and an acceptor of molecule j bond with the equilibrium constant d_i a_j per cell.
Because it factorizes, two numbers describe any mixture: the free donors u and the free acceptors v per
cell, each weighted by its strength. A fraction 1/(1 + d_i v) of i's donors is free, and 1/(1 + a_j u) of
j's acceptors.

The donors of two acids can also pair off into a dimer, with the constant p_i p_j. A third number w then
counts the free ones, weighted by p, and the free fraction is 1/(1 + d_i v + p_i w).
"""

import numpy as np

from thermo_core.constants import Array

NO_SITES = 1e-120  # stands in for zero, which would leave the mean strengths undefined


def bond_terms(bonds: Array, cells: Array) -> tuple[Array, Array]:
    """A/kT per cell and mu/kT, with `cells[i]` molecules per cell.

    `bonds` stacks each molecule's number of donors and of acceptors, then their strengths d and a and,
    if there is an acid, p.
    """
    donors, acceptors, d, a = bonds[:4]
    sites = donors * cells + NO_SITES, acceptors * cells + NO_SITES
    if len(bonds) == 4:
        u, v = _free_sites(*sites, d, a)
        bonded, pairs = d * v, u * v
    else:
        u, v, w = _free_sites_with_dimers(*sites, d, a, bonds[4])
        bonded, pairs = d * v + bonds[4] * w, u * v + w * w / 2
    mu = -donors * np.log1p(bonded) - acceptors * np.log1p(a * u)
    return (cells * mu).sum(axis=0) + pairs, mu


def _free_sites(donors: Array, acceptors: Array, d: Array, a: Array) -> tuple[Array, Array]:
    giving, taking = donors * d, acceptors * a
    u = _first_guess(donors, acceptors, giving, taking)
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


def _free_sites_with_dimers(
    donors: Array, acceptors: Array, d: Array, a: Array, p: Array
) -> tuple[Array, Array, Array]:
    giving, taking, pairing = donors * d, acceptors * a, donors * p + NO_SITES
    # Start from the dimers that would form beside the bonds, were the two independent.
    u = _first_guess(donors, acceptors, giving, taking)
    unbonded = 1 / (1 + d * (taking / (1 + a * u)).sum(axis=0))
    all_w = (pairing * unbonded).sum(axis=0)
    w = 2 * all_w / (1 + np.sqrt(1 + 4 * (pairing * p * unbonded**2).sum(axis=0)))
    u = u * (giving * unbonded / (1 + p * w * unbonded)).sum(axis=0) / (giving * unbonded).sum(axis=0)
    for iteration in range(80):
        free_a = 1 / (1 + a * u)
        open_a = taking * free_a
        v = open_a.sum(axis=0)
        free_d = 1 / (1 + d * v + p * w)
        open_d, open_p = giving * free_d, pairing * free_d
        implied_u, implied_w = open_d.sum(axis=0), open_p.sum(axis=0)
        # Newton's step in ln u and ln w; a larger u leaves fewer free acceptors, and so more free donors.
        lost_a = 1 - (open_a * free_a).sum(axis=0) / v
        by_u, by_w = d * free_d * (v * lost_a), p * free_d * w
        uu, uw = 1 - (open_d * by_u).sum(axis=0) / implied_u, (open_d * by_w).sum(axis=0) / implied_u
        wu, ww = -(open_p * by_u).sum(axis=0) / implied_w, 1 + (open_p * by_w).sum(axis=0) / implied_w
        error_u, error_w = np.log(implied_u / u), np.log(implied_w / w)
        determinant = uu * ww - uw * wu
        step_u = (ww * error_u - uw * error_w) / determinant
        step_w = (uu * error_w - wu * error_u) / determinant
        size = np.maximum(abs(step_u), abs(step_w))
        if not (size > 1e-8).any():
            return u * (1 + step_u), v * (1 - lost_a * step_u), w * (1 + step_w)
        damping = np.maximum(1, size * (0.5 + iteration / 20))
        u, w = u * np.exp(step_u / damping), w * np.exp(step_w / damping)
    return u, v, w


def _first_guess(donors: Array, acceptors: Array, giving: Array, taking: Array) -> Array:
    """u with one mean strength on each side, which makes a quadratic: exact for a pure fluid."""
    all_u, all_v = giving.sum(axis=0), taking.sum(axis=0)
    own = all_u * all_v / acceptors.sum(axis=0)
    linear = 1 + all_u * all_v / donors.sum(axis=0) - own
    return 2 * all_u / (linear + np.sqrt(linear * linear + 4 * own))
