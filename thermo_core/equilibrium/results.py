"""What the solvers return: immutable records that show as tables. Units are K, Pa and mol/m³."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from thermo_core.units import SI, chosen_units

if TYPE_CHECKING:
    import pandas as pd


def _with_units(table: "pd.DataFrame", choice: str | Sequence[str] | None) -> "pd.DataFrame":
    symbols = {name: SI[kind] for name in table if (kind := str(name).partition("_")[0]) in SI}
    for name, unit in chosen_units(choice).items():
        table[name], symbols[name] = unit.from_si(table[name]), unit.symbol
    return table.rename(columns={name: f"{name} ({symbol})" for name, symbol in symbols.items()})


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """`T` has the shape of the states; compositions have a further last axis, in the order of `names`."""

    names: tuple[str, ...]
    T: Any
    P: Any

    columns: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        for field in fields(self):
            if isinstance(value := getattr(self, field.name), np.ndarray):
                value.flags.writeable = False

    def to_frame(self, units: bool | str | Sequence[str] = False) -> "pd.DataFrame":
        """One row a state; x1, x2, ... number the components.

        The values are in SI. `units=True` puts the units in the headings, as in "T (K)". Naming units,
        as in `units=("°C", "bar")`, also converts to them.
        """
        import pandas as pd

        table = {}
        for name in ("T", "P", *self.columns):
            values = np.asarray(getattr(self, name))
            if values.ndim == np.ndim(self.T):
                table[name] = values.ravel()
            elif not (name == "x_second" and np.isnan(values).all()):
                table |= {f"{name}{i + 1}": values[..., i].ravel() for i in range(len(self.names))}
        frame = pd.DataFrame(table)
        return _with_units(frame, None if units is True else units) if units else frame

    def _heading(self) -> str:
        return f"{type(self).__name__}: " + " + ".join(
            f"{name} ({i + 1})" for i, name in enumerate(self.names)
        )

    def __repr__(self) -> str:
        table = self.to_frame(units=True).to_string(max_rows=12, float_format="{:.6g}".format)
        return f"{self._heading()}\n{table}"

    def _repr_html_(self) -> str:
        from html import escape

        table = self.to_frame(units=True).to_html(max_rows=12, float_format="{:.6g}".format)
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(self._heading())}</p>{table}</div>'


@dataclass(frozen=True, eq=False, repr=False)
class Saturation(Result):
    rho_liquid: Any
    rho_vapor: Any
    status: Any

    columns = ("rho_liquid", "rho_vapor", "status")


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium(Result):
    """A bubble or dew point. Where the liquid splits, `x` is the larger liquid and `x_second` the next."""

    x: Any
    y: Any
    K: Any
    rho_liquid: Any
    rho_vapor: Any
    x_second: Any
    rho_second: Any
    second_fraction: Any
    status: Any

    columns = ("x", "y", "K", "x_second", "rho_liquid", "rho_vapor", "status")


@dataclass(frozen=True, eq=False, repr=False)
class Flash(Result):
    """`x` is the densest liquid, `x_second` the next and `y` the vapour; an absent phase is NaN.

    `fractions`, `compositions` and `densities` list all phases from the densest, padded with NaN.
    """

    z: Any
    n_phases: Any
    phases: Any  # such as "L", "V", "VL", "LL" or "VLL"
    vapor_fraction: Any
    x: Any
    y: Any
    K: Any
    x_second: Any
    rho_liquid: Any
    rho_vapor: Any
    fractions: Any
    compositions: Any
    densities: Any
    status: Any

    columns = ("z", "n_phases", "phases", "vapor_fraction", "x", "y", "K", "x_second", "status")


@dataclass(frozen=True, eq=False, repr=False)
class TieLine(Result):
    """Two coexisting phases. Where `kind` is "LL", `y` and `rho_vapor` belong to the lighter liquid."""

    x: Any
    y: Any
    K: Any
    rho_liquid: Any
    rho_vapor: Any
    kind: str

    columns = ("x", "y", "K", "rho_liquid", "rho_vapor", "kind")


@dataclass(frozen=True, eq=False, repr=False)
class CriticalPoint(Result):
    x: Any
    rho: Any
    status: Any = "ok"

    columns = ("x", "rho", "status")


@dataclass(frozen=True, eq=False, repr=False)
class ThreePhaseLine(Result):
    x: Any
    x_second: Any
    y: Any

    columns = ("x", "x_second", "y")
