"""Reference saturation curves of pure compounds, from `thermo` and CoolProp."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from thermo_core.compounds import lookup
from thermo_core.compounds.compound import Compound, as_compound
from thermo_core.compounds.constants import critical_constants, tabulated
from thermo_core.constants import R
from thermo_core.errors import MissingParameterError
from thermo_core.units import Values, si_array

# Correlations of measurements, those that span the whole liquid range first.
VAPOR_PRESSURE_METHODS = (
    *("IAPWS_PSAT", "HEOS_FIT", "WAGNER_POLING", "DIPPR_PERRY_8E", "VDI_PPDS", "WAGNER_MCGARRY"),
    *("ANTOINE_POLING", "LANDOLT", "ANTOINE_WEBBOOK", "ANTOINE_EXTENDED_POLING"),
)
LIQUID_DENSITY_METHODS = ("HEOS_FIT", "DIPPR_PERRY_8E", "VDI_PPDS", "MMSNM0FIT", "HTCOSTALDFIT", "RACKETTFIT")
# Corresponding states are not trusted below this T/Tc, nor the second virial coefficient above the other.
LOWEST_ESTIMATE, HIGHEST_VIRIAL = 0.35, 0.8


@dataclass(frozen=True)
class Curve:
    """A saturation property in SI as a function of T (K); NaN outside `T_min` to `T_max`."""

    function: Callable[[float], float] = field(repr=False)
    method: str
    T_min: float
    T_max: float
    estimated: bool  # by corresponding states, with no measured curve behind it

    def __call__(self, T: Values) -> Any:
        T = si_array("T", T)
        inside = (self.T_min <= T) & (self.T_max >= T)
        values = np.full(T.shape, np.nan)
        values[inside] = [self.function(t) for t in T[inside].tolist()]
        return values[()]


def vapor_pressure(compound: str | Compound, estimate: bool = False) -> Curve:
    """The vapour pressure (Pa). `estimate` asks for the corresponding-states curve, which reaches Tc."""
    from chemicals.vapor_pressure import Ambrose_Walton

    compound = as_compound(compound)
    if not estimate and (curve := _correlation(compound.cas, "VaporPressure", VAPOR_PRESSURE_METHODS)):
        return curve
    Tc, Pc, omega = _constants(compound, "vapour pressure")
    return Curve(lambda T: Ambrose_Walton(T, Tc, Pc, omega), "AMBROSE_WALTON", LOWEST_ESTIMATE * Tc, Tc, True)


def liquid_density(compound: str | Compound) -> Curve:
    """The saturated liquid's density (mol/m³)."""
    from chemicals.volume import Yamada_Gunn

    compound = as_compound(compound)
    if volume := _correlation(compound.cas, "VolumeLiquid", LIQUID_DENSITY_METHODS):
        curve = Curve(lambda T: 1 / volume.function(T), volume.method, volume.T_min, volume.T_max, False)
        return _up_to_critical(curve, str(compound.cas))
    Tc, Pc, omega = _constants(compound, "liquid density")
    return Curve(lambda T: 1 / Yamada_Gunn(T, Tc, Pc, omega), "YAMADA_GUNN", LOWEST_ESTIMATE * Tc, Tc, True)


def vapor_density(compound: str | Compound) -> Curve:
    """The saturated vapour's density (mol/m³). The first call imports CoolProp, which takes seconds."""
    from chemicals.virial import BVirial_Tsonopoulos
    from thermo.coolprop import coolprop_dict

    compound = as_compound(compound)
    if compound.cas and compound.cas in coolprop_dict:
        with suppress(ValueError):
            return _coolprop_vapor(compound.cas)
    Tc, Pc, omega = _constants(compound, "vapour density")
    pressure = vapor_pressure(compound)

    def density(T: float) -> float:
        return 1 / (R * T / pressure.function(T) + BVirial_Tsonopoulos(T, Tc, Pc, omega))

    return Curve(density, "TSONOPOULOS", pressure.T_min, min(pressure.T_max, HIGHEST_VIRIAL * Tc), True)


def _up_to_critical(liquid: Curve, cas: str) -> Curve:
    """A fit to a reference equation stops at 0.9 Tc; beyond it, CoolProp solves the equation itself."""
    from thermo.coolprop import coolprop_dict

    if liquid.method != "HEOS_FIT" or cas not in coolprop_dict or not (Tc := tabulated(cas, "Tc")):
        return liquid

    def density(T: float) -> float:
        if liquid.T_max >= T:
            return liquid.function(T)
        from CoolProp.CoolProp import PropsSI

        return PropsSI("Dmolar", "T", min(T, PropsSI("Tcrit", cas)), "Q", 0, cas)

    return replace(liquid, function=density, T_max=Tc.value)


def _coolprop_vapor(cas: str) -> Curve:
    from CoolProp.CoolProp import PropsSI

    T_min, T_max = PropsSI("Tmin", cas), PropsSI("Tcrit", cas)
    return Curve(lambda T: PropsSI("Dmolar", "T", T, "Q", 1, cas), "COOLPROP", T_min, T_max, False)


def _constants(compound: Compound, quantity: str) -> tuple[float, float, float]:
    try:
        return critical_constants(compound)
    except MissingParameterError as error:
        raise MissingParameterError(f"The {quantity} of {compound.name} is not tabulated. {error}") from None


@lru_cache(maxsize=4096)
def _correlation(cas: str | None, kind: str, methods: tuple[str, ...]) -> Curve | None:
    """The first of `methods` that a property class of `thermo` has for the compound."""
    import thermo

    if cas is None:
        return None
    arguments = {}
    if kind == "VolumeLiquid" and (record := lookup.by_cas(cas)):
        constants = {label: tabulated(cas, label) for label in ("Tc", "Pc", "Vc", "omega")}
        arguments = {"MW": record.molar_mass} | {label: c.value for label, c in constants.items() if c}
    with _without_coolprop():
        source = getattr(thermo, kind)(CASRN=cas, **arguments)
    method = next((method for method in methods if method in source.all_methods), None)
    if method is None:
        return None
    T_min, T_max = map(float, source.T_limits[method])
    if T_min < 1:  # a correlation that states no lower limit
        T_min = LOWEST_ESTIMATE * T_max
    return Curve(lambda T: source.calculate(T, method), method, T_min, T_max, False)


@contextmanager
def _without_coolprop() -> Iterator[None]:
    """Keep `thermo` from importing CoolProp, which takes seconds, only to list a method that we skip."""
    from thermo import coolprop

    before = getattr(coolprop, "_has_CoolProp", None)
    coolprop._has_CoolProp = False
    try:
        yield
    finally:
        coolprop._has_CoolProp = before
