"""Temperatures and pressures with units, to SI."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

from numpy.typing import ArrayLike

from thermo_core.errors import InputError


class Quantity(Protocol):
    """A number or an array that carries its units, as in pint, unyt, astropy and si_units."""

    def __truediv__(self, other: Any, /) -> Any: ...


Value: TypeAlias = float | str | Quantity  # 333.15, "60 °C" or a quantity
Values: TypeAlias = ArrayLike | Value | Sequence[Value]

MMHG = 133.322387415
PSI = 6894.757293168
# SI value = (value + offset) * scale
UNITS = {
    "T": {
        **dict.fromkeys(["k", "kelvin"], (0.0, 1.0)),
        **dict.fromkeys(["c", "oc", "celsius"], (273.15, 1.0)),
        **dict.fromkeys(["f", "of", "fahrenheit"], (459.67, 5 / 9)),
    },
    "P": {
        unit: (0.0, scale)
        for unit, scale in {
            **{"pa": 1.0, "hpa": 1e2, "kpa": 1e3, "mpa": 1e6, "mbar": 1e2, "bar": 1e5, "bara": 1e5},
            **{"atm": 101325.0, "torr": 101325 / 760, "mmhg": MMHG, "psi": PSI, "psia": PSI},
        }.items()
    },
}


def in_si(quantity: str, text: str) -> float:
    """A typed T or P, such as "60C" or "1.5 bar". A bare number is in K or Pa."""
    match = re.fullmatch(r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|inf)\s*([^\d.,]*)", text)
    unit = _unit_name(match[2] or ("K" if quantity == "T" else "Pa")) if match else ""
    if not match or unit not in UNITS[quantity]:
        example = "333.15, 333.15K or 60C" if quantity == "T" else "101325, 101.325kPa or 1atm"
        raise InputError(
            f"{quantity} must be a number with an optional unit, such as {example}, not {text!r}."
        )
    offset, scale = UNITS[quantity][unit]
    return (float(match[1]) + offset) * scale


def _unit_name(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    return re.sub(r"degrees?|deg|\babs\b|[^a-z]", "", plain)
