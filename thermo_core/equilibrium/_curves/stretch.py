"""How far a traced curve is stable, and the three-phase state at which it stops being so."""

from typing import NamedTuple

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._curves.continuation import (
    CRITICAL,
    LOST,
    NEAR_CRITICAL,
    Curve,
    member_near,
    tangent_at,
)
from thermo_core.equilibrium._curves.critical import critical_rival
from thermo_core.equilibrium._curves.family import Family
from thermo_core.equilibrium._points.coexistence import check_phases
from thermo_core.equilibrium._points.fluid import step_limit
from thermo_core.equilibrium._points.stability import Rival, local_stiffness
from thermo_core.newton import newton

THREE_PHASE = "three-phase line"
INSPECTED = 60  # the fewest members of a curve that are tested, however few are asked for
_BLOCK = 1000  # members solved together, which bounds the memory


class Samples(NamedTuple):
    """Members of a curve, in order, with the two margins by which they are stable."""

    positions: Array
    members: Array
    distance: Array  # of the best rival from the tangent plane; NaN if the member is unsolved
    rival: Array
    stiffness: Array  # of each phase

    def take(self, index: Array | slice) -> "Samples":
        return Samples(*(field[..., index] for field in self))

    @property
    def unstable(self) -> Array:
        return Rival(self.distance, self.rival).wins | (self.stiffness.min(axis=0) < -1e-6)

    @property
    def stable(self) -> Array:
        return ~self.unstable & ~np.isnan(self.distance)


class Stretch(NamedTuple):
    """The stable part of a curve, from its start. Both lists of members include the end."""

    members: Array  # as many as were asked for
    path: Array  # enough to follow it closely, however few that is
    positions: Array  # of the path
    end: str
    triple: Array | None  # the three phases, if it ends where a third appears


