"""Judges equilibria by brute force, from a model's Helmholtz function and none of the solvers."""

import numpy as np

import thermo_core as tc
from thermo_core.constants import Array

GOLDEN = (5**0.5 - 1) / 2
BELOW_PLANE = 1e-7  # in G/nRT: a phase this far under the tangent plane makes an answer wrong
# Packing logits, closest together where a near-critical fluid has its liquid and its vapour.
DENSER = np.r_[np.linspace(-2.2, -0.1, 15), 0.2, 0.6, 1.2, 1.9, 2.8, 4.0, 8.0, 14.0]


def potentials(model: tc.Model, T: float, rho: Array) -> tuple[Array, Array]:
    """ln(fugacity/RT) and P/RT of phases given as rows of partial densities, by the complex step."""
    energy, mu = tc.Model.gradient(model, np.array([[T]]), np.maximum(rho.T, 1e-200))
    with np.errstate(divide="ignore"):
        return np.log(rho) + mu.T, (rho * (1 + mu.T)).sum(axis=1) - energy


def gibbs_energy(model: tc.Model, T: float, P: float, x: Array, sections: int = 20) -> Array:
    """G/nRT of each row of `x` as one phase: the least over density, by a grid and golden sections."""
    return stable_root(model, T, P, x, sections)[0]


def stable_root(model: tc.Model, T: float, P: float, x: Array, sections: int) -> tuple[Array, Array]:
    """`gibbs_energy`, and roughly the density that gives it."""
    p, temperature = P / (tc.R * T), np.array(T)
    x = x[:, None]
    volume = (x / model.max_density(temperature)).sum(axis=-1)

    def energy(s: Array) -> Array:
        rho = 1 / (volume * (1 + np.exp(-s)))
        return model.helmholtz(temperature, rho, x) + np.log(rho) + p / rho - 1

    dilute = np.linspace(np.log(np.minimum(p * volume[:, 0], 0.05)) - 0.5, -2.4, 4, axis=1)
    grid = np.hstack([dilute, np.tile(DENSER, (len(x), 1))])
    values = np.pad(energy(grid), [(0, 0), (1, 1)], constant_values=np.inf)
    is_dip = (values[:, 1:-1] <= values[:, :-2]) & (values[:, 1:-1] <= values[:, 2:])
    best = np.where(is_dip, values[:, 1:-1], np.inf).argsort(axis=1)[:, :2]
    last = grid.shape[1] - 1
    low, high = (np.take_along_axis(grid, np.clip(best + side, 0, last), axis=1) for side in (-1, 1))
    inner = low + GOLDEN * (high - low)
    at_inner = energy(inner)
    for _ in range(sections):
        other = low + high - inner
        at_other = energy(other)
        wins = at_other < at_inner
        low, high = np.where(wins, low, other), np.where(wins, inner, high)
        low, high = np.where(wins, low, high), np.where(wins, high, low)
        inner, at_inner = np.where(wins, other, inner), np.minimum(at_other, at_inner)
    mixing = (x[:, 0] * np.log(np.maximum(x[:, 0], 1e-300))).sum(axis=-1)
    s = inner[np.arange(len(x)), at_inner.argmin(axis=1)]
    return at_inner.min(axis=1) + mixing, 1 / (volume[:, 0] * (1 + np.exp(-s)))


def binary_grid(count: int) -> Array:
    x1 = 1 / (1 + np.exp(-np.sinh(np.linspace(-3.1, 3.1, count))))
    return np.column_stack([x1, 1 - x1])


