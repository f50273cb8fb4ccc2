"""The tangent-plane test: would any other phase lower the Gibbs energy?

Each trial phase descends in composition and density together, so no density equation is solved inside.
"""

from typing import NamedTuple

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._points.density import dilute_start
from thermo_core.equilibrium._points.fluid import Fluid, fractions, logit, step_limit, weighted_sum
from thermo_core.equilibrium._points.pure_scales import evaporated_packing, pure_scales
from thermo_core.equilibrium._points.substitution import (
    CLEAR_WIN,
    FEWEST_COMPONENTS,
    HIGHEST_COMPRESSION,
    advance_trials,
)
from thermo_core.newton import eliminate, keep, solve_downhill

TOLERANCE = 1e-11  # in Gibbs energy per mole over RT
_FREE_GROWTH = 4.0  # by which one step may raise any component's ln(density)
_BLOCK = 4096  # states times components; larger blocks fall out of the processor's cache


class Rival(NamedTuple):
    """The best phase found other than the known ones."""

    distance: Array  # from the tangent plane; inf if there is no other phase, NaN if the search failed
    rho: Array

    @property
    def wins(self) -> Array:
        return self.distance < -TOLERANCE

    @property
    def loses(self) -> Array:
        return self.distance >= -TOLERANCE


def find_rival(fluid: Fluid, known: Array, ln_f: Array, p: Array) -> Rival:
    """Test the coexisting phases `known` (n, phases, states), whose potentials are `ln_f` and `p`."""
    n, _, count = known.shape
    if count == 0:
        return Rival(p, ln_f)
    if count * n > _BLOCK:
        blocks = np.array_split(np.arange(count), -(-count * n // _BLOCK))
        parts = [find_rival(fluid.take(i), known[..., i], ln_f[:, i], p[i]) for i in blocks]
        return Rival(*(np.concatenate(part, axis=-1) for part in zip(*parts, strict=True)))
    minima = _trial_phases(fluid, known, ln_f, p).reshape(n, -1)
    distance = np.full(minima.shape[1], np.inf)
    # A dilute gas has one minimum, so where a known phase is one there is no other to find.
    needed = np.ones(len(distance), dtype=bool)
    needed[:count] = fluid.packing(known).min(axis=0) > 0.2 * pure_scales(fluid.model).packing.min()
    if n >= FEWEST_COMPONENTS:
        suitable = p * fluid.packing(fractions(known)).max(axis=0) < HIGHEST_COMPRESSION
        owner, kind = (needed.reshape(-1, count) & suitable).T.nonzero()
        trials = kind * count + owner
        needed[trials], minima[:, trials] = advance_trials(
            fluid.take(owner),
            minima.take(trials, axis=-1),
            ln_f.take(owner, axis=-1),
            p[owner],
            owner,
            kind > 0,
        )
    trials = needed.nonzero()[0]
    owner = trials % count
    distance[trials], minima[:, trials] = _descend(
        fluid.take(owner),
        minima.take(trials, axis=-1),
        np.log(known).take(owner, axis=-1),
        ln_f.take(owner, axis=-1),
        p[owner],
        owner,
        trials >= count,
    )
    # One winner settles the matter; otherwise every trial must have ended.
    ranking = np.where(np.isnan(distance), -TOLERANCE, distance).reshape(-1, count)
    best = ranking.argmin(axis=0) * count + np.arange(count)
    return _look_between(fluid, known, ln_f, p, Rival(distance[best], minima.take(best, axis=-1)))


def _look_between(fluid: Fluid, known: Array, ln_f: Array, p: Array, rival: Rival) -> Rival:
    """Try halfway between each two dense minima, which would catch the trials on their way to a third."""
    minima = np.concatenate([known, rival.rho[:, None]], axis=1)
    is_dense = (fluid.packing(minima) > evaporated_packing(fluid.model)) & rival.loses
    is_dense[-1] &= rival.distance < np.inf
    if np.add.reduce(is_dense).max() < 2:
        return rival
    first, second = np.triu_indices(len(is_dense), 1)
    pair, owner = (is_dense[first] & is_dense[second]).nonzero()
    # Averaged densities would lean to the denser end, and miss a liquid that is close to a dense vapour.
    fluid, ends = fluid.take(owner), minima[:, [first[pair], second[pair]], owner]
    halfway = fluid.filled(fractions(ends).mean(axis=1), logit(fluid.packing(ends)).mean(axis=0))
    distance, found = _descend(
        fluid,
        halfway,
        np.log(known[..., owner]),
        ln_f[:, owner],
        p[owner],
        owner,
        np.ones(len(owner), dtype=bool),
    )
    # Sorted so that each state's lowest is written last.
    lower = np.flatnonzero(distance < rival.distance[owner])
    lower = lower[np.argsort(-distance[lower])]
    rival.distance[owner[lower]], rival.rho[:, owner[lower]] = distance[lower], found[:, lower]
    return rival


def local_stiffness(fluid: Fluid, rho: Array) -> tuple[Array, Array, Array]:
    """`ln_f`, `p` and the curvature's determinant: 1 for an ideal gas, negative inside the spinodal."""
    ln_f, p, curvature = fluid.curvature(rho, order=2)
    pivots = eliminate(curvature, ln_f)[1]
    return ln_f, p, np.abs(pivots.prod(axis=0)) * np.sign(pivots.min(axis=0))


def limited_step(fluid: Fluid, rho: Array, step: Array) -> tuple[Array, Array, Array]:
    """For a step in ln rho: the packing logit, its change, and by what factor the step is too long."""
    eta = fluid.packing(rho)
    s = logit(eta)
    change = fluid.packing(rho * step) / (eta * (1 - eta))
    x = fractions(rho)
    spread = np.sqrt(weighted_sum(x, (step - weighted_sum(x, step)) ** 2))
    return s, change, np.maximum(np.maximum(np.abs(change) / step_limit(s), spread), 1)


def _trial_phases(fluid: Fluid, known: Array, ln_f: Array, p: Array) -> Array:
    """An ideal gas, and a nearly pure liquid of each component."""
    n = len(known)
    gas = fractions(np.exp(ln_f - ln_f.max(axis=0)))
    nearly_pure = np.eye(n)[..., None] + 1e-4 * fractions(known).sum(axis=1, keepdims=True) / known.shape[1]
    liquids = fluid.filled(nearly_pure, pure_scales(fluid.model).liquid_packing(fluid.T))
    return np.concatenate([fluid.filled(gas, dilute_start(fluid, gas, p))[:, None], liquids], axis=1)


def _descend(
    fluid: Fluid, rho: Array, ln_known: Array, ln_f: Array, p: Array, owner: Array, from_liquid: Array
) -> tuple[Array, Array]:
    """Take each trial to its local minimum by Newton's method with a line search."""
    count = len(p)
    distances, minima = np.full(count, np.nan), rho.copy()
    if not count:
        return distances, minima
    index = np.arange(count)
    lowest = np.full(count, np.inf)
    base, move = rho, np.zeros_like(rho)
    base_s = move_s = np.zeros(count)
    evaporated = logit(evaporated_packing(fluid.model))
    settled = np.zeros(owner.max() + 1, dtype=bool)
    for iteration in range(100):
        trial_ln_f, trial_p, curvature = fluid.curvature(rho, 1 if iteration < 12 else 2)
        excess = trial_ln_f - ln_f
        total = np.add.reduce(rho)
        distance = (weighted_sum(rho, excess) + (p - trial_p)) / total
        downhill = distance - excess
        step, convex = solve_downhill(curvature, downhill)
        s, change, too_long = limited_step(fluid, rho, step)
        # A trace that took the phase over in one step could leap across a minimum.
        ln_rho = np.log(rho)
        room = np.maximum(np.log(total) - ln_rho, _FREE_GROWTH)
        too_long = np.maximum(too_long, (step / room).max(axis=0))

        size = np.abs(step).max(axis=0)
        near = convex & (size < 0.3)
        gain = weighted_sum(rho * step, downhill) / total
        miss = np.abs((ln_rho + step)[:, None] - ln_known).max(axis=0).min(axis=0)
        is_known = near & (miss < 0.1 * size) | (miss + size < 3e-5)
        # The gas trial covers whatever a liquid that has evaporated could still find.
        is_known |= from_liquid & (s < evaporated) & (change < 0)
        done = is_known | near & (gain < 1e-2 * np.abs(distance) + 1e-16)

        better = distance <= lowest + 1e-12
        done &= better
        if better.all():
            lowest, base, base_s, move, move_s = distance, rho, s, step / too_long, change / too_long
        else:
            lowest = np.where(better, distance, lowest)
            base, base_s = np.where(better, rho, base), np.where(better, s, base_s)
            move = np.where(better, step / too_long, move / 3)
            move_s = np.where(better, change / too_long, move_s / 3)
        if done.any():
            # A clear winner makes its state's other trials needless.
            settled[owner[done & ~is_known & (distance < CLEAR_WIN)]] = True
            is_known |= settled[owner] & ~done
            done |= is_known & settled[owner]
            finished = index[done]
            distances[finished] = np.where(is_known, np.inf, distance)[done]
            minima[:, finished] = rho[:, done]
            if done.all():
                return distances, minima
            fluid = fluid.take(np.flatnonzero(~done))
            index, lowest, base, base_s, move, move_s, ln_known, ln_f, p, owner, from_liquid = keep(
                ~done, index, lowest, base, base_s, move, move_s, ln_known, ln_f, p, owner, from_liquid
            )
        rho = fluid.filled(base * np.exp(move - move.max(axis=0)), base_s + move_s)
    # An unfinished trial below the plane is still proof; one on it is creeping towards a critical phase.
    distances[index] = np.where(lowest < TOLERANCE, lowest, np.nan)
    minima[:, index] = base
    return distances, minima
