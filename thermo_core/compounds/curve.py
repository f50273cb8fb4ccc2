"""A property of a saturated pure compound as a function of temperature."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from thermo_core.units import Values, si_array


@dataclass(frozen=True)
class PureCurve:
    """A saturation property in SI as a function of T (K); NaN outside `T_min` to `T_max`."""

    function: Callable[[float], float] = field(repr=False)
    method: str
    T_min: float
    T_max: float
    estimated: bool  # by corresponding states, with no measured curve behind it
    set_aside: tuple[str, ...] = ()  # why a higher-ranking correlation, or a part of this one, was not used

    def __call__(self, T: Values) -> Any:
        T = si_array("T", T)
        inside = (self.T_min <= T) & (self.T_max >= T)
        values = np.full(T.shape, np.nan)
        values[inside] = [self.function(t) for t in T[inside].tolist()]
        return values[()]


Curve = PureCurve  # its released name
