"""Following a family of two-phase states: long adaptive steps first, then any points between them at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._curves.critical import critical_member
from thermo_core.equilibrium._curves.family import Family
from thermo_core.equilibrium._points.coexistence import check_phases
from thermo_core.equilibrium._points.fluid import fractions
from thermo_core.equilibrium._points.stability import Rival
from thermo_core.newton import keep

CRITICAL, LOST = "critical point", "lost"
_STRAY = 0.06  # the aim for how far a prediction falls from the curve


@dataclass(frozen=True)
class Curve:
    """Nodes (unknowns, count) with unit tangents. A position counts nodes, and may be fractional."""

    family: Family
    nodes: Array
    tangents: Array
    end: str
    critical: Array | None = None

    @property
    def length(self) -> int:
        return self.nodes.shape[1] - 1

    def interpolate(self, positions: Array) -> tuple[Array, Array]:
        """Cubic Hermite estimates of members, and the directions there."""
        k = np.minimum(positions.astype(int), self.length - 1)
        t = positions - k
        start, chord = self.nodes[:, k], self.nodes[:, k + 1] - self.nodes[:, k]
        size = np.linalg.norm(chord, axis=0)
        first, last = self.tangents[:, k], self.tangents[:, k + 1]
        bend = (1 - t) * (size * first - chord) - t * (size * last - chord)
        return start + t * chord + t * (1 - t) * bend, (1 - t) * first + t * last

    def members(self, positions: Array) -> tuple[Array, Array, Rival]:
        """Solved members, whether each is sound, and its rival."""
        root = self.family.correct(*self.interpolate(positions))
        u = np.where(np.isfinite(root.error), root.unknowns, np.nan)
        _, sound, rival = check_phases(*self.family.phases(u))
        return u, sound, rival

    def spread(self, count: int, stop: float) -> Array:
        """Positions from 0 to `stop`, evenly spaced to the eye on linear and on logarithmic axes."""
        fine = np.linspace(0, stop, 12 * int(stop + 1) + 1)
        u = self.interpolate(fine)[0]
        x = fractions(self.family.phases(u)[1]).reshape(-1, len(fine))
        # Off the curve a liquid's pressure is far out, so conditions come from the nodes alone.
        levels = np.array(
            [np.interp(fine, np.arange(self.length + 1), v) for v in self.family.conditions(self.nodes)]
        )
        levels /= np.maximum(np.ptp(levels, axis=1, keepdims=True), 1e-300)
        seen = np.linalg.norm(np.diff(np.vstack([x / 2, levels])), axis=0)
        travelled = np.linalg.norm(np.diff(u), axis=0)
        along = np.concatenate([[0], np.cumsum(seen / seen.sum() + 0.5 * travelled / travelled.sum())])
        return np.interp(np.linspace(0, along[-1], count), along, fine)


def tangent_at(family: Family, u: Array) -> Array:
    """A unit tangent, of either sign."""
    h = 1e-5 * np.eye(len(u))
    values = family.residual((u[:, None] + np.hstack([h, -h]))[..., None])[..., 0]
    return np.linalg.svd(np.nan_to_num(values[:, : len(u)] - values[:, len(u) :]))[2][-1]


def follow(family: Family, u: Array, tangent: Array, ending: Callable[[Array, Array], str | None]) -> Curve:
    """Step from `u` until `ending(member, tangent)` names an end, or to a critical point."""
    nodes, tangents = [u], [tangent]
    step, turning = 0.5, np.zeros_like(u)
    end, critical = LOST, None
    for _ in range(400):
        gap = family.difference(u)
        width = float(np.linalg.norm(gap))
        closing = -gap @ family.difference(tangent) / width
        if closing > 0:
            if width < 0.04 and len(nodes) > 1 and (critical := critical_member(family, u)) is not None:
                end = CRITICAL
                break
            step = min(step, 0.65 * width / closing)
        if step < 1e-6 or width < 1e-3:
            break

        guess = u + step * tangent + step**2 / 2 * turning
        allowed = min(_STRAY, 0.15 * width)
        root = family.correct(guess[:, None], tangent[:, None], 5, allowed / 30, near_singular=width < 0.02)
        new = root.unknowns[:, 0]
        stray = np.abs(new - guess).max()
        if np.isfinite(root.error[0]):
            direction = np.linalg.solve(root.jacobian[0], np.eye(len(u))[-1])
            direction /= np.linalg.norm(direction)
        if not (
            np.isfinite(root.error[0])
            and stray < 3 * allowed
            and direction @ tangent > 0.85
            and family.difference(new) @ gap > 0.15 * width**2
        ):
            step, turning = step / 3, turning / 2
            continue
        turning = (direction - tangent) / step
        bent = np.linalg.norm(turning) * step
        step = min(step * min(2.5, (allowed / (stray + 1e-12)) ** (1 / 3), 0.35 / (bent + 1e-12)), 4.0)
        u, tangent = new, direction
        nodes.append(u)
        tangents.append(tangent)
        if reason := ending(u, tangent):
            end = reason
            break
    if len(nodes) > 1:
        root = family.correct(np.array(nodes).T, np.array(tangents).T)
        solved, directions = keep(np.isfinite(root.error), root.unknowns, np.array(tangents).T)
        return Curve(family, solved, directions, end, critical)
    return Curve(family, u[:, None], tangent[:, None], LOST)
