"""Traced runs as the rows and landmarks that users see."""

from typing import Any

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._curves.continuation import CRITICAL
from thermo_core.equilibrium._curves.family import Family
from thermo_core.equilibrium._curves.network import Run
from thermo_core.equilibrium._curves.regions import PURE
from thermo_core.equilibrium._points.fluid import TRACE
from thermo_core.equilibrium._points.pure_scales import is_liquid
from thermo_core.equilibrium.diagram_results import Region
from thermo_core.equilibrium.results import CriticalPoint, ThreePhaseLine


def run_as_region(family: Family, run: Run) -> Region:
    denser_first = np.median(family.difference(run.path)[0]) >= 0
    members = family.select(run.members, (0, 1) if denser_first else (1, 0))
    x, y = family.compositions(members).transpose(1, 2, 0)
    is_present = (np.minimum(x, y) > 1e3 * TRACE) | (np.maximum(x, y) > 1e-15)
    rho_liquid, rho_vapor = family.phases(members)[1].sum(axis=0)
    T, P = family.conditions(members)
    boils = PURE in run.ends or _two_liquids(family, run.path).mean() <= 0.5
    return Region(
        family.model.names,
        T=T,
        P=P,
        x=x * is_present,
        y=y * is_present,
        K=y / x,
        rho_liquid=rho_liquid,
        rho_vapor=rho_vapor,
        kind="VL" if boils else "LL",
        ends=run.ends,
    )


def joined_rows(family: Family, runs: list[Run], regions: list[Region]) -> dict[str, Any]:
    """The columns of a whole diagram. A row's `kind` is its own, since a vapour can turn liquid gradually."""
    n = len(family.model.components)
    shapes = {"T": (), "P": (), "x": (n,), "y": (n,), "K": (n,), "rho_liquid": (), "rho_vapor": ()}
    columns = {
        name: np.concatenate([np.empty((0, *shape)), *(getattr(region, name) for region in regions)])
        for name, shape in shapes.items()
    }
    kinds = ["LL" if both else "VL" for run in runs for both in _two_liquids(family, run.members)]
    numbers = np.repeat(np.arange(len(regions)), [len(region.T) for region in regions])
    return columns | {"kind": np.array(kinds, dtype=object), "region": numbers}


def critical_ends(region: Region) -> list[CriticalPoint]:
    return [
        CriticalPoint(region.names, region.T[i], region.P[i], region.x[i], region.rho_liquid[i])
        for i, end in zip((0, -1), region.ends, strict=True)
        if end == CRITICAL
    ]


def three_phases(family: Family, triple: Array) -> ThreePhaseLine:
    (T,), (P,) = family.conditions(triple[:, None])
    x, x_second, y = family.compositions(triple).T[np.argsort(-family.coordinates(triple)[0])]
    return ThreePhaseLine(family.model.names, float(T), float(P), x=x, x_second=x_second, y=y)


def _two_liquids(family: Family, members: Array) -> Array:
    fluid, rho = family.phases(members)
    first_is_lighter = family.difference(members)[0] < 0
    return is_liquid(fluid, np.where(first_is_lighter, rho[:, 0], rho[:, 1]))
