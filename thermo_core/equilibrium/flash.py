"""The flash at given temperature and pressure."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from thermo_core.constants import R
from thermo_core.equilibrium._points.fluid import Fluid, fractions
from thermo_core.equilibrium._points.pure_scales import is_liquid, relative_packing
from thermo_core.equilibrium._points.split import stable_phases
from thermo_core.equilibrium.inputs import NOT_CONVERGED, read_states
from thermo_core.equilibrium.results import Flash
from thermo_core.models.base import Composition, Model
from thermo_core.units import Values

_STATUS = np.array(
    ["ok", "liquid splits", NOT_CONVERGED + "no set of phases passed the stability test"], dtype=object
)


def flash(
    model: Model,
    z: Composition | None = None,
    T: Values | None = None,
    P: Values | None = None,
    *,
    z1: ArrayLike | None = None,
    errors: str = "raise",
) -> Flash:
    """The stable phases of a feed at a temperature and a pressure: one, two, three or more.

    Args:
        model: Any model.
        z: The feed's mole fractions, on a last axis or by name. It broadcasts with `T` and `P`.
        T: Temperature in K, or with a unit, such as "60 °C".
        P: Pressure in Pa, or with a unit, such as "1 atm".
        z1: For a binary, the first mole fraction alone, in place of `z`.
        errors: "nan" returns NaN for a state that fails, with the reason in `.status`.

    Returns:
        A `Flash` with `.phases` (such as "VL"), the molar `.vapor_fraction`, the liquid `.x`, the
        vapour `.y`, `.K`, and `.rho_liquid` and `.rho_vapor` in mol/m³. An absent phase is NaN.

    Raises:
        InputError: An argument is not valid.
        ConvergenceError: No set of phases passed the stability test.

    Example:
        >>> import thermo_core as tc
        >>> model = tc.PengRobinson(["methane", "hexane"])
        >>> state = tc.flash(model, [0.5, 0.5], T=300, P=2e6)
        >>> state.phases, round(state.vapor_fraction, 2)
        ('VL', 0.45)
    """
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
    fields = states.fields(
        T=T,
        P=P,
        z=states.z,
        n_phases=count,
        phases=labels[has_vapor.astype(int), liquids],
        vapor_fraction=vapor_fraction,
        x=x,
        y=y,
        K=fractions(vapor) / fractions(liquid),
        x_second=x_second,
        rho_liquid=liquid.sum(axis=0),
        rho_vapor=vapor.sum(axis=0),
        fractions=amounts,
        compositions=fractions(rho * present[:, None]),
        densities=rho.sum(axis=0),
        status=status,
    )
    return Flash(model.names, **fields)
