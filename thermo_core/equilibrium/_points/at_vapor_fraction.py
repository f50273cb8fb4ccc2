"""The stable state of each feed that has a given share of its moles in the vapour, at a T or a P."""

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._points.boundary import find_boundary
from thermo_core.equilibrium._points.coexistence import Feed, Outcome, Points
from thermo_core.equilibrium._points.fluid import Fluid
from thermo_core.equilibrium._points.near_critical import supercritical
from thermo_core.equilibrium._points.scan import path_of
from thermo_core.equilibrium._points.search import Ending, Search
from thermo_core.equilibrium._points.specified import (
    Mixture,
    Specification,
    flash_at,
    position,
    solve_specified,
)

_OUTSIDE = 1e-6  # a step in `position` that takes a saturated feed just out of the two-phase region
_SAMPLES, _ZOOMS = 17, 8
_NEVER_SPLITS = [Outcome.ONE_PHASE, Outcome.SUPERCRITICAL]


def solve_at_vapor_fraction(feed: Feed, target: Array) -> tuple[Mixture, Array]:
    """The states, and each search's `Ending`. Of several states, it is the one nearest the dew point."""
    bubble_points = _boundary(feed, target < 1, bubble=True)
    dew_points = _boundary(feed, target > 0, bubble=False)
    start, stop = _position(feed, bubble_points), _position(feed, dew_points)
    pure = feed.z.max(axis=0) == 1  # and so boils at one point, whatever the fraction
    inner = (target > 0) & (target < 1) & ~pure
    one_phase = np.isin(bubble_points.outcome, _NEVER_SPLITS) | np.isin(dew_points.outcome, _NEVER_SPLITS)
    unsure = (target < 1) & (bubble_points.outcome >= Outcome.NEAR_CRITICAL)
    unsure |= (target > 0) & (dew_points.outcome >= Outcome.NEAR_CRITICAL)

    # The positions at which the vapour fraction is under the target and over it.
    under, over = start - _OUTSIDE, stop + _OUTSIDE
    if (i := np.flatnonzero(inner & ~(under < over) & ~one_phase)).size:
        rising = _specification(feed, target, start, stop, np.ones(len(target)))
        under[i], over[i], flash_failed = _scan(feed, i, rising, start[i], stop[i])
        unsure[i] |= flash_failed
    search = Search(feed, _specification(feed, target, start, stop, np.where(over < under, -1.0, 1.0)))
    bracketed = inner & np.isfinite(under + over)
    if (i := np.flatnonzero(bracketed)).size:
        search.visit(i, under[i])
        search.visit(i, over[i])
        search.try_both_ends(i)
        left = i[search.found.n_phases[i] == 0]
        search.finish(left, (under + target * (over - under))[left], np.array([-np.inf, np.inf]))

    at_bubble, at_dew = np.isfinite(start) & ((target == 0) | pure), np.isfinite(stop) & (target == 1)
    for points, bubble, where in ((bubble_points, True, at_bubble), (dew_points, False, at_dew)):
        if (i := np.flatnonzero(where)).size:
            search.found.put(i, _saturated(feed, i, points.take(i), bubble, target[i], search.wanted))
    reasons = {
        Ending.FOUND: search.found.n_phases > 0,
        Ending.FAILED: bracketed | at_bubble | at_dew | unsure,
        Ending.ONE_PHASE: one_phase,
    }
    return search.found, np.select(list(reasons.values()), list(reasons), default=Ending.NOT_REACHED)


def _boundary(feed: Feed, needed: Array, bubble: bool) -> Points:
    points = Points.unsolved(*feed.z.shape)
    points.outcome[supercritical(feed).any(axis=0)] = Outcome.SUPERCRITICAL
    if (i := np.flatnonzero(needed & (points.outcome == Outcome.FAILED))).size:
        points.put(i, find_boundary(feed.take(i), bubble))
    return points


def _position(feed: Feed, points: Points) -> Array:
    return np.where(points.outcome <= Outcome.LIQUID_SPLITS, position(feed, points.T, points.P), np.nan)


