"""The general set's prior: its groups' rough values, and how far the data may move each parameter.

The standard deviations were chosen by validation on binaries outside the reserved fifth.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from thermo_core.constants import Array
from thermo_core.models.lattice import molecules as columns
from thermo_core.parameters.lattice.rows import Correction, Group
from thermo_data.fitting.groups.prior import (
    HYDROCARBONS,
    Prior,
    group_definitions,
    kinship,
    movable,
    same,
    same_side,
    starting_group,
)

# Means of ln(bond strength) at T0 and of its slope in T0/T, by family.
DONOR = {
    "water": (3.0, 3.5),
    "alcohol": (3.6, 3.8),
    "phenol": (4.5, 4.5),
    "acid": (5.0, 5.0),
    "amide": (2.5, 3.0),
}
DONOR |= {"amine": (0.0, 1.0), "aniline": (1.5, 2.0), "chloro": (1.0, 1.0)}
ACCEPTOR = {"water": (1.0, 4.0), "alcohol": (1.4, 4.4), "phenol": (-0.5, 3.0), "acid": (1.0, 3.0)}
ACCEPTOR |= {"ether": (1.0, 3.0), "ketone": (1.3, 2.5), "ester": (1.0, 2.0), "lactone": (1.3, 2.5)}
ACCEPTOR |= {"amide": (3.0, 4.0), "sulfoxide": (3.0, 4.0), "amine": (3.0, 5.0), "pyridine": (2.5, 4.0)}
ACCEPTOR |= {"aniline": (1.0, 3.0), "nitrile": (1.0, 2.0), "nitro": (0.0, 1.5)}
WEAK_DONOR, WEAK_ACCEPTOR = (0.0, 0.5), (-1.5, 0.5)
CHLORO = ("chloro", "nonpolar chloro")  # the families that `Spreads.held_chloro` holds
HELD_CHLORO, HELD_SPREAD = (-2.5, 0.5), 0.05  # their acceptors' mean, and a factor on its spread
DIMER = (7.3, 11.5)  # 2e6 cells, or 20 m³/mol, at T0, and 57 kJ/mol a dimer
# How strongly a family's surface differs from others, which scales the spread of its pairs' energies.
POLARITY = {
    "alkane": 0.12,
    "alkene": 0.15,
    "aromatic": 0.15,
    "chloro": 0.25,
    "nonpolar chloro": 0.15,
    "sulfur": 0.3,
    "silicon": 0.3,
}
POLARITY |= {"alkyne": 0.3, "fluoro": 0.3, "hydrofluoro": 0.4, "gas": 0.4, "CO2": 0.4, "quantum": 0.8}
POLARITY |= {"ester": 0.6, "ketone": 0.6, "nitro": 0.7, "nitrile": 0.7, "acid": 0.7, "water": 1.5}
# Rough places on a scale from alkanes to strong dipoles; the families not named are at 1.
DIPOLARITY = {
    "alkane": 0.0,
    "alkene": 0.2,
    "aromatic": 0.45,
    "nonpolar chloro": 0.3,
    "chloro": 0.5,
    "sulfur": 0.5,
}
DIPOLARITY |= {
    "silicon": 0.0,
    "alkyne": 0.5,
    "fluoro": 0.1,
    "gas": 0.3,
    "quantum": 0.3,
    "ether": 0.7,
    "amine": 0.6,
}
DIPOLARITY |= {"alcohol": 0.5, "water": 0.5, "acid": 0.6, "phenol": 0.6}


@dataclass(frozen=True)
class Spreads:
    """Standard deviations. Energies are in K; a spread of 0 takes that addition out of the model."""

    size: tuple[float, ...] = (0.5, 2e-3, 4e-3)
    cohesion: tuple[float, ...] = (5.0, 2e-2, 4e-2)
    bond: tuple[float, ...] = (1.0, 1.0)
    dimer: tuple[float, ...] = (0.4, 0.6)
    bulkiness: float = 0.4
    area: float = 0.25
    variant: float = 0.25  # of a group about its parent, relative to the above
    whole: float = 2.0  # of a group that is a whole molecule, likewise
    family_bond: float = 2.0  # of the bond strengths that a family shares, likewise
    compound: float = 0.45  # of a compound's own correction, likewise
    feature: float = 0.25  # of a structural feature's correction, likewise
    compound_bond: float = 0.2
    group_affinity: float = 0.7
    compound_affinity: float = 0.2
    by_surface: tuple[float, ...] = (1.0, 1.0, 2.0, 3.0, 2.0, 2.0, 1.0, 1.5)  # on those two, as in SURFACES
    # What two pairs share when they join the same two surfaces, or families; or one main group to a
    # surface, to a family or to anything; and what is a pair's own.
    pair: tuple[float, ...] = (4.0, 2.0, 0.8, 0.6, 0.6, 0.6)
    series: tuple[float, ...] = (1.0, 5e-3, 5e-3)  # of an energy's three coefficients, relative to the above
    asymmetry: float = 1.6  # likewise
    internal: float = 5.0
    drift: float = 2.0  # of a main group's place on the scale of DIPOLARITY, in K
    by_size: float = 0.5  # of what all groups share in proportion to their size, relative to their spread
    family: float = 0.5
    weak_sites: bool = True
    weak_slope: float = 1.0  # a factor on the spread of a weak site's slope, which is its bond's energy
    water: tuple[float, float] = (1.0, 1.0)  # factors on the spreads of its contacts and of their asymmetry
    # Left free, chlorine becomes so good an acceptor that water and methanol mix with it in the wrong way.
    held_chloro: bool = False


def general_prior(corrections: Mapping[str, Correction], spreads: Spreads) -> Prior:
    rows = group_definitions("general")
    groups = {row["group"]: _start(row, spreads) for row in rows}
    prior = Prior.around(groups, dict(corrections), ring_bulkiness=True, mixing_only=True)
    _free_rows(prior, rows, spreads)
    _free_pairs(prior, rows, spreads)
    return prior


def _start(row: dict[str, str], spreads: Spreads) -> Group:
    group, family = starting_group(row, True), row["family"]
    weak_donors, weak_acceptors = "donors" in row["weak"], "acceptors" in row["weak"]
    donors = 0.0 if weak_donors and not spreads.weak_sites else group.donors
    acceptors = 0.0 if weak_acceptors and not spreads.weak_sites else group.acceptors
    donor = WEAK_DONOR if weak_donors and family != "chloro" else DONOR.get(family, WEAK_DONOR)
    acceptor = WEAK_ACCEPTOR if weak_acceptors else ACCEPTOR.get(family, WEAK_ACCEPTOR)
    if spreads.held_chloro and family in CHLORO:
        acceptor = HELD_CHLORO
    return replace(
        group,
        surface=row["surface"],
        donors=donors,
        acceptors=acceptors,
        weak_donors=weak_donors,
        weak_acceptors=weak_acceptors,
        donor=donor if donors else (0.0, 0.0),
        acceptor=acceptor if acceptors else (0.0, 0.0),
        dimer=DIMER if family == "acid" and spreads.dimer[0] else (0.0, 0.0),
    )


def _free_rows(prior: Prior, rows: list[dict[str, str]], spreads: Spreads) -> None:
    affinity = spreads.group_affinity * np.array(spreads.by_surface)
    bonds = [*spreads.bond, *spreads.bond, *spreads.dimer]
    base = np.array(
        [*spreads.size, *spreads.cohesion, *bonds, spreads.bulkiness, *[spreads.area] * 2, *affinity]
    )
    table = base * movable(prior.groups)
    whole = np.array([group.branches == 0 for group in prior.groups.values()])
    table[whole, : columns.DONOR.start] *= spreads.whole
    for part, site in ((columns.DONOR, "donors"), (columns.ACCEPTOR, "acceptors")):
        table[[site in row["weak"] for row in rows], part.stop - 1] *= spreads.weak_slope
    if spreads.held_chloro:
        table[[row["family"] in CHLORO for row in rows], columns.ACCEPTOR.start] *= HELD_SPREAD
    kin = kinship(rows, spreads.variant)
    sizes = np.array([group.size[0] for group in prior.groups.values()]) / np.where(whole, spreads.whole, 1)
    for column, spread in enumerate(table.T):
        shared = kin
        if columns.DONOR.start <= column < columns.ACCEPTOR.stop:
            site = "donors" if column < columns.ACCEPTOR.start else "acceptors"
            shared = kin + spreads.family_bond**2 * same([f"{r['family']} {site in r['weak']}" for r in rows])
        elif column < columns.AFFINITY.start:
            shared = kin + spreads.family**2 * same([row["family"] for row in rows])
            if column < columns.LN_AREAS.start:
                shared = shared + spreads.by_size**2 * np.outer(sizes, sizes)
        prior.free_column(column, shared * np.outer(spread, spread))

    # Corrections leave the slopes of bonds alone: few compounds have the data for those.
    compound, feature = np.zeros((2, columns.WIDTH))
    for part in (slice(0, columns.DONOR.start), slice(columns.BULKINESS, columns.BULKINESS + 1)):
        compound[part], feature[part] = spreads.compound * base[part], spreads.feature * base[part]
    compound[[columns.DONOR.start, columns.ACCEPTOR.start]] = spreads.compound_bond
    compound[columns.AFFINITY] = spreads.compound_affinity * np.array(spreads.by_surface)
    table = np.array([feature if row.smarts else compound for row in prior.corrections.values()])
    for column, spread in enumerate(table.T):
        prior.free_column(column, np.diag(spread**2), first_row=len(rows))


def _free_pairs(prior: Prior, rows: list[dict[str, str]], spreads: Spreads) -> None:
    of_main = {row["main"]: row for row in rows}
    families, surfaces = ([of_main[main][name] for main in prior.mains] for name in ("family", "surface"))
    ends = np.array(families)[prior.pairs]
    plain = np.isin(ends, HYDROCARBONS).sum(axis=1)
    scale = np.array([POLARITY.get(family, 1.0) for family in families])[prior.pairs]
    scale = np.hypot(*scale.T)

    def covariance(sign: int, water: float) -> Array:
        wider = scale * np.where((ends == "water").any(axis=1), water, 1.0)
        parts = [
            *(_same_two(kinds, prior.pairs, sign) for kinds in (surfaces, families)),
            *(same_side(kinds, prior.pairs, sign) for kinds in (surfaces, families, [""] * len(families))),
            np.eye(len(prior.pairs)),
        ]
        return np.tensordot(np.square(spreads.pair), parts, 1) * np.outer(wider, wider)

    # A group that is more polar than its family likes polar groups better, and alkanes less.
    place = np.array([DIPOLARITY.get(family, 1.0) for family in families])[prior.pairs]
    drifts = (np.eye(len(families))[prior.pairs] * (place[:, ::-1] - place)[..., None]).sum(axis=1)
    drifts *= spreads.drift * np.array([POLARITY.get(family, 1.0) for family in families]) ** 0.5

    contact = covariance(1, spreads.water[0]) + drifts @ drifts.T
    internal = np.diag(spreads.internal**2 * (plain > 0))
    for term, spread in enumerate(spreads.series):
        prior.free_pairs("contact", term, spread**2 * contact)
        prior.free_pairs("internal", term, spread**2 * internal)
    prior.free_pairs("asymmetry", 0, spreads.asymmetry**2 * covariance(-1, spreads.water[1]))


def _same_two(kinds: list[str], pairs: list[tuple[int, int]], sign: int) -> Array:
    """1 where two pairs join the same two different kinds, or `sign` if in the reverse order."""
    ends = [(kinds[k], kinds[m]) for k, m in pairs]
    order = np.array([0 if a == b else 1 if a < b else sign for a, b in ends])
    return same([" ".join(sorted(two)) for two in ends]) * np.outer(order, order)
