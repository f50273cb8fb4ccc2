"""The enthalpy and entropy of a set of phases: the ideal gas's, and what the Helmholtz function adds."""

from collections.abc import Sequence

import numpy as np

from thermo_core.compounds.ideal_gas import P_REFERENCE, IdealGas
from thermo_core.constants import Array, R
from thermo_core.equilibrium._points.fluid import Fluid
from thermo_core.equilibrium._points.split import Split
from thermo_core.models.base import COMPLEX_STEP

# One for each component; None for a component that is absent throughout, and so needs no data.
Gases = Sequence[IdealGas | None]


def enthalpy_and_entropy(fluid: Fluid, gases: Gases, rho: Array, amounts: Array) -> Array:
    """H (J/mol) and S (J/(mol K)) on a first axis, of phases `rho` (n, phases, ...) in these amounts."""
    total = np.add.reduce(rho)
    x, T = rho / total, np.broadcast_to(fluid.T, total.shape)
    energy = fluid.model.helmholtz(T * (1 + 1j * COMPLEX_STEP), total, np.moveaxis(x, 0, -1))
    internal = -energy.imag / COMPLEX_STEP
    enthalpy = R * T * (internal + fluid.pressure(rho) / total - 1)
    entropy = R * (internal - energy.real - np.add.reduce(x * np.log(rho * (R * T / P_REFERENCE))))
    result = (np.array([enthalpy, entropy]) * amounts).sum(axis=1)
    for gas, moles in zip(gases, (x * amounts).sum(axis=1), strict=True):
        if gas:
            result += moles * gas.enthalpy_and_entropy(fluid.T)
    return result


def of_split(fluid: Fluid, gases: Gases, split: Split) -> Array:
    """The same, of states that differ in their number of phases. NaN where there are none."""
    result = np.full((2, len(split.n_phases)), np.nan)
    for k in np.unique(split.n_phases[split.n_phases > 0]).tolist():
        i = np.flatnonzero(split.n_phases == k)
        result[:, i] = enthalpy_and_entropy(fluid.take(i), gases, split.rho[:, :k, i], split.amounts[:k, i])
    return result
