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
    """The coexisting liquid and vapour of a pure fluid, at one or many `T` or `P`.

    Args:
        model: A model of one component.
        T: Temperature in K, or with a unit, such as "60 °C".
        P: Pressure in Pa, or with a unit, such as "1 atm". Give it or `T`.
        errors: "nan" returns NaN for a state that fails, with the reason in `.status`.

    Returns:
        A `Saturation` with `.T` (K), `.P` (Pa), `.status`, and `.rho_liquid` and `.rho_vapor` in mol/m³.

    Raises:
        InputError: An argument is not valid.
        NoSolutionError: The state is above the model's critical point.
        ConvergenceError: The solver failed.

    Example:
        >>> import thermo_core as tc
        >>> tc.saturation(tc.PengRobinson("hexane"), P=["1 atm", "5 bar"]).T.round()
        array([342., 403.])
    """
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
