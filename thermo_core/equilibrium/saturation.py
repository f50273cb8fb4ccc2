"""Saturation of a pure fluid."""

from __future__ import annotations

from thermo_core.equilibrium.bubble_dew import saturated
from thermo_core.equilibrium.inputs import one_of, read_states, require_model
from thermo_core.equilibrium.results import Saturation
from thermo_core.models.base import Model
from thermo_core.units import Values


def saturation(
    model: Model, T: Values | None = None, P: Values | None = None, *, errors: str = "raise"
) -> Saturation:
    """The coexisting liquid and vapour of a one-component model, at `T` (K) or `P` (Pa)."""
    require_model(model, 1, "saturation")
    point = saturated(
        read_states(model, errors=errors, **one_of(T, P)), "saturation point", errors, bubble=True
    )
    return Saturation(
        model.names,
        T=point.T,
        P=point.P,
        rho_liquid=point.rho_liquid,
        rho_vapor=point.rho_vapor,
        status=point.status,
    )
