"""From groups to molecules: the paper's rules, and those of a fitted set, which the fit shares.

In a fitted set epsilon_ij = (A_i/q_i)(A_j/q_j) + E_ij + (I_ii + I_jj)/2. The groups' cohesions add up to A.
E and I average the pairs' contact and internal energies over the groups' areas, as Eq. 7 does. I corrects
a pure fluid and cancels on mixing, which leaves E free to describe mixtures.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from thermo_core.constants import Array
from thermo_core.models.lattice.fluid import T0, Z, series_terms
from thermo_core.models.lattice.groups import Selection
from thermo_core.parameters.lattice.rows import ALKYL, Group, pair_key

# The columns of a group's values. A molecule has the first five, and its surface in place of the rest.
SIZE, COHESION, DONOR, ACCEPTOR, SURFACE = slice(0, 3), slice(3, 6), slice(6, 8), slice(8, 10), slice(10, 13)
BULKINESS, LN_AREAS, WIDTH = 10, slice(11, 13), 13
# Temperature functions level off beyond these (K), so that solvers may search at any temperature.
HOTTEST, COLDEST_BOND = 800.0, 150.0


def group_values(group: Group) -> list[float]:
    ln_areas = np.log([group.area, group.alkyl_area or 1.0])
    return [*group.size, *group.cohesion, *group.donor, *group.acceptor, group.bulkiness, *ln_areas]


@dataclass(frozen=True)
class Molecules:
    """What some molecules are made of: all that does not change while a set is being fitted."""

    counts: Array  # [molecule, group]
    mains: tuple[str, ...]
    membership: Array  # [patch, main group]; a group's patches are its own area and its alkyl area
    open_surface: Array  # q - r (z - 2)/z before the groups' own bulkiness, by Eq. 2
    sites: Array  # [donors or acceptors, molecule]
    site_shares: Array  # [donors or acceptors, molecule, group]

    @classmethod
    def of(cls, counts: Array, groups: Mapping[str, Group], ring_bulkiness: bool) -> Self:
        patches = [main for g in groups.values() for main in (g.main, ALKYL if g.alkyl_area else "")]
        mains = tuple(dict.fromkeys(filter(None, patches)))
        membership = (np.array(patches)[:, None] == np.array(mains)).astype(float)
        rings = 1 - counts @ [1 - group.branches / 2 for group in groups.values()]
        sites = counts * np.array([(group.donors, group.acceptors) for group in groups.values()]).T[:, None]
        totals = sites.sum(axis=-1)
        shares = sites / np.where(totals > 0, totals, 1)[..., None]
        return cls(counts, mains, membership, 2 * (1 - rings * ring_bulkiness) / Z, totals, shares)

    def series(self, values: Array) -> Array:
        """Each molecule's temperature coefficients, from each group's."""
        sums = self.counts @ values
        surface = sums[:, SIZE] * (Z - 2) / Z
        surface[:, 0] += self.open_surface - 2 * sums[:, BULKINESS] / Z
        bonds = [
            shares @ values[:, part] for shares, part in zip(self.site_shares, (DONOR, ACCEPTOR), strict=True)
        ]
        return np.hstack([sums[:, SIZE], sums[:, COHESION], *bonds, surface])

    def area_shares(self, values: Array) -> Array:
        areas = (
            self.counts.repeat(2, axis=1) * np.exp(values[:, LN_AREAS].ravel()) * self.membership.any(axis=1)
        )
        return areas / areas.sum(axis=1, keepdims=True)


def fitted_terms(T: Array) -> Array:
    """The functions of T behind a molecule's 13 coefficients, on a last axis."""
    terms = series_terms(T / (1 + (T / HOTTEST) ** 8) ** 0.125)
    bond = np.stack([np.ones_like(T), T0 / (T**8 + COLDEST_BOND**8) ** 0.125 - 1], axis=-1)
    return np.concatenate([terms, terms, bond, bond, terms], axis=-1)


class PublishedRules:
    """Eqs. 6 to 11."""

    terms = staticmethod(series_terms)

    def __init__(self, used: Selection, case: str) -> None:
        groups = list(used.groups.values())
        self._case, self._counts = case, used.counts
        self._sizes = np.array([group.size for group in groups]).T
        self._ends = np.array([2.0 - group.branches for group in groups])
        self._energies = np.array(
            [used.pairs[pair_key(k.main, m.main)].energy for k in groups for m in groups]
        ).T
        self.bulkiness = 1 - used.counts @ self._ends / 2

    def sizes(self, terms: Array) -> Array:
        return terms @ self._sizes @ self._counts.T

    def molecules(self, terms: Array) -> tuple[Array, Array, Array, Array | None]:
        sizes = terms @ self._sizes
        surfaces = ((Z - 2) * sizes + self._ends) / Z
        r, q = sizes @ self._counts.T, surfaces @ self._counts.T
        weights, total = (sizes, r) if self._case == "I" else (surfaces, q)
        shares = self._counts * weights[..., None, :] / total[..., None]
        energies = (terms @ self._energies).reshape(*sizes.shape, len(self._ends))
        return r, q, shares @ energies @ shares.swapaxes(-1, -2), None


class FittedRules:
    terms = staticmethod(fitted_terms)

    def __init__(self, used: Selection) -> None:
        molecules = Molecules.of(used.counts, used.groups, used.parameters.ring_bulkiness)
        values = np.array([group_values(group) for group in used.groups.values()])
        self._series, self._sites = molecules.series(values).T, molecules.sites
        shares, mains = molecules.area_shares(values) @ molecules.membership, molecules.mains
        tables = np.zeros((len(mains), len(mains), 2, 3))
        for (first, second), pair in used.pairs.items():
            k, m = mains.index(first), mains.index(second)
            tables[k, m] = tables[m, k] = pair.energy, pair.internal
        contact, internal = np.einsum("ik,kmet,jm->etij", shares, tables, shares)
        own = internal.diagonal(axis1=1, axis2=2)
        self._departures = (contact + (own[:, None] + own[..., None]) / 2).reshape(3, -1)
        self.bulkiness = 1 + ((Z - 2) * self._series[SIZE][0] - Z * self._series[SURFACE][0]) / 2

    def sizes(self, terms: Array) -> Array:
        return terms[..., SIZE] @ self._series[SIZE]

    def molecules(self, terms: Array) -> tuple[Array, Array, Array, Array | None]:
        """r, q, epsilon/k and, if any molecule is a donor, the four rows that `bond_terms` takes."""
        parts = (SIZE, COHESION, DONOR, ACCEPTOR, SURFACE)
        r, cohesion, ln_d, ln_a, q = (terms[..., part] @ self._series[part] for part in parts)
        root = cohesion / q
        departures = (terms[..., :3] @ self._departures).reshape(*r.shape, r.shape[-1])
        epsilon = root[..., None] * root[..., None, :] + departures
        if not self._sites[0].any():
            return r, q, epsilon, None
        return r, q, epsilon, np.stack(np.broadcast_arrays(*self._sites, np.exp(ln_d), np.exp(ln_a)))
