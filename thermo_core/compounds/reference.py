"""Reference saturation curves of pure compounds, from `thermo` and CoolProp.

Each is a correlation of measurements in `thermo` if one passes `vetting`, those that span the liquid range
first. CoolProp gives the vapour's density, and the liquid's above 0.9 Tc. Otherwise the curve is
`.estimated`: the pressure by Ambrose and Walton, the liquid by Yamada and Gunn, and the vapour by
Tsonopoulos's virial coefficient, up to 0.8 Tc.

If every correlation was set aside, the estimate is made to pass through the tabulated boiling point, or the
density at 20 °C. So is any other estimate that misses them, unless the user gave the critical constants.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from thermo_core.compounds import handbook, lookup, vetting
from thermo_core.compounds.compound import Compound, as_compound
from thermo_core.compounds.constants import critical_constants
from thermo_core.compounds.curve import Curve as Curve
from thermo_core.compounds.curve import PureCurve
from thermo_core.constants import R
from thermo_core.errors import MissingParameterError

# Correlations of measurements, those that span the whole liquid range first.
VAPOR_PRESSURE_METHODS = (
    *("IAPWS_PSAT", "HEOS_FIT", "WAGNER_POLING", "DIPPR_PERRY_8E", "VDI_PPDS", "WAGNER_MCGARRY"),
    *("ANTOINE_POLING", "LANDOLT", "ANTOINE_WEBBOOK", "ANTOINE_EXTENDED_POLING"),
)
LIQUID_DENSITY_METHODS = ("HEOS_FIT", "DIPPR_PERRY_8E", "VDI_PPDS", "MMSNM0FIT", "HTCOSTALDFIT", "RACKETTFIT")
# Corresponding states are not trusted below this T/Tc, nor the second virial coefficient above the other.
LOWEST_ESTIMATE, HIGHEST_VIRIAL = 0.35, 0.8


class Choice(NamedTuple):
    """The first correlation that passes the checks, if any, and the objections to those before it."""

    curve: PureCurve | None
    set_aside: tuple[str, ...] = ()


def vapor_pressure(compound: str | Compound, estimate: bool = False) -> PureCurve:
    """The vapour pressure (Pa). `estimate` asks for the corresponding-states curve, which reaches Tc."""
    from chemicals.vapor_pressure import Ambrose_Walton

    compound = as_compound(compound)
    correlation, set_aside = Choice(None) if estimate else _pressure_choice(compound.cas)
    if correlation:
        return correlation
    Tc, Pc, omega = _constants(compound, "vapour pressure", set_aside)

    def with_omega(omega: float) -> PureCurve:
        function = partial(Ambrose_Walton, Tc=Tc, Pc=Pc, omega=omega)
        return PureCurve(function, "AMBROSE_WALTON", LOWEST_ESTIMATE * Tc, Tc, True, set_aside)

    curve = with_omega(omega)
    if not (cas := _cas_behind_constants(compound)):
        return curve
    if set_aside:
        Tb = handbook.attested(cas, "Tb") or next(iter(handbook.measured(cas, "Tb")), None)
    else:
        Tb = vetting.missed_boiling_point(cas, curve)
    if Tb is None or Tb >= Tc:
        return curve
    return with_omega(_omega_that_boils(Tb, Tc, Pc) or omega)


def liquid_density(compound: str | Compound) -> PureCurve:
    """The saturated liquid's density (mol/m³)."""
    from chemicals.volume import Yamada_Gunn

    compound = as_compound(compound)
    correlation, set_aside = _density_choice(compound.cas)
    if correlation:
        return _up_to_critical(correlation, str(compound.cas))
    Tc, Pc, omega = _constants(compound, "liquid density", set_aside)
    scale, cas = 1.0, _cas_behind_constants(compound)
    if cas and Tc > handbook.ROOM_TEMPERATURE and (at_room := _room_density(cas)):
        ratio = at_room * Yamada_Gunn(handbook.ROOM_TEMPERATURE, Tc, Pc, omega)
        if set_aside or abs(math.log(ratio)) > vetting.DENSITY_TOLERANCE:
            scale = ratio

    def density(T: float) -> float:
        return scale / Yamada_Gunn(T, Tc, Pc, omega)

    return PureCurve(density, "YAMADA_GUNN", LOWEST_ESTIMATE * Tc, Tc, True, set_aside)


def vapor_density(compound: str | Compound) -> PureCurve:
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

    return PureCurve(density, "TSONOPOULOS", pressure.T_min, min(pressure.T_max, HIGHEST_VIRIAL * Tc), True)


