"""The stable state that meets a specification, along each feed's isobar or isotherm.

Flashes at T and P bracket it, and each offers its phases to Newton's method. Where a new phase appears
over a narrow range, or at one point as in a pure fluid, no flash lands inside. Newton's method then
starts from the phases of both ends of the bracket.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._points.coexistence import MIN_SEPARATION, Feed
from thermo_core.equilibrium._points.fluid import Fluid
from thermo_core.equilibrium._points.specified import (
    Mixture,
    Specification,
    conditions,
    flash_at,
    position,
    shared_out,
    solve_specified,
)

_STRIDE = 2.5  # the longest step in `position` while there is no bracket
_NARROW = 0.2  # a bracket inside which a further phase is worth trying
_MET = 1e-11  # an excess that needs no further work


class Ending(IntEnum):
    FOUND = 0
    BELOW_RANGE = 1
    ABOVE_RANGE = 2
    NOT_REACHED = 3
    ONE_PHASE = 4
    FAILED = 5


@dataclass
class End:
    """One end of each feed's bracket. Until a flash has found it, its position is infinite."""

    u: Array
    excess: Array
    state: Mixture

    @classmethod
    def open(cls, feed: Feed, side: int) -> "End":
        u, excess = np.full((2, len(feed.fixed)), side * np.inf)
        return cls(u, excess, Mixture.unsolved(*feed.z.shape))

    def move(self, where: Array, index: Array, u: Array, excess: Array, state: Mixture) -> None:
        self.u[index[where]], self.excess[index[where]] = u[where], excess[where]
        self.state.put(index[where], state.take(np.flatnonzero(where)))


