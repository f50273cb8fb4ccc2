"""The stable bubble or dew point of each feed, or the reason why there is none."""

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._points.coexistence import Candidate, Feed, Outcome, Points, solve_incipient
from thermo_core.equilibrium._points.fluid import Fluid
from thermo_core.equilibrium._points.guesses import first_guess, raoult
from thermo_core.equilibrium._points.pure_scales import is_liquid
from thermo_core.equilibrium._points.scan import find_crossings
from thermo_core.equilibrium._points.split_liquid import boil_split_liquid


def find_boundary(feed: Feed, bubble: bool, retrograde: bool = False, metastable: bool = False) -> Points:
    """Try Newton's method from a guess; what it does not settle, a scan of the whole path does."""
    n, count = feed.z.shape
    points = Points.unsolved(n, count) if retrograde else _from_guess(feed, bubble, metastable)
    rest = np.flatnonzero(points.outcome == Outcome.FAILED)
    if rest.size:
        points.put(rest, _from_scan(feed.take(rest), bubble, retrograde))
    return points


def _is_wanted(candidate: Candidate, bubble: bool, retrograde: bool) -> Array:
    vapor = candidate.points.incipient if bubble else candidate.points.parent
    right_kind = (candidate.is_bubble == bubble) & (candidate.splits_if_denser == (bubble == retrograde))
    return candidate.sound & right_kind & ~is_liquid(candidate.fluid, vapor)


def _from_guess(feed: Feed, bubble: bool, metastable: bool) -> Points:
    candidate = solve_incipient(feed, *first_guess(feed, bubble))
    points, wanted = candidate.points.take(np.arange(len(feed.fixed))), _is_wanted(candidate, bubble, False)
    points.outcome[~wanted] = Outcome.FAILED
    beaten = np.flatnonzero(wanted & candidate.rival.wins)
    if not beaten.size:
        return points
    rest, found = feed.take(beaten), points.take(beaten)
    if metastable:
        points.outcome[beaten] = Outcome.METASTABLE
    elif bubble:
        split = boil_split_liquid(rest, found.T, found.P)
        split.outcome[split.outcome != Outcome.LIQUID_SPLITS] = Outcome.FAILED
        points.put(beaten, split)
    else:
        again = solve_incipient(
            rest, candidate.fluid.take(beaten), found.parent, candidate.rival.rho[:, beaten]
        )
        again.points.outcome[~_is_wanted(again, bubble, False)] = Outcome.FAILED
        points.put(beaten, again.points)
    return points


def _from_scan(feed: Feed, bubble: bool, retrograde: bool) -> Points:
    n, count = feed.z.shape
    points = Points.unsolved(n, count)
    inside, splits_if_denser, may_split, unsure = find_crossings(feed)
    points.outcome[:] = np.where(may_split, Outcome.NEVER_ONE_PHASE, Outcome.ONE_PHASE)
    if inside.state.size:
        crossed = feed.take(inside.state)
        fluid = Fluid.at(feed.model, inside.T)
        parent = fluid.filled(crossed.z, inside.s)
        candidate = solve_incipient(crossed, fluid, parent, inside.rival, careful=True)
        solved = (candidate.points.outcome == Outcome.OK) & (candidate.splits_if_denser == splits_if_denser)
        # A boundary that could not be solved matters unless it is plainly of another kind.
        near_critical = ~(fluid.separation(parent, inside.rival) > 0.02)
        lighter = fluid.packing(inside.rival) < fluid.packing(parent)
        two_liquids = is_liquid(fluid, parent) & is_liquid(fluid, inside.rival)
        matters = (
            (splits_if_denser == (bubble == retrograde))
            & (near_critical | (lighter == bubble))
            & ~two_liquids
        )

        # A feed that leaves the two-phase region as a vapour has passed its critical composition.
        leaves = ~splits_if_denser & ~two_liquids
        points.outcome[inside.state[leaves | ~may_split[inside.state]]] = Outcome.OTHER_SIDE
        may_split[inside.state[two_liquids | ~splits_if_denser & ~lighter]] = True
        unsure[inside.state[matters & ~solved]] = True
        points.outcome[unsure] = Outcome.FAILED
        points.outcome[inside.state[matters & ~solved & near_critical]] = Outcome.NEAR_CRITICAL
        wanted = np.flatnonzero(solved & _is_wanted(candidate, bubble, retrograde))
        states, least_dense = np.unique(inside.state[wanted], return_index=True)
        points.put(states, candidate.points.take(wanted[least_dense]))
    else:
        points.outcome[unsure] = Outcome.FAILED

    rest = np.flatnonzero(may_split & (points.outcome != Outcome.OK))
    if bubble and not retrograde and rest.size:
        T, P, _ = raoult(feed.take(rest), bubble)
        split = boil_split_liquid(feed.take(rest), T, P)
        found = np.flatnonzero(split.outcome != Outcome.NEVER_ONE_PHASE)
        points.put(rest[found], split.take(found))
    return points