def _specification(feed: Feed, target: Array, start: Array, stop: Array, direction: Array) -> Specification:
    """`direction` is -1 where the vapour fraction falls on heating or on expansion."""
    # Beyond a critical point one phase's name is a convention, so it counts as the boundary's feed does.
    divide = np.where(np.isnan(start), -np.inf, np.where(np.isnan(stop), np.inf, (start + stop) / 2))

    def of_stable(state: Mixture, index: Array) -> Array:
        has_vapor = state.split.has_vapor(Fluid.at(feed.model, state.T))
        several = np.where(has_vapor, state.amounts[state.n_phases - 1, np.arange(len(index))], 0)
        alone = position(feed, state.T, state.P) > divide[index]
        share = np.select([state.n_phases > 1, state.n_phases == 1], [several, alone], np.nan)
        return (share - target[index]) * direction[index]

    def excess(fluid: Fluid, rho: Array, amounts: Array, index: Array) -> Array:
        return (amounts[-1] - target[index]) * direction[index]

    return Specification(excess, of_stable)


def _saturated(
    feed: Feed, index: Array, points: Points, bubble: bool, target: Array, wanted: Specification
) -> Mixture:
    phases = [points.parent, points.incipient] if bubble else [points.incipient, points.parent]
    state = Mixture.of(points.T, points.P, np.stack(phases, axis=1), np.array([1 - target, target]))
    if (i := np.flatnonzero(points.outcome == Outcome.LIQUID_SPLITS)).size:
        # A bubble point lists two liquids at most, so a flash just before it gives them all.
        split = feed.take(index[i])
        guess = flash_at(split, position(split, points.T[i], points.P[i]) - _OUTSIDE)
        vapor = guess.n_phases, np.arange(len(i))
        guess.rho[:, *vapor], guess.amounts[vapor] = points.incipient[:, i], 0
        guess.n_phases += guess.n_phases > 0
        state.put(i, solve_specified(feed, index[i], wanted, guess))
    return state


def _scan(
    feed: Feed, index: Array, wanted: Specification, start: Array, stop: Array
) -> tuple[Array, Array, Array]:
    """Brackets for feeds that lack a bubble or a dew point, or NaN; and where a flash failed on the way.

    The vapour fraction may turn back, or jump where a vapour comes to be called a liquid. So the scan leaves
    from the boundary that there is, and closes in on the nearest approach until two neighbouring samples,
    both with vapour and liquid, lie on either side.
    """
    path = path_of(feed.take(index))
    dense, dilute = position(feed, *path.dense), position(feed, *path.dilute)
    from_bubble = np.isfinite(start) & np.isnan(stop)
    boundary = np.where(from_bubble, start - _OUTSIDE, stop + _OUTSIDE)
    near, far = np.where(np.isnan(boundary), dilute, boundary), np.where(from_bubble, dilute, dense)
    under, over = np.full((2, len(index)), np.nan)
    unsure, left = np.zeros(len(index), dtype=bool), np.arange(len(index))
    for _ in range(_ZOOMS):
        u, owner = np.linspace(near, far, _SAMPLES, axis=1), np.repeat(index[left], _SAMPLES)
        state = flash_at(feed.take(owner), u.ravel())
        excess = wanted.of_stable(state, owner).reshape(u.shape)
        unsure[left] |= np.isnan(excess).any(axis=1)
        boils = (state.n_phases > 1) & state.split.has_vapor(Fluid.at(feed.model, state.T))
        excess[~boils.reshape(u.shape) & (u != boundary[left, None])] = np.nan

        crossings = excess[:, :-1] * excess[:, 1:] <= 0
        rows, first, crossed = np.arange(len(left)), crossings.argmax(axis=1), crossings.any(axis=1)
        falls = excess[rows, first] > excess[rows, first + 1]
        under[left[crossed]] = u[rows, first + falls][crossed]
        over[left[crossed]] = u[rows, first + ~falls][crossed]
        go_on = ~crossed & np.isfinite(excess).any(axis=1)
        nearest = np.nan_to_num(np.abs(excess), nan=np.inf).argmin(axis=1)
        near, far = (u[rows, np.clip(nearest + side, 0, _SAMPLES - 1)][go_on] for side in (-1, 1))
        if not (left := left[go_on]).size:
            break
    return under, over, unsure
