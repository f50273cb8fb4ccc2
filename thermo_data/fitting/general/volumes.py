"""Fit a set's volume shift to measured densities. It moves no phase boundary, so it is fitted last."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy import sparse
from scipy.sparse.linalg import lsqr

from thermo_core.compounds import Compound, handbook
from thermo_core.compounds.curve import PureCurve
from thermo_core.compounds.reference import liquid_density
from thermo_core.constants import Array
from thermo_core.equilibrium.properties import density
from thermo_core.equilibrium.saturation import saturation
from thermo_core.errors import ExtrapolationWarning, MissingParameterError
from thermo_core.models.lattice import CELL_VOLUME, T0, LatticeHole
from thermo_core.models.lattice.groups import count_corrections, count_table
from thermo_core.models.lattice.shift import HIGHEST_PRESSURE, steps
from thermo_core.parameters.lattice import LatticeParameters
from thermo_core.parameters.lattice.rows import NO_SHIFT, Correction, Group
from thermo_data.fitting.general.coolprop import coolprop_numbers, saturated_liquid

LIQUID_RANGE, LIQUID_POINTS = (0.25, 0.91), 12  # T/Tc
GAS_TEMPERATURES = np.array([1.0, 1.1, 1.2, 1.35, 1.6, 2.0, 3.0, 5.0, 9.0])  # T/Tc
GAS_PRESSURES = np.array([2.0, 3.0])  # P/Pc, at the critical temperature
HOTTEST_GAS = 700.0  # K
# The relative error allowed of one volume. The points of a curve err together, so each is allowed more.
CURVE_ERROR, ROOM_ERROR, GAS_ERROR = 0.015, 0.01, 0.05
# The prior's spreads, in lattice cells: of a row's constant, and of each of its steps.
SPREADS = {"group": (0.2, 0.1), "feature": (0.1, 0.03), "compound": (0.5, 0.5)}
OUTLIER, ROUNDS = 2.0, 4  # a point this many allowed errors off gets half of its weight in the next round


class Volumes(NamedTuple):
    """One compound's measured volumes, as linear equations in its terms of the shift."""

    counts: Mapping[str, int]  # of its groups
    corrections: Mapping[str, int]
    slopes: Array  # [point, term]: the relative volume that one cell of each term takes away
    excess: Array  # of the lattice's volume over the measured one, relative
    allowed: Array


def with_volumes(parameters: LatticeParameters, compounds: Iterable[Compound]) -> LatticeParameters:
    """The set with a shift fitted to the measured densities of these compounds."""
    rows = len(parameters.groups) + len(parameters.corrections)
    unshifted = _with_shifts(parameters, np.zeros((rows, len(NO_SHIFT))))
    distinct = {c.cas: c for c in compounds if c.cas}.values()
    return fitted_shift(unshifted, [found for c in distinct if (found := volumes_of(c, unshifted))])


def volumes_of(compound: Compound, unshifted: LatticeParameters) -> Volumes | None:
    """Its liquid's curve, or else its density at room temperature, and its dense gas's if that is known."""
    curve = saturated_liquid(compound, "Dmolar") or _correlation(compound)
    at_room = handbook.room_density(compound.cas) if compound.cas else None
    if not (curve or at_room):
        return None
    model = LatticeHole(compound, unshifted, estimate=True)
    [fluid] = model.pure_lattices()
    Tc = fluid.critical_temperature()
    if curve:
        low, high = max(curve.T_min, LIQUID_RANGE[0] * Tc), min(curve.T_max, LIQUID_RANGE[1] * Tc)
        T = np.linspace(low, high, LIQUID_POINTS)
        measured, allowed = curve(T), np.full(len(T), CURVE_ERROR)
    else:
        T, allowed = np.array([handbook.ROOM_TEMPERATURE]), np.array([ROOM_ERROR])
        measured = np.array([at_room]) / compound.molar_mass
    with warnings.catch_warnings(action="ignore", category=ExtrapolationWarning):
        lattice = saturation(model, T=T, errors="nan").rho_liquid
        if (gas := _gas_states(compound, Tc)).size:
            gas_T, gas_P, gas_density = gas
            lattice = np.append(lattice, density(model, T=gas_T, P=gas_P, errors="nan"))
            T, measured = np.append(T, gas_T), np.append(measured, gas_density)
            allowed = np.append(allowed, np.full(len(gas_T), GAS_ERROR))
    growth = fluid.close_packed_volume(T) / fluid.close_packed_volume(np.array([T0]))
    slopes = (measured * CELL_VOLUME * growth)[:, None] * steps(T / Tc)
    excess = measured / lattice - 1
    known = np.isfinite(excess)
    corrections = count_corrections(compound, unshifted.corrections)
    return Volumes(model.groups[0], corrections, slopes[known], excess[known], allowed[known])


