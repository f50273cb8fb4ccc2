"""A ternary diagram, as the solver returns it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from thermo_core.constants import Array
from thermo_core.equilibrium.diagram_results import Region, TieLines
from thermo_core.equilibrium.results import CriticalPoint, ThreePhaseLine

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class ThreePhaseTriangle(ThreePhaseLine):
    """Its corners, from the most densely packed phase: `x`, `x_second` and `y`."""


@dataclass(frozen=True, eq=False, repr=False)
class Ternary(TieLines):
    """The tie lines of all the regions, and the landmarks.

    Each of a region's `ends` is a "binary edge", "plait point", "three-phase triangle" or "closed ring".
    """

    label: str
    temperature: float
    pressure: float
    region: Array  # each row's position in `regions`
    regions: tuple[Region, ...]
    plait_points: tuple[CriticalPoint, ...]
    three_phase_triangles: tuple[ThreePhaseTriangle, ...]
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
        tie_lines: int = 10,
    ) -> "Axes":
        """Draw the diagram on a triangle, with about `tie_lines` of each region's tie lines.

        `unit` is the title's, such as `("°C", "bar")`.
        """
        from thermo_core.plotting.ternary import plot_ternary

        return plot_ternary(self, ax, label, color, unit, tie_lines)
