"""The regions of a binary at one temperature or pressure."""

from thermo_core.constants import Array
from thermo_core.equilibrium._curves.continuation import LOST, Curve
from thermo_core.equilibrium._curves.family import Family
from thermo_core.equilibrium._curves.network import Network, Run
from thermo_core.equilibrium._curves.stretch import THREE_PHASE
from thermo_core.equilibrium._curves.survey import uncovered_tie_line

__all__ = ["PRESSURE_CAP", "PURE", "TEMPERATURE_LIMIT", "THREE_PHASE", "Run", "Tracer"]

PURE, PRESSURE_CAP, TEMPERATURE_LIMIT = "pure component", "pressure cap", "temperature limit"


class Tracer(Network):
    """`limits` are of P on an isotherm, and of T on an isobar."""

    boundary_name = PURE

    def __init__(self, family: Family, limits: tuple[float, float], points: int) -> None:
        super().__init__(family, points)
        self.limits = limits

    def _untraced(self) -> Array | None:
        low, high = self.limits
        paths = [run.path for run in self.runs]
        if self.family.P and any(PURE in run.ends for run in self.runs):
            # Above the hottest boiling mixture there is only gas, and what extrapolation invents.
            high = max(self._level(path).max() for path in paths)
        return uncovered_tie_line(self.family, (low, high), paths)

    def _level(self, u: Array) -> Array:
        return self.family.conditions(u)[1 if self.family.T else 0]

    def _limit_passed(self, u: Array) -> str | None:
        level = self._level(u[:, None])[0]
        if self.family.T:
            return PRESSURE_CAP if level > self.limits[1] else LOST if level < 0 else None
        return None if self.limits[0] < level < self.limits[1] else TEMPERATURE_LIMIT

    def _at_limit(self, curve: Curve) -> Array | None:
        if curve.end == LOST or not curve.length:
            return None
        before, beyond = self._level(curve.nodes[:, -2:])
        limit = self.limits[int(beyond > before)]
        return curve.last_step_to(P=limit) if self.family.T else curve.last_step_to(T=limit)