def _correlation(compound: Compound) -> PureCurve | None:
    """Of measured densities; an estimate is none."""
    with suppress(MissingParameterError):
        if not (curve := liquid_density(compound)).estimated:
            return curve
    return None


def _gas_states(compound: Compound, Tc: float) -> Array:
    """Rows of T, P and density above the critical point, from the compound's reference equation of state."""
    if (name := compound.cas) not in coolprop_numbers():
        return np.empty(0)
    reduced = GAS_TEMPERATURES[Tc * GAS_TEMPERATURES <= min(PropsSI("Tmax", name), HOTTEST_GAS)]
    # These pressures rise with T so as to keep the gas dense, where a shift matters.
    P = np.outer(GAS_PRESSURES, PropsSI("pcrit", name) * reduced**2).ravel().clip(max=HIGHEST_PRESSURE)
    T = np.tile(Tc * reduced, len(GAS_PRESSURES))
    return np.array([(t, p, PropsSI("Dmolar", "T", t, "P", p, name)) for t, p in zip(T, P, strict=True)]).T


def fitted_shift(unshifted: LatticeParameters, volumes: Sequence[Volumes]) -> LatticeParameters:
    """Every row has a common share of its own size, and a departure from that under a Gaussian prior."""
    groups, corrections = unshifted.groups, unshifted.corrections
    counts = np.hstack(
        [
            count_table([v.counts for v in volumes], groups),
            count_table([v.corrections for v in volumes], corrections),
        ]
    )
    rows: list[Group | Correction] = [*groups.values(), *corrections.values()]
    cells = np.array([row.size[0] for row in rows])
    counts = np.column_stack([counts, counts @ cells])
    design = sparse.vstack(
        [sparse.kron(row[None], v.slopes, "csr") for row, v in zip(counts, volumes, strict=True)], "csr"
    )
    kinds = ["group"] * len(groups) + ["compound" if c.inchi_key else "feature" for c in corrections.values()]
    spreads = np.array([*(SPREADS[kind] for kind in kinds), (1.0, 1.0)])
    spreads = spreads.repeat([1, len(NO_SHIFT) - 1], axis=1).ravel()
    excess, allowed = (
        np.concatenate([v.excess for v in volumes]),
        np.concatenate([v.allowed for v in volumes]),
    )
    weights = 1 / allowed
    for _ in range(ROUNDS):
        scaled = sparse.diags(weights) @ design @ sparse.diags(spreads)
        found = spreads * lsqr(scaled, weights * excess, damp=1.0, atol=1e-10, btol=1e-10)[0]
        weights = 1 / np.hypot(allowed, (design @ found - excess) / OUTLIER)
    *departures, common = found.reshape(-1, len(NO_SHIFT))
    return _with_shifts(unshifted, np.outer(cells, common) + departures)


def _with_shifts(parameters: LatticeParameters, shifts: Array) -> LatticeParameters:
    """`shifts` has a row for each group, and then one for each correction."""
    rows = map(tuple, shifts.round(4).tolist())
    groups = {name: replace(row, shift=next(rows)) for name, row in parameters.groups.items()}
    corrections = {name: replace(row, shift=next(rows)) for name, row in parameters.corrections.items()}
    return replace(parameters, groups=groups, corrections=corrections)
