"""Seeded random ternary diagrams, checked against the convex hull of the Gibbs energy and against flashes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

import thermo_core as tc
from benchmarks.diagram_checks import row_faults
from benchmarks.referee import fault, gibbs_energy
from benchmarks.robustness import KINDS, random_model, random_states
from thermo_core.constants import Array


def random_ternary(random: np.random.Generator) -> tuple[Any, float, float]:
    """Most are near a feed's bubble pressure, so as to have a region; the rest are cold, or anywhere."""
    model = random_model(random, str(random.choice(KINDS)), n=3)
    (z,), (T,), (P,) = random_states(random, model, 1)
    kind = random.random()
    if kind < 0.3 and isinstance(model, tc.PengRobinson):
        kij = np.triu(random.uniform(-0.15, 0.2, (3, 3)), 1)
        return model.with_kij(kij + kij.T), 0.5 * model.Tc.mean(), 10 ** random.uniform(5, 7.5)
    boiling = tc.bubble_point(model, z, T=T, errors="nan").P * random.uniform(0.97, 1.03)
    return model, T, boiling if kind < 0.85 and boiling > 0 else P


def check_ternary(seed: int) -> tuple[str, list[str]]:
    """What the seed's diagram has, and what is wrong with it. Raises `ConvergenceError` if unsolved."""
    random = np.random.default_rng(seed)
    model, T, P = random_ternary(random)
    diagram = tc.ternary(model, T, P, points=151)
    findings = [f"{model} at {T} K and {P} Pa: {finding}" for finding in faults(model, diagram, random)]
    kinds = {
        "a three-phase triangle": diagram.three_phase_triangles,
        "a plait point": diagram.plait_points,
        "bands alone": diagram.regions,
        "no region": True,
    }
    return next(kind for kind, applies in kinds.items() if applies), findings


def faults(model: Any, diagram: Any, random: np.random.Generator) -> Iterator[str]:
    T, P = diagram.temperature, diagram.pressure
    yield from row_faults(model, diagram, random)
    for point in diagram.plait_points:
        if wrong := fault(model, T, P, point.x[None], np.array([point.rho])):
            yield f"the plait point {point.x}: {wrong}"

    bridged = above_hull(model, T, P)
    feeds = np.vstack([random.permutation(bridged)[:30], random.dirichlet(np.full(3, 0.6), 30)])
    flashes = tc.flash(model, feeds, T, P)
    if (flashes.n_phases[: min(len(bridged), 30)] == 1).any():
        yield "the hull bridges a feed that the flash leaves whole"
    lines = np.stack([diagram.x, diagram.y], axis=1)
    traced = {
        2: np.vstack([lines, lines[:, ::-1]]),
        3: np.reshape([[t.x, t.x_second, t.y] for t in diagram.three_phase_triangles], (-1, 3, 3)),
    }
    for z, count, phases in zip(feeds, flashes.n_phases, flashes.compositions, strict=True):
        if count > 1 and not (np.abs(traced[count] - phases[:count]).max(axis=(1, 2)) < 0.02).any():
            yield f"the diagram lacks the {count} phases of {z}"


def above_hull(model: Any, T: float, P: float, divisions: int = 30) -> Array:
    """The compositions of a grid whose Gibbs energy as one phase lies above the lower convex hull."""
    counts = np.array(
        [(i, j, divisions - i - j) for i in range(divisions + 1) for j in range(divisions + 1 - i)]
    )
    x = counts / divisions
    gibbs = gibbs_energy(model, T, P, x)
    facets = ConvexHull(np.column_stack([x[:, :2], gibbs])).equations
    lower = facets[facets[:, 2] < -1e-6]
    hull = (-(x[:, :2] @ lower[:, :2].T + lower[:, 3]) / lower[:, 2]).max(axis=1)
    return x[gibbs > hull + 1e-6]
