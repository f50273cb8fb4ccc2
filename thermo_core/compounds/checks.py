"""Checks on the numbers that a user gives a compound."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from thermo_core.errors import InputError
from thermo_core.units import is_bare, si_number

# Wide enough for helium-3 and for heavy waxes.
LOWEST_PC, HIGHEST_PC = 5e4, 2e9
# R Tc/Pc measures a molecule's size. A Tc that makes it much smaller than neon was given in °C.
SMALLEST_TC_OVER_PC = 1.2e-5  # K/Pa
# In kg/mol. Hydrogen's molar mass in g/mol is just above the upper bound, so every such value is caught.
LIGHTEST, HEAVIEST = 1e-3, 2.0


def number(value: Any, label: str, kind: str = "") -> float:
    """With a `kind` of `thermo_core.units`, a value with a unit is converted; without, it is refused."""
    if kind and not is_bare(value):
        value = si_number(kind, value, label)
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{label} must be a finite number, not {value!r}.")
    return float(value)


def check_constants(name: str, Tc: float | None, Pc: float | None, omega: float | None) -> None:
    """Refuse critical constants that no fluid has, and suggest the unit they were given in."""
    if Pc is not None and not LOWEST_PC <= Pc <= HIGHEST_PC:
        hint = ""
        if 0 < Pc < 500:
            hint = f" If that is bar, give {Pc * 1e5:g}; if MPa, {Pc * 1e6:g}."
        elif 0 < Pc < LOWEST_PC:
            hint = f" If that is kPa, give {Pc * 1e3:g}; if psi, {Pc * 6894.757:g}."
        raise InputError(f"Pc = {Pc:g} Pa is not a possible critical pressure for {name}.{hint}")
    if Tc is not None and _looks_like_celsius(Tc, Pc, omega):
        hint = f" If that is °C (Celsius), give {Tc + 273.15:g}." if Tc > -273.15 else ""
        raise InputError(f"Tc = {Tc:g} K is too low a critical temperature for {name}.{hint}")
    if omega is not None and not -0.5 <= omega <= 3:
        raise InputError(f"omega = {omega:g} is not a possible acentric factor for {name} (-0.5 to 3).")


def _looks_like_celsius(Tc: float, Pc: float | None, omega: float | None) -> bool:
    too_small = Pc is not None and Pc < 5e7 and Tc / Pc < SMALLEST_TC_OVER_PC
    # Fluids with so low a Tc have small, nearly spherical molecules, but for nitric oxide (omega = 0.59).
    too_acentric = omega is not None and Tc < 245 and (0.08 if Tc < 200 else 0.22) < omega < 0.55
    return Tc <= 0 or too_small or too_acentric


def checked_molar_mass(name: str, value: Any) -> float:
    mass = number(value, f"molar_mass of {name}", "molar_mass")
    if not LIGHTEST <= mass < HEAVIEST:
        hint = f" If that is g/mol, give {mass / 1000:g}." if mass >= HEAVIEST else ""
        raise InputError(f"molar_mass = {mass:g} kg/mol is not that of a fluid such as {name}.{hint}")
    return mass


def group_counts(name: str, groups: Any) -> dict[str, int]:
    """A copy of `groups` without its zeros, once all counts prove to be whole numbers."""
    if not isinstance(groups, Mapping) or not all(isinstance(group, str) for group in groups):
        raise InputError(f"groups of {name} must map names to counts, like {{'CH3': 2}}, not {groups!r}.")
    counts = {}
    for group, value in groups.items():
        count = number(value, f"The count of {group} in {name}")
        if count < 0 or not count.is_integer():
            raise InputError(f"The count of {group} in {name} must be a whole number ≥ 0, not {value!r}.")
        if count:
            counts[group] = int(count)
    if not counts:
        raise InputError(f"groups of {name} must hold at least one group.")
    return counts
