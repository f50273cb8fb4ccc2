"""The flash at given temperature and pressure."""

import numpy as np
from numpy.typing import ArrayLike

from thermo_core.constants import R
from thermo_core.equilibrium._points.fluid import Fluid, fractions
from thermo_core.equilibrium._points.pure_scales import is_liquid, relative_packing
from thermo_core.equilibrium._points.split import stable_phases
from thermo_core.equilibrium.inputs import NOT_CONVERGED, read_states
from thermo_core.equilibrium.results import Flash
from thermo_core.models.base import Model

_STATUS = np.array(
    ["ok", "liquid splits", NOT_CONVERGED + "no set of phases passed the stability test"], dtype=object
)


def flash(
    model: Model,
    z: ArrayLike | None = None,
    T: ArrayLike | None = None,
    P: ArrayLike | None = None,
    *,
    z1: ArrayLike | None = None,
    errors: str = "raise",
) -> Flash:
    """The stable phases of feed `z` at `T` (K) and `P` (Pa): one, two, three or more."""
    states = read_states(model, "z", z, z1, errors, T=T, P=P)
    T, P, floored = states.given["T"], states.given["P"], states.floored
    n, everyone = len(floored), np.arange(states.count)
    rho = np.full((n, max(n, 2), states.count), np.nan)
    amounts = np.full(rho.shape[1:], np.nan)
    count, has_vapor = np.zeros(states.count, dtype=int), np.zeros(states.count, dtype=bool)
    with np.errstate(all="ignore"):
        for i in states.chunks():
            fluid = Fluid.at(model, T[i])
            split = stable_phases(fluid, floored.take(i, axis=1), P[i] / (R * T[i]))
            count[i], rho[:, :n, i], amounts[:n, i] = split
            alone, lightest = split.n_phases == 1, split.lightest
            has_vapor[i] = np.where(alone, relative_packing(fluid, lightest) < 1, ~is_liquid(fluid, lightest))
    failed = count == 0
    has_vapor &= ~failed
    liquids = count - has_vapor
    status = _STATUS[np.where(failed, 2, liquids > 1)]
    states.report("stable phases", status, failed, T, errors)

    liquid, second = (np.where(liquids > k, rho[:, k], np.nan) for k in (0, 1))
    vapor = np.where(has_vapor, rho[:, count - 1, everyone], np.nan)
    vapor_fraction = np.where(has_vapor | failed, amounts[count - 1, everyone], 0.0)
    labels = np.array([[v + "L" * k for k in range(n + 1)] for v in ("", "V")], dtype=object)
    # Undo the floor on the feed, so that an absent component is absent from every phase.
    present = states.z / floored
    x, y, x_second = (fractions(phase * present) for phase in (liquid, vapor, second))
    K, densities = fractions(vapor) / fractions(liquid), [liquid.sum(axis=0), vapor.sum(axis=0)]
    summary = [T, P, states.z, count, labels[has_vapor.astype(int), liquids], vapor_fraction]
    all_phases = [amounts, fractions(rho * present[:, None]), rho.sum(axis=0)]
    values = [*summary, x, y, K, x_second, *densities, *all_phases, status]
    return Flash(model.names, *map(states.shaped, values))
