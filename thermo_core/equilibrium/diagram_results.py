"""Whole diagrams, as the solvers return them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from thermo_core.constants import Array
from thermo_core.equilibrium.results import CriticalPoint, Result, ThreePhaseLine, TieLine
from thermo_core.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class TieLines(Result):
    """A row a tie line. `x` is the denser phase; `y` is the vapour, or the lighter liquid."""

    x: Array
    y: Array
    K: Array
    rho_liquid: Array
    rho_vapor: Array
    kind: Any  # "VL" or "LL"

    columns: ClassVar[tuple[str, ...]] = ("x", "y", "K", "rho_liquid", "rho_vapor", "kind")

    @property
    def x1(self) -> Array:
        return self.x[:, 0]

    @property
    def y1(self) -> Array:
        return self.y[:, 0]


@dataclass(frozen=True, eq=False, repr=False)
class Region(TieLines):
    """One continuous run of tie lines, of one `kind`.

    Each of its `ends` is a "pure component", "critical point", "three-phase line", "pressure cap" or
    "temperature limit".
    """

    ends: tuple[str, str]


@dataclass(frozen=True, eq=False, repr=False)
class Diagram(TieLines):
    """A P-x-y or T-x-y diagram: the tie lines of all its regions, and its landmarks."""

    label: str
    fixed: str  # "T" or "P"
    fixed_value: float
    region: Array  # each row's position in `regions`
    regions: tuple[Region, ...]
    azeotropes: tuple[TieLine, ...]
    critical_points: tuple[CriticalPoint, ...]
    three_phase_lines: tuple[ThreePhaseLine, ...]
    status: str

    columns = (*TieLines.columns, "region")

    def _heading(self) -> str:
        return f"{super()._heading()}; {self.status}"

    def plot(
        self,
        ax: "Axes | None" = None,
        label: str | None = None,
        color: str | None = None,
        unit: str | Sequence[str] | None = None,
        *,
        kind: str | None = None,
    ) -> "Axes":
        """Draw the diagram or, with `kind="xy"`, the vapour's composition against the liquid's.

        `unit` is such as "bar", "°C" or `("°C", "bar")`; by default the axes' own, or one that suits.
        """
        from thermo_core.plotting.diagrams import plot_diagram, plot_xy

        own_kind = "pxy" if self.fixed == "T" else "txy"
        if kind not in (None, own_kind, "xy"):
            raise InputError(f'kind must be "{own_kind}" or "xy", not {kind!r}.')
        return (plot_xy if kind == "xy" else plot_diagram)(self, ax, label, color, unit)


@dataclass(frozen=True, eq=False, repr=False)
class Envelope(Result):
    """A feed's phase boundary: up its dew curve, then down its bubble curve."""

    z: Array
    x: Array
    y: Array
    branch: Array  # "dew", "critical" or "bubble"
    piece: Array  # numbers the continuous runs of rows; a third phase can interrupt the boundary
    liquid_splits: Array  # rows where the vapour forms from two liquids
    critical_point: CriticalPoint | None
    cricondenbar: float  # the highest pressure of two phases; NaN if the envelope is open
    cricondentherm: float
    label: str
    status: str

    columns = ("x", "y", "branch", "piece", "liquid_splits")

    def _heading(self) -> str:
        return f"{super()._heading()}; {self.status}"

    def plot(
        self,
        ax: "Axes | None" = None,
        label: str | None = None,
        color: str | None = None,
        unit: str | Sequence[str] | None = None,
    ) -> "Axes":
        """Draw the envelope. `unit` is such as "bar", "°C" or `("°C", "bar")`."""
        from thermo_core.plotting.diagrams import plot_envelope

        return plot_envelope(self, ax, label, color, unit)