def hull_gaps(model: tc.Model, T: float, P: float, count: int = 4001) -> list[tuple[float, float]]:
    """The ranges of x1 that the lower convex hull of a binary's Gibbs energy bridges."""
    from scipy.spatial import ConvexHull

    # A liquid that dissolves less than the grid's least fraction would otherwise be put too high.
    x = np.vstack([[0, 1], binary_grid(count), [1, 0]])
    gibbs = gibbs_energy(model, T, P, x)
    hull = ConvexHull(np.column_stack([x[:, 0], gibbs]))
    gaps = []
    for a, b in np.sort(hull.simplices[hull.equations[:, 1] < 0], axis=1):
        chord = np.interp(x[a:b, 0], x[[a, b], 0], gibbs[[a, b]])
        if (gibbs[a:b] - chord).max() > BELOW_PLANE:
            gaps.append((x[a, 0], x[b, 0]))
    return sorted(gaps)


def fault(model: tc.Model, T: float, P: float, x: Array, rho: Array, seed: int = 0) -> str | None:
    """What is wrong with these phases (rows of `x`, densities `rho`) as a stable equilibrium, if anything.

    A tangent plane with no phase under it is the convex hull of the Gibbs energy.
    """
    present = x.max(axis=0) > 0
    ln_f, p = potentials(model, T, x * rho[:, None])
    ln_f = ln_f[:, present]
    if not np.ptp(ln_f, axis=0).max() < 1e-7:
        return "unequal fugacities"
    if not (np.abs(p - P / (tc.R * T)) < 1e-7 * rho).all():
        return "unequal pressures"
    for k in range(1, len(x)):
        if (np.abs(x[:k] - x[k]).max(axis=1) + np.abs(np.log(rho[:k] / rho[k])) < 1e-5).any():
            return "two phases are the same"
    trials = np.zeros((len(samples := _trials(x[:, present], seed)), len(present)))
    trials[:, present] = samples
    lowest = np.argsort(gibbs_energy(model, T, P, trials, sections=5) - samples @ ln_f[0])[:40]
    trials = trials[lowest]
    height = gibbs_energy(model, T, P, trials) - samples[lowest] @ ln_f[0]
    if height.min() < -BELOW_PLANE:
        return (
            f"unstable: {trials[height.argmin()].round(5)} lies {-height.min():.1e} under the tangent plane"
        )
    return None


def lowest_tangent_distance(
    model: tc.Model, T: float, P: float, x: Array, rho: float, *suspects: Array
) -> float:
    """How far any phase lies under the tangent plane of this one, by Michelsen's successive substitution.

    With many components this finds the narrow minima that a random sample misses. The trials start from
    each pure component, from the feed distilled and condensed by degrees, and from any rows of `suspects`.
    """
    plane = potentials(model, T, x[None] * rho)[0][0]
    volatility = plane - np.log(x)
    distilled = x * np.exp(np.outer([-2, -1, -0.3, 0.3, 1, 2], volatility - volatility.mean()))
    trials, lowest = np.vstack([np.eye(len(x)) + 1e-6 * x, distilled, *suspects]), 0.0
    for _ in range(15):
        trials /= trials.sum(axis=1, keepdims=True)
        gibbs, density = stable_root(model, T, P, trials, sections=16)
        lowest = min(lowest, (gibbs - trials @ plane).min())
        if lowest < -BELOW_PLANE:
            break
        trials = trials * np.exp(plane - potentials(model, T, trials * density[:, None])[0])
    return lowest


def _trials(x: Array, seed: int) -> Array:
    """A grid for a binary, else random compositions; neighbours of the phases; nearly pure ones."""
    n, random = x.shape[1], np.random.default_rng(seed)
    if n == 1:
        return np.ones((1, 1))
    anywhere = binary_grid(100) if n == 2 else random.dirichlet(np.full(n, 0.5), 100)
    count = 30 if n == 2 else 100
    scales = np.geomspace(0.02, 4, count)[:, None]
    nearby = x[np.arange(count) % len(x)] * np.exp(scales * random.normal(size=(count, n)))
    trials = np.vstack([anywhere, nearby, np.eye(n) + 1e-9, np.eye(n) + 1e-2 * x.mean(axis=0)])
    return trials / trials.sum(axis=1, keepdims=True)
