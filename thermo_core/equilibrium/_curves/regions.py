"""All the stable two-phase regions of a binary at one temperature or pressure.

Regions start at the pure components, branch at three-phase lines, and end at critical points or at the
limits. A survey of the whole plane then looks for regions that touch none of these.
"""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._curves.continuation import CRITICAL, LOST, Curve, follow, tangent_at
from thermo_core.equilibrium._curves.family import Family
from thermo_core.equilibrium._curves.survey import uncovered_tie_line
from thermo_core.equilibrium._points.coexistence import T_SCALE, check_phases, mismatch
from thermo_core.equilibrium._points.fluid import step_limit
from thermo_core.equilibrium._points.stability import Rival
from thermo_core.errors import ConvergenceError
from thermo_core.newton import newton

PURE, THREE_PHASE = "pure component", "three-phase line"
PRESSURE_CAP, TEMPERATURE_LIMIT = "pressure cap", "temperature limit"
_DILUTE = 11.0  # beyond this ln(x2/x1) in both phases, the curve is straight to the pure component


@dataclass
class Run:
    members: Array
    ends: tuple[str, str]


@dataclass
class Tracer:
    family: Family
    limits: tuple[float, float]  # of P on an isotherm, of T on an isobar
    points: int
    runs: list[Run] = field(default_factory=list)
    three_phase: list[Array] = field(default_factory=list)
    _waiting: list[tuple[Array, Array, str]] = field(default_factory=list)
    _pure: Array = field(default_factory=lambda: np.empty((0, 0)))

    def trace(self, pure: Array) -> None:
        """Fill `runs` and `three_phase`, given the saturated pure components as members (columns)."""
        self._pure = pure
        for member in pure.T:
            self._waiting.append((*self._leave_pure(member, _DILUTE + 1), PURE))
        self._exhaust()
        low, high = self.limits
        if self.family.P and self.runs:
            # Above the hottest boiling mixture there is only gas, and what extrapolation invents.
            high = max(self._level(members).max() for members in self._members)
        while (seed := uncovered_tie_line(self.family, (low, high), self._members)) is not None:
            tangent = tangent_at(self.family, seed)
            back, forth = (self._run(seed, sign * tangent, "") for sign in (-1, 1))
            members = np.hstack([back.members[:, :0:-1], forth.members])
            self.runs.append(Run(members, (back.ends[1], forth.ends[1])))
            self._exhaust()

    @property
    def _members(self) -> list[Array]:
        return [run.members for run in self.runs]

    def _exhaust(self) -> None:
        while self._waiting:
            start, tangent, origin = self._waiting.pop(0)
            run = self._run(start, tangent, origin)
            if origin == PURE:
                run.members[:, 0] = self._nearest_pure(start)
            self.runs.append(run)

    def _leave_pure(self, member: Array, dilution: float) -> tuple[Array, Array]:
        ratios = member[2:4]
        inwards = np.zeros(len(member))
        inwards[2:4] = -np.sign(ratios[0])
        guess = member + inwards * (np.abs(ratios).min() - dilution)
        root = self.family.correct(guess[:, None], inwards[:, None])
        tangent = tangent_at(self.family, root.unknowns[:, 0])
        return root.unknowns[:, 0], tangent * np.sign(tangent @ inwards)

    def _nearest_pure(self, u: Array) -> Array:
        matching = self._pure[:, self._pure[2] * u[2] > 0]
        if not matching.size:
            raise self._failure(u, "it runs into a pure component that has no stable saturation point")
        return matching[:, 0]

    def _level(self, u: Array) -> Array:
        return self.family.conditions(u)[1 if self.family.T else 0]

    def _ending(self, u: Array, tangent: Array) -> str | None:
        if (np.abs(u[2:4]) > _DILUTE).all() and u[2] * u[3] > 0 and u[2] * tangent[2] > 0:
            return PURE
        level = self._level(u[:, None])[0]
        if self.family.T:
            return PRESSURE_CAP if level > self.limits[1] else LOST if level < 0 else None
        return None if self.limits[0] < level < self.limits[1] else TEMPERATURE_LIMIT

    def _run(self, start: Array, tangent: Array, origin: str) -> Run:
        if len(self.runs) > 12:
            raise self._failure(start, "the regions do not close")
        curve = follow(self.family, start, tangent, self._ending)
        if curve.length < 1:
            raise self._failure(start, "no step succeeds")
        end, stop, last = curve.end, float(curve.length), curve.critical
        if end in (PRESSURE_CAP, TEMPERATURE_LIMIT):
            last = self._at_limit(curve)
            stop = self._position(curve, last, curve.length - 1, curve.length)
        elif end == PURE and self._pure.size and (self._pure[2] * curve.nodes[2, -1] > 0).any():
            last = self._nearest_pure(curve.nodes[:, -1])
        for _ in range(4):
            positions = curve.spread(self.points, stop)
            members, sound, rival = curve.members(positions)
            good = sound & rival.loses
            good[0] |= origin == THREE_PHASE
            good[-1] |= end == THREE_PHASE
            if good.all():
                break
            if origin == PURE and rival.wins[0] and (dilution := np.abs(start[2:4]).min() + 20) < 130:
                # The other component is less soluble still.
                return self._run(*self._leave_pure(start, dilution), PURE)
            end, (stop, last) = THREE_PHASE, self._first_instability(curve, positions, good)
        if not good.all() or last is None:
            raise self._failure(members[:, good][:, -1] if good.any() else start, "the curve is lost")

        if end == THREE_PHASE:
            last = self._branch(last)
        self._waiting = [w for w in self._waiting if not self._same(w[0], last, w[2] == end == PURE)]
        if end == CRITICAL:
            members = np.column_stack([members, last])
        members[:, -1] = last
        return Run(members, (origin, end))

    def _same(self, one: Array, other: Array, pure: bool) -> bool:
        if pure:
            return bool(one[2] * other[2] > 0)
        a, b = self.family.coordinates(one), self.family.coordinates(other)
        return bool(min(np.abs(a - b).max(), np.abs(a - b[:, ::-1]).max()) < 1e-4)

    def _position(self, curve: Curve, u: Array, low: float, high: float) -> float:
        for _ in range(4):
            positions = np.linspace(low, high, 65)
            k = int(np.linalg.norm(curve.interpolate(positions)[0] - u[:, None], axis=0).argmin())
            low, high = positions[max(k - 1, 0)], positions[min(k + 1, 64)]
        return float(positions[k])

    def _at_limit(self, curve: Curve) -> Array:
        before, beyond = self._level(curve.nodes[:, -2:])
        limit = self.limits[int(beyond > before)]
        guess = curve.interpolate(np.array([curve.length - (beyond - limit) / (beyond - before)]))[0]

        def residual(u: Array, _: Array) -> Array:
            if self.family.T:
                return mismatch(*self.family.phases(u), limit)
            return np.concatenate([self.family.residual(u), u[-1:] - T_SCALE * np.log(limit)])

        root = newton(residual, guess, step_limit)
        return (root.unknowns if np.isfinite(root.error[0]) else curve.nodes[:, -2:-1])[:, 0]

    def _first_instability(self, curve: Curve, positions: Array, good: Array) -> tuple[float, Array]:
        """The position of the three-phase state where the curve turns unstable, and that state."""
        k = max(int(good.argmin()), 1)
        low, high = positions[k - 1], positions[k]
        for _ in range(6):
            positions = np.linspace(low, high, 13)
            members, sound, rival = curve.members(positions)
            k = 1 + int((sound & rival.loses)[1:].argmin())
            low, high = positions[k - 1], positions[k]
            found = self._solve_three_phase(
                members[:, k : k + 1], Rival(*(part[..., k : k + 1] for part in rival))
            )
            if found is not None:
                pair = self._pair(found, (0, 1))
                if (
                    np.linalg.norm(pair - members[:, k])
                    < 1.5 * np.linalg.norm(members[:, k] - members[:, k - 1]) + 1e-6
                ):
                    return self._position(curve, pair, low, high), found
        raise self._failure(members[:, k - 1], "a third phase appears but cannot be solved for")

    def _solve_three_phase(self, member: Array, rival: Rival) -> Array | None:
        if not rival.wins[0]:
            return None
        fluid, rho = self.family.phases(member)
        guess = self.family.vector(fluid.T, np.concatenate([rho, rival.rho[:, None]], axis=1))
        root = newton(lambda u, _: self.family.residual(u), guess, step_limit)
        _, sound, fourth = check_phases(*self.family.phases(root.unknowns))
        return root.unknowns[:, 0] if np.isfinite(root.error[0]) and sound[0] and fourth.loses[0] else None

    def _pair(self, triple: Array, which: tuple[int, ...]) -> Array:
        return np.concatenate([self.family.coordinates(triple)[:, which].ravel(), triple[6:]])

    def _branch(self, triple: Array) -> Array:
        """Queue the other two regions that meet at a new three-phase line; return the arriving pair."""
        ordered = np.sort(triple[3:6])
        if not any(np.abs(np.sort(known[3:6]) - ordered).max() < 1e-4 for known in self.three_phase):
            self.three_phase.append(triple)
            for which in list(combinations(range(3), 2))[1:]:
                pair = self._pair(triple, which)
                self._waiting.append((pair, self._away_from(triple, pair, 3 - sum(which)), THREE_PHASE))
        return self._pair(triple, (0, 1))

    def _away_from(self, triple: Array, pair: Array, third: int) -> Array:
        """The pair's tangent along which the third phase rises above their tangent plane."""
        tangent = tangent_at(self.family, pair)
        fluid, rho = self.family.phases(pair[:, None] + 1e-5 * np.outer(tangent, [1, -1]))
        other = self.family.phases(np.column_stack([triple, triple]))[1][:, third]
        ln_f, p = fluid.potentials(np.stack([rho[:, rho[..., 0].sum(axis=0).argmin()], other], axis=1))
        height = (other * (ln_f[:, 1] - ln_f[:, 0])).sum(axis=0) + p[0] - p[1]
        return tangent * np.sign(height[0] - height[1])

    def _failure(self, u: Array, reason: str) -> ConvergenceError:
        T, P = self.family.conditions(u[:, None])
        model = self.family.model
        return ConvergenceError(
            f"Could not trace the diagram of {' + '.join(model.names)} ({model.label}) "
            f"beyond T = {T[0]:.6g} K, P = {P[0]:.6g} Pa: {reason}."
        )
