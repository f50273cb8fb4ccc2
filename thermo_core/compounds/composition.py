"""Checked mole and mass fractions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from thermo_core.compounds import Compound
from thermo_core.compounds.labels import Fractions, ordered_fractions
from thermo_core.constants import Array
from thermo_core.errors import InputError


def read_fractions(
    components: Sequence[Compound], value: Fractions, symbol: str, basis: str = "mole"
) -> Array:
    """Fractions that sum to 1, with the components on the last axis. A missing one makes its row NaN."""
    n, fractions = len(components), ordered_fractions(components, value, symbol)
    if fractions.shape[-1:] != (n,):
        hint = f" For first mole fractions alone, use {symbol}1=." if n == 2 and basis == "mole" else ""
        raise InputError(
            f"{symbol} needs {n} {basis} fractions on its last axis, but has shape {fractions.shape}.{hint}"
        )
    if (fractions < 0).any():
        lowest = np.nanmin(fractions)
        raise InputError(f"{basis.title()} fractions cannot be negative, but {symbol} holds {lowest:g}.")
    total = fractions.sum(axis=-1, keepdims=True)
    wrong = total[np.abs(total - 1) > 1e-6]
    if wrong.size:
        raise InputError(f"{basis.title()} fractions must sum to 1, but {symbol} sums to {wrong[0]:.8g}.")
    return fractions / total
