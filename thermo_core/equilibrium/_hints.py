"""Sentences for a bare T or P that looks as if it was meant in another unit."""

from collections.abc import Mapping

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._points.pure_scales import pure_scales
from thermo_core.models.base import Model

# Few work below this many Pa, while heavy compounds boil up to about this many bar.
DEEP_VACUUM = 25.0
# Up to this many Pa, a pressure is suspect only if a component would boil below COLD (K).
VACUUM, COLD = 1000.0, 260.0


def unit_hints(model: Model, bare: Mapping[str, Array]) -> list[str]:
    """`bare` holds the conditions that the user gave without a unit."""
    hints = []
    if "T" in bare and bare["T"].size and _looks_like_celsius(model, T := bare["T"].min()):
        hints.append(
            f"T = {T:g} K is far below any boiling point here: if you meant {T:g} °C, pass {T + 273.15:g} K."
        )
    # The highest pressure decides, since a curve may well start in a vacuum.
    if "P" in bare and bare["P"].size and _looks_like_bar(model, P := bare["P"].max()):
        hints.append(
            f'P = {P:g} Pa is a deep vacuum: if you meant bar or kPa, pass "{P:g} bar" or "{P:g} kPa". '
            f'"{P:g} Pa" confirms it.'
        )
    return hints


def _looks_like_celsius(model: Model, T: float) -> bool:
    # Few substances are still liquid at a third of their critical temperature.
    return T < 200 and pure_scales(model).end_T.min() / 3 > T


def _looks_like_bar(model: Model, P: float) -> bool:
    return P < DEEP_VACUUM or (P < VACUUM and pure_scales(model).vapor_pressure(np.array(COLD)).max() > P)
