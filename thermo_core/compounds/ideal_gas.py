"""The heat capacity, enthalpy and entropy of a compound as an ideal gas, from `thermo` and `chemicals`."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from thermo_core.compounds.compound import Compound
from thermo_core.compounds.reference import without_coolprop
from thermo_core.constants import Array
from thermo_core.errors import MissingParameterError

T_REFERENCE, P_REFERENCE = 298.15, 1e5  # K and Pa, where each pure ideal gas has H = S = 0
# Correlations of reference equations and spectroscopic tables. At each T, the first that covers it is used.
METHODS = ("HEOS_FIT", "TRCIG", "WEBBOOK_SHOMATE", "JANAF", "POLING_POLY")
JOBACK_RANGE = (280.0, 1000.0)

# The heat capacity is a straight line between these temperatures, so both of its integrals are exact.
_BELOW_REFERENCE = 1500
_GRID = T_REFERENCE * np.exp(np.arange(-_BELOW_REFERENCE, 751) * 0.004)


@dataclass(frozen=True, eq=False)
class IdealGas:
    """Functions of arrays of T (K), at 1 bar. Outside `T_min` to `T_max` they are extrapolated."""

    source: str
    estimated: bool
    T_min: float
    T_max: float
    table: Array  # Cp, dCp/dT, H and S at each temperature of the grid

    @classmethod
    def tabulate(cls, Cp: Array, source: str, estimated: bool, T_min: float, T_max: float) -> Self:
        slope = np.diff(Cp) / np.diff(_GRID)
        rises = _integrals(Cp[:-1], slope, _GRID[:-1], _GRID[1:])
        totals = np.cumsum(np.pad(rises, [(0, 0), (1, 0)]), axis=1)
        table = np.vstack([Cp, np.append(slope, 0), totals - totals[:, _BELOW_REFERENCE, None]])
        return cls(source, estimated, T_min, T_max, table)

    def enthalpy_and_entropy(self, T: Array) -> Array:
        """In J/mol and J/(mol K), on a first axis."""
        below = np.searchsorted(_GRID[1:], T)
        row = self.table[:, below]
        return row[2:] + _integrals(row[0], row[1], _GRID[below], T)

    def caveat(self, name: str, T_min: float, T_max: float) -> str | None:
        """A sentence, if the heat capacity is an estimate or does not cover these temperatures."""
        subject = f"The ideal-gas heat capacity of {name}"
        if self.estimated:
            return f"{subject} is an estimate from its structure ({self.source})."
        if T_min < self.T_min or T_max > self.T_max:
            return f"{subject} is extrapolated outside {self.T_min:.0f}-{self.T_max:.0f} K."
        return None


def ideal_gas(compound: Compound) -> IdealGas:
    """The compound's tabulated ideal gas, or else an estimate from its structure."""
    if gas := _ideal_gas(compound.cas, compound.smiles):
        return gas
    raise MissingParameterError(
        f"The ideal-gas heat capacity of {compound.name} is not tabulated, and an estimate needs its "
        "structure: give it smiles= or cas=."
    )


@lru_cache(maxsize=256)
def _ideal_gas(cas: str | None, smiles: str | None) -> IdealGas | None:
    if cas and (gas := _tabulated(cas, smiles)):
        return gas
    return _estimated(smiles) if smiles else None


def _tabulated(cas: str, smiles: str | None) -> IdealGas | None:
    from thermo import HeatCapacityGas

    with without_coolprop():
        source = HeatCapacityGas(CASRN=cas)
    Cp, ranges = np.full(len(_GRID), np.nan), {}
    for method in (method for method in METHODS if method in source.all_methods):
        low, high = source.T_limits[method]
        low = max(low, 100.0) if method == "JANAF" else low  # its tables go from 0 K to 100 K in one step
        if (wanted := np.isnan(Cp) & (low <= _GRID) & (high >= _GRID)).any():
            Cp[wanted] = [source.calculate(T, method) for T in _GRID[wanted].tolist()]
            ranges[method] = (low, high)
    if not (Cp > 0).any():
        return None
    limits = np.array(list(ranges.values()))
    return IdealGas.tabulate(_continued(Cp, smiles), ", ".join(ranges), False, limits.min(), limits.max())


def _estimated(smiles: str) -> IdealGas:
    from thermo.group_contribution.joback import Joback

    joback, (low, high) = Joback(smiles), JOBACK_RANGE
    if joback.status == "OK" and (coefficients := joback.Cpig_coeffs(joback.counts)):
        Cp = np.where((low <= _GRID) & (high >= _GRID), np.polyval(coefficients[::-1], _GRID), np.nan)
        return IdealGas.tabulate(_continued(Cp, smiles), "Joback's method", True, low, high)
    return IdealGas.tabulate(_lastovka_shaw(smiles), "the method of Lastovka and Shaw", True, low, high)


def _continued(Cp: Array, smiles: str | None) -> Array:
    """Fill the gaps in proportion to Lastovka and Shaw's curve, which levels off at both ends."""
    shape, known = _lastovka_shaw(smiles) if smiles else np.ones(len(_GRID)), Cp > 0
    return shape * np.interp(_GRID, _GRID[known], (Cp / shape)[known])


def _lastovka_shaw(smiles: str) -> Array:
    from chemicals.heat_capacity import Lastovka_Shaw

    from thermo_core.compounds import mass, structure

    grams = 1000 * mass.of_structure(smiles)
    atoms = sum(1 + atom.GetTotalNumHs() for atom in structure.parse(smiles).GetAtoms())
    return np.array([Lastovka_Shaw(max(T, 30.0), atoms / grams, MW=grams) for T in _GRID.tolist()])


def _integrals(Cp: Array, slope: Array, start: Array, end: Array) -> Array:
    """Of Cp and of Cp/T, where the heat capacity is `Cp` at `start` and rises with `slope`."""
    width = end - start
    return np.array(
        [(Cp + slope * width / 2) * width, (Cp - slope * start) * np.log(end / start) + slope * width]
    )