def stable_stretch(
    curve: Curve, last: Array | None, points: int, inspected: int = INSPECTED, from_triple: bool = False
) -> Stretch:
    """The curve up to its first third phase, or else up to `last`, a member in or beyond its last step.

    A curve that ends in any other way raises `ConvergenceError`: it is lost, and shows nothing physical.
    """
    family, end, triple = curve.family, curve.end, None
    stop = float(curve.length)
    if last is not None and end != CRITICAL:
        stop = curve.position(last, max(stop - 1, 0), stop)
    for _ in range(5):
        shown = curve.spread(points, stop)
        samples = inspect(curve, shown, inspected)
        # At a three-phase state the rival lies on the plane, to within rounding.
        at_triple = (samples.positions == 0) & from_triple | (samples.positions == stop) & (
            end == THREE_PHASE
        )
        unstable = samples.unstable & ~at_triple
        if not unstable.any():
            break
        first = max(int(unstable.argmax()), 1)
        before = np.flatnonzero(samples.stable[:first]).max(initial=0)
        stop, triple = _third_phase(curve, samples.positions[before], samples.positions[first])
        end, last = THREE_PHASE, family.select(triple, (0, 1))

    good = samples.stable | at_triple & np.isfinite(samples.members[0])
    excused = family.separation(curve.interpolate(samples.positions)[0]) < NEAR_CRITICAL
    if last is None or end == LOST or unstable.any() or not (good | excused).all():
        reached = samples.positions[np.flatnonzero(np.cumprod(good | excused))].max(initial=0)
        raise family.lost(curve.interpolate(np.array([reached]))[0][:, 0], "the curve is lost")
    if end == CRITICAL and not critical_rival(family, last[:, None]).loses[0]:
        raise family.lost(curve.nodes[:, -1], "a third phase appears within rounding of a critical point")
    if end != CRITICAL:
        good[-1] = False  # `last` stands for it
    solved = samples.take(np.flatnonzero(good))
    members = np.column_stack([solved.members[:, np.isin(solved.positions, shown)], last])
    path = solved.take(slice(None, None, 1 + len(solved.positions) // _BLOCK))
    return Stretch(
        members, np.column_stack([path.members, last]), np.append(path.positions, stop), end, triple
    )


def inspect(curve: Curve, shown: Array, least: int) -> Samples:
    """Test the members at `shown`, at least `least` in all, and more where a narrow window could hide."""
    stop = shown[-1]
    nodes = np.arange(np.ceil(stop - 1e-3))  # they crowd where the curve bends
    extra = curve.spread(least, stop) if len(shown) < least else shown
    samples = _sample(curve, np.unique(np.concatenate([shown, nodes, extra])))
    for _ in range(4):
        clear = samples.take(np.flatnonzero(~np.isnan(samples.distance)))
        clear = clear.take(slice(1 + int(np.append(clear.unstable[1:], True).argmax()) + 1))
        margins = np.vstack([np.minimum(clear.distance, 0.2), clear.stiffness])
        lowest = np.flatnonzero(_may_reach_zero(margins).any(axis=0)) + 1
        if not lowest.size:
            break
        between = np.linspace(clear.positions[lowest - 1], clear.positions[lowest + 1], 10)[1:-1]
        finer = _sample(curve, np.setdiff1d(between, samples.positions))
        samples = _joined([samples, finer])
    return samples


def solve_triple(family: Family, guess: Array) -> Array | None:
    """Three stable phases in equilibrium, from a guess at their vector."""
    for careful in (False, True):
        root = newton(lambda u, _: family.residual(u), guess[:, None], step_limit, near_singular=careful)
        if np.isfinite(root.error[0]):
            _, sound, fourth = check_phases(*family.phases(root.unknowns))
            if sound[0]:
                return root.unknowns[:, 0] if fourth.loses[0] else None
    return None


def leave_triple(family: Family, triple: Array, pair: tuple[int, int]) -> tuple[Array, Array]:
    """Two of the phases as a member, and the tangent along which the third rises above their plane."""
    member = family.select(triple, pair)
    tangent = tangent_at(family, member)
    fluid, rho = family.phases(member[:, None] + 1e-5 * np.outer(tangent, [1, -1]))
    third = family.phases(np.column_stack([triple, triple]))[1][:, 3 - sum(pair)]
    thinner = rho[:, rho[..., 0].sum(axis=0).argmin()]
    ln_f, p = fluid.potentials(np.stack([thinner, third], axis=1))
    height = (third * (ln_f[:, 1] - ln_f[:, 0])).sum(axis=0) + p[0] - p[1]
    return member, tangent * np.sign(height[0] - height[1])


def _sample(curve: Curve, positions: Array) -> Samples:
    if len(positions) > _BLOCK:
        return _joined([_sample(curve, positions[k : k + _BLOCK]) for k in range(0, len(positions), _BLOCK)])
    members, _, rival = curve.members(positions)
    stiffness = local_stiffness(*curve.family.phases(members))[2]
    return Samples(positions, members, rival.distance, rival.rho, stiffness)


def _joined(parts: list[Samples]) -> Samples:
    samples = Samples(*(np.concatenate(fields, axis=-1) for fields in zip(*parts, strict=True)))
    return samples.take(samples.positions.argsort())


def _may_reach_zero(margins: Array) -> Array:
    """Which inner samples are local minima that stand less high than their neighbours do above them."""
    before, here, after = margins[:, :-2], margins[:, 1:-1], margins[:, 2:]
    return (here > 0) & (here < np.minimum(before, after)) & (2 * here < np.maximum(before, after))


def _third_phase(curve: Curve, low: float, high: float) -> tuple[float, Array]:
    """The three-phase state between a stable position and an unstable one, and its position."""
    family = curve.family
    for _ in range(7):
        samples = _sample(curve, np.linspace(low, high, 13))
        first = 1 + int(np.append(samples.unstable[1:-1], True).argmax())
        before = np.flatnonzero(samples.stable[:first]).max(initial=0)
        low, high = samples.positions[[before, first]]
        beyond = samples.take(slice(first, first + 1))
        if not Rival(beyond.distance, beyond.rival).wins[0]:
            continue
        fluid, rho = family.phases(beyond.members)
        guess = family.vector(fluid.T, np.concatenate([rho, beyond.rival[:, None]], axis=1))
        if (triple := solve_triple(family, guess[:, 0])) is None:
            continue
        # The test can overlook a rival that lies between the two phases, so the state may lie before `low`.
        pair = family.select(triple, (0, 1))
        position = curve.position(pair, max(low - 3, 0), high)
        miss = member_near(family, *curve.interpolate(np.array([position])))[:, 0] - pair
        if np.linalg.norm(miss) < 0.01 * np.minimum(np.linalg.norm(family.difference(pair)), 1):
            return position, triple
    raise family.lost(
        curve.interpolate(np.array([low]))[0][:, 0], "a third phase appears but cannot be solved for"
    )
