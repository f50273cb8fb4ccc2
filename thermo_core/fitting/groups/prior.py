"""The fit's parameter vector, and the Gaussian prior that regularizes it.

The vector holds each group's values, then each pair's contact energy, then each pair's internal energy.
A variant of a group is drawn towards its parent, and a pair towards the other pairs of the same two
families, so that little data moves a parameter little.
"""

import csv
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.linalg import block_diag

from thermo_core.constants import Array
from thermo_core.models.lattice import molecules as columns
from thermo_core.models.lattice.fluid import Z
from thermo_core.parameters.lattice import FOLDER
from thermo_core.parameters.lattice.rows import Group

# Means of ln(bond strength) at T0 and of its slope in T0/T. An alcohol's two slopes make a bond of 22 kJ/mol.
DONOR = (3.5, 4.5)
ACCEPTOR = {"alcohol": (1.5, 4.5), "ether": (1.0, 3.0), "ketone": (1.0, 2.0), "ester": (1.0, 2.0)}
WEAK_ACCEPTOR = (-1.0, 0.0)
UNBONDED_ALCOHOL = 1.8  # on the starting energy, where contacts must stand in for hydrogen bonds

# Standard deviations, chosen by cross-validation. A group's are in the order of `columns.group_values`.
GROUP_SPREAD = (0.5, 2e-3, 4e-3, 5.0, 2e-2, 4e-2, 1.0, 1.0, 1.0, 1.0, 0.4, 0.4, 0.4)
VARIANT_SPREAD = 0.3  # of a group about its parent, relative to the above
FAMILY_BOND_SPREAD = 2.0  # of the bond strengths that a whole family shares, likewise
FAMILY_PAIR_SPREAD = (5.0, 10.0, 2.0)  # K, for two families of which 0, 1 or 2 are hydrocarbons
GROUP_FAMILY_SPREAD, PAIR_SPREAD, INTERNAL_SPREAD = 0.9, 0.6, 5.0  # K
SERIES_SPREAD = (1.0, 5e-3, 5e-3)  # of an energy's three coefficients, relative to the above
HYDROCARBONS = ("alkane", "alkene", "aromatic")


@dataclass(frozen=True)
class Prior:
    groups: dict[str, Group]  # with the prior's mean values
    pairs: list[tuple[int, int]]  # indices of main groups
    mean: Array
    free: Array  # the positions that the fit may move
    precision: Array  # of those


def group_definitions() -> list[dict[str, str]]:
    """The groups to fit, in order of precedence, with rough values to start from."""
    text = (FOLDER / "lattice_extended_groups.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def make_prior(hydrogen_bonds: bool, bulkiness: bool) -> Prior:
    rows = group_definitions()
    groups = {row["group"]: _start(row, hydrogen_bonds) for row in rows}
    family = {row["main"]: row["family"] for row in rows}
    families = [family[main] for main in columns.Molecules.of(np.eye(len(rows)), groups, bulkiness).mains]
    pairs = list(combinations(range(len(families)), 2))
    covariance = block_diag(_group_covariance(rows, groups, bulkiness), _pair_covariance(families, pairs))
    mean = np.r_[np.ravel([columns.group_values(g) for g in groups.values()]), np.zeros(6 * len(pairs))]
    free = np.flatnonzero(covariance.diagonal())
    return Prior(groups, pairs, mean, free, np.linalg.inv(covariance[np.ix_(free, free)]))


def _start(row: dict[str, str], hydrogen_bonds: bool) -> Group:
    size, branches = float(row["size"]), int(row["branches"])
    donors, acceptors = (float(row[name]) * hydrogen_bonds for name in ("donors", "acceptors"))
    energy = float(row["energy"]) * (UNBONDED_ALCOHOL if row["family"] == "alcohol" and not donors else 1)
    return Group(
        main=row["main"],
        smarts=row["smarts"],
        branches=branches,
        size=(size, 0.0, 0.0),
        T_min=0.0,
        T_max=0.0,
        source=row["source"],
        cohesion=(((Z - 2) * size + 2 - branches) / Z * energy**0.5, 0.0, 0.0),
        area=float(row["area"]),
        alkyl_area=float(row["alkyl_area"]),
        donors=donors,
        acceptors=acceptors,
        donor=DONOR if donors else (0.0, 0.0),
        acceptor=ACCEPTOR.get(row["family"], WEAK_ACCEPTOR) if acceptors else (0.0, 0.0),
    )


def _group_covariance(rows: list[dict[str, str]], groups: dict[str, Group], bulkiness: bool) -> Array:
    spread = np.tile(GROUP_SPREAD, (len(rows), 1))
    spread[:, columns.DONOR] *= [[group.donors > 0] for group in groups.values()]
    spread[:, columns.ACCEPTOR] *= [[group.acceptors > 0] for group in groups.values()]
    spread[:, columns.BULKINESS] *= bulkiness
    # Only shares of area matter, so a whole molecule of one kind of surface has none to fit.
    spread[:, columns.LN_AREAS] *= [
        [g.branches + g.alkyl_area > 0, g.alkyl_area > 0] for g in groups.values()
    ]
    bonds = np.zeros(columns.WIDTH)
    bonds[columns.DONOR] = bonds[columns.ACCEPTOR] = FAMILY_BOND_SPREAD**2
    kin = _same([row["parent"] or row["group"] for row in rows]) + VARIANT_SPREAD**2 * np.eye(len(rows))
    shared = np.kron(kin, np.eye(columns.WIDTH)) + np.kron(_same([r["family"] for r in rows]), np.diag(bonds))
    return shared * np.outer(spread, spread)


def _pair_covariance(families: list[str], pairs: list[tuple[int, int]]) -> Array:
    kinds = [sorted([families[k], families[m]]) for k, m in pairs]
    plain = np.isin(kinds, HYDROCARBONS).sum(axis=1)
    spread = np.array(FAMILY_PAIR_SPREAD)[plain] * [first != second for first, second in kinds]
    sides = [f"{k} {families[m]}" for k, m in pairs] + [f"{m} {families[k]}" for k, m in pairs]
    contact = (
        spread**2 * _same([" ".join(kind) for kind in kinds])
        + GROUP_FAMILY_SPREAD**2 * _same(sides).reshape(2, len(pairs), 2, len(pairs)).sum(axis=(0, 2))
        + PAIR_SPREAD**2 * np.eye(len(pairs))
    )
    internal = np.diag(INTERNAL_SPREAD**2 * (plain > 0))  # too few molecules have two polar groups
    return np.kron(block_diag(contact, internal), np.diag(SERIES_SPREAD) ** 2)


def _same(labels: list[str]) -> Array:
    return (np.array(labels)[:, None] == np.array(labels)).astype(float)