def _up_to_critical(liquid: PureCurve, cas: str) -> PureCurve:
    """A fit to a reference equation stops at 0.9 Tc; beyond it, CoolProp solves the equation itself."""
    from thermo.coolprop import coolprop_dict

    if liquid.method != "HEOS_FIT" or cas not in coolprop_dict or not (Tc := handbook.tabulated(cas, "Tc")):
        return liquid

    def density(T: float) -> float:
        if liquid.T_max >= T:
            return liquid.function(T)
        from CoolProp.CoolProp import PropsSI

        return PropsSI("Dmolar", "T", min(T, PropsSI("Tcrit", cas)), "Q", 0, cas)

    return replace(liquid, function=density, T_max=Tc.value)


def _coolprop_vapor(cas: str) -> PureCurve:
    from CoolProp.CoolProp import PropsSI

    T_min, T_max = PropsSI("Tmin", cas), PropsSI("Tcrit", cas)
    return PureCurve(lambda T: PropsSI("Dmolar", "T", T, "Q", 1, cas), "COOLPROP", T_min, T_max, False)


def _constants(
    compound: Compound, quantity: str, set_aside: Sequence[str] = ()
) -> tuple[float, float, float]:
    try:
        return critical_constants(compound)
    except MissingParameterError as error:
        problem = f"has no sound correlation ({'; '.join(set_aside)})" if set_aside else "is not tabulated"
        raise MissingParameterError(f"The {quantity} of {compound.name} {problem}. {error}") from None


def _cas_behind_constants(compound: Compound) -> str | None:
    """The CAS number, unless the user gave constants: an estimate from those is left as it is."""
    return compound.cas if (compound.Tc, compound.Pc, compound.omega) == (None, None, None) else None


def _omega_that_boils(Tb: float, Tc: float, Pc: float) -> float | None:
    from chemicals.vapor_pressure import Ambrose_Walton
    from scipy.optimize import brentq

    try:
        return brentq(lambda omega: Ambrose_Walton(Tb, Tc, Pc, omega) - vetting.ATMOSPHERE, -0.3, 3)
    except ValueError:
        return None


def _room_density(cas: str) -> float | None:
    record, density = lookup.by_cas(cas), handbook.room_density(cas)
    return 1000 * density / record.molar_mass if record and density else None


@lru_cache(maxsize=4096)
def _pressure_choice(cas: str | None) -> Choice:
    if cas is None:
        return Choice(None)
    curves = _correlations(cas, "VaporPressure", VAPOR_PRESSURE_METHODS)
    curve, set_aside = _first_sound(curves, partial(vetting.pressure_objection, cas))
    if curve and (T_max := vetting.highest_sound_temperature(cas, curve)) < curve.T_max:
        set_aside += (f"{curve.method} above {T_max:.0f} K runs to a false critical point",)
        curve = replace(curve, T_max=T_max, set_aside=set_aside)
    return Choice(curve, set_aside)


@lru_cache(maxsize=4096)
def _density_choice(cas: str | None) -> Choice:
    if cas is None:
        return Choice(None)
    arguments = {}
    if record := lookup.by_cas(cas):
        constants = {label: handbook.tabulated(cas, label) for label in ("Tc", "Pc", "Vc", "omega")}
        arguments = {"MW": record.molar_mass} | {label: c.value for label, c in constants.items() if c}
    volumes = _correlations(cas, "VolumeLiquid", LIQUID_DENSITY_METHODS, **arguments)
    curves = [replace(volume, function=partial(_inverse, volume.function)) for volume in volumes]
    return _first_sound(curves, partial(vetting.density_objection, at_room=_room_density(cas)))


def _inverse(function: Callable[[float], float], T: float) -> float:
    return 1 / function(T)


def _first_sound(
    curves: list[PureCurve], objection_to: Callable[[PureCurve, list[PureCurve]], str | None]
) -> Choice:
    set_aside: tuple[str, ...] = ()
    for curve in curves:
        objection = objection_to(curve, [other for other in curves if other is not curve])
        if objection is None:
            return Choice(replace(curve, set_aside=set_aside), set_aside)
        set_aside += (f"{curve.method} {objection}",)
    return Choice(None, set_aside)


def _correlations(cas: str, kind: str, methods: Sequence[str], **arguments: float) -> list[PureCurve]:
    """Those of `methods` that a property class of `thermo` has for the compound."""
    import thermo

    with without_coolprop():
        source = getattr(thermo, kind)(CASRN=cas, **arguments)
    curves = []
    for method in filter(source.all_methods.__contains__, methods):
        T_min, T_max = map(float, source.T_limits[method])
        if T_min < 2 < LOWEST_ESTIMATE * T_max:  # a correlation that states no lower limit
            T_min = LOWEST_ESTIMATE * T_max
        curves.append(PureCurve(partial(source.calculate, method=method), method, T_min, T_max, False))
    return curves


@contextmanager
def without_coolprop() -> Iterator[None]:
    """Keep `thermo` from importing CoolProp, which takes seconds, only to list a method that we skip."""
    from thermo import coolprop

    before = getattr(coolprop, "_has_CoolProp", None)
    coolprop._has_CoolProp = False
    try:
        yield
    finally:
        coolprop._has_CoolProp = before
