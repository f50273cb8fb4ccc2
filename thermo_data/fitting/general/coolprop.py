"""The fluids that have a reference equation of state, and what CoolProp says of them."""

from functools import cache

from thermo_core.compounds import Compound
from thermo_core.compounds.curve import PureCurve


@cache
def coolprop_numbers() -> frozenset[str]:
    """Their CAS numbers, which CoolProp takes as names."""
    from CoolProp.CoolProp import FluidsList, get_fluid_param_string

    return frozenset(get_fluid_param_string(name, "CAS") for name in FluidsList())


def saturated_liquid(compound: Compound, quantity: str) -> PureCurve | None:
    """The curve of a quantity that CoolProp names, such as "P" or "Dmolar", if it has the compound."""
    from CoolProp.CoolProp import PropsSI

    if (cas := compound.cas) not in coolprop_numbers():
        return None
    ends = PropsSI("Tmin", cas), PropsSI("Tcrit", cas)
    return PureCurve(lambda T: PropsSI(quantity, "T", T, "Q", 0, cas), "COOLPROP", *ends, False)