class Search:
    """Call `visit` with any positions that are known to help, then `finish`. Answers gather in `found`."""

    def __init__(self, feed: Feed, wanted: Specification) -> None:
        self.feed, self.wanted = feed, wanted
        self.low, self.high = End.open(feed, -1), End.open(feed, 1)
        self.found = Mixture.unsolved(*feed.z.shape)

    def visit(self, index: Array, u: Array) -> tuple[Mixture, Array]:
        """Flash these feeds, and narrow their brackets."""
        state = flash_at(self.feed.take(index), u)
        excess = self.wanted.of_stable(state, index)
        self.low.move(excess < 0, index, u, excess, state)
        self.high.move(excess >= 0, index, u, excess, state)
        return state, excess

    def try_both_ends(self, index: Array) -> None:
        """Look for the answer among the phases of the two ends of these feeds' brackets."""
        self._try(index, self._with_further_phase(index))

    def finish(self, index: Array, u: Array, limits: Array) -> Array:
        """Go on from the positions `u`, inside `limits`. Fills `found`, and returns every feed's `Ending`."""
        ending = np.full(len(self.feed.fixed), Ending.FAILED.value)
        failures = np.zeros(len(ending), dtype=int)
        for attempt in range(70):
            if not index.size:
                break
            state, excess = self.visit(index, u)
            met = np.flatnonzero(np.abs(excess) < _MET)
            self.found.put(index[met], state.take(met))
            state.n_phases[met] = 0
            proposal = self._try(index, state)
            self.try_both_ends(index)

            failures[index] += np.isnan(excess)
            low, high = self.low.u[index], self.high.u[index]
            ending[index[high <= limits[0]]] = Ending.BELOW_RANGE
            ending[index[low >= limits[1]]] = Ending.ABOVE_RANGE
            ending[self.found.n_phases > 0] = Ending.FOUND
            go_on = (ending[index] == Ending.FAILED) & (high - low > 1e-13) & (failures[index] < 6)
            following = self._next(index, proposal, bisect=attempt % 2 == 1 and attempt > 2)
            u = np.where(np.isnan(excess), _retreat(u, low, high), following)
            index, u = index[go_on], u[go_on].clip(*limits)
        return ending

    def _try(self, index: Array, guess: Mixture) -> Array:
        """Keep the answers that Newton's method finds. Returns where it ended, answer or not."""
        solution = solve_specified(self.feed, index, self.wanted, guess)
        u = position(self.feed, solution.T, solution.P)
        inside = (u > self.low.u[index] - 1e-8) & (u < self.high.u[index] + 1e-8)
        if (sound := np.flatnonzero(inside & (solution.n_phases > 0))).size:
            sound = sound[np.abs(self.wanted.of_stable(solution.take(sound), index[sound])) < 1e-8]
            self.found.put(index[sound], solution.take(sound))
        return u

    def _lever(self, index: Array) -> tuple[Array, Array]:
        """The high end's weight if the excess were linear across the bracket, and that position."""
        weight = self.low.excess[index] / (self.low.excess[index] - self.high.excess[index])
        return weight, self.low.u[index] + weight * (self.high.u[index] - self.low.u[index])

    def _next(self, index: Array, proposal: Array, bisect: bool) -> Array:
        low, high = self.low.u[index], self.high.u[index]
        margin = 0.02 * (high - low)
        inside = np.where((proposal > low) & (proposal < high), proposal, self._lever(index)[1])
        bracketed = (low + high) / 2 if bisect else inside.clip(low + margin, high - margin)
        # Overshooting the proposal a little makes a bracket.
        upward = low + np.where(proposal > low, np.minimum(proposal - low + 0.05, _STRIDE), _STRIDE / 2)
        downward = high - np.where(proposal < high, np.minimum(high - proposal + 0.05, _STRIDE), _STRIDE / 2)
        return np.where(np.isinf(high), upward, np.where(np.isinf(low), downward, bracketed))

    def _with_further_phase(self, index: Array) -> Mixture:
        """The phases of the end that has more of them, and the other end's phase that is least like those."""
        n, count = len(self.feed.z), len(index)
        guess = Mixture.unsolved(n, count)
        most = np.maximum(self.low.state.n_phases[index], self.high.state.n_phases[index])
        widest = np.where(most == 1, np.inf, _NARROW)
        worthwhile = (self.high.u[index] - self.low.u[index] < widest) & (self.found.n_phases[index] == 0)
        for k in np.unique(most[worthwhile]).tolist():
            i = np.flatnonzero(worthwhile & (most == k))
            feed, (weight, u) = self.feed.take(index[i]), self._lever(index[i])
            joined = _joined(
                feed, self.low.state.take(index[i]), self.high.state.take(index[i]), weight, u, k
            )
            guess.put(i, joined)
        return guess


def _joined(feed: Feed, low: Mixture, high: Mixture, weight: Array, u: Array, k: int) -> Mixture:
    T, P = conditions(feed, u)
    fluid, states, from_low = Fluid.at(feed.model, T), np.arange(len(u)), low.n_phases == k
    kept, others = (np.where(from_low, a.rho, b.rho)[:, :k] for a, b in ((low, high), (high, low)))
    unlikeness = np.nan_to_num(fluid.separation(others[:, :, None], kept[:, None]).min(axis=1))
    added = others[:, unlikeness.argmax(axis=0), states]
    share = np.where(from_low, weight, 1 - weight)
    amounts = np.vstack([np.where(from_low, low.amounts, high.amounts)[:k] * (1 - share), share])
    rho = np.concatenate([kept, added[:, None]], axis=1)
    order = np.argsort(-fluid.packing(rho), axis=0)
    joined = Mixture.of(T, P, rho[:, order, states], amounts[order, states])
    if k == 1:
        joined = shared_out(feed, joined)
    joined.n_phases[~(unlikeness.max(axis=0) > MIN_SEPARATION)] = 0
    return joined


def _retreat(u: Array, low: Array, high: Array) -> Array:
    """From a position where the flash failed, go part of the way to an end where it did not."""
    end = np.where(np.isfinite(low), low, np.where(np.isfinite(high), high, u + 1))
    return u + 0.4 * (end - u)
