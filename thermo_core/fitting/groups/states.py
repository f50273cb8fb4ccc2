"""Bubble points and anchors of many different systems at once, with their derivatives.

A state's `inputs` are rows: r, A, ln d, ln a and q of each molecule, then E + I of each contact, then
each molecule's ln(anchor factor). Derivatives by them follow from the implicit function theorem.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from thermo_core.constants import Array, R
from thermo_core.models.lattice import anchor
from thermo_core.models.lattice.fluid import CELL_VOLUME, pack
from thermo_core.newton import roots, solve

CHUNK = 3000  # states that stay in the processor's cache
STEP = 1e-7
PAIR_ROWS = {1: [[0]], 2: [[0, 1], [1, 2]]}


@dataclass(frozen=True)
class States:
    """Liquids at measured T, P and x. The state is the last axis."""

    T: Array
    P: Array
    x: Array
    sites: Array  # [donors or acceptors, component]

    def __getitem__(self, index: Array | slice) -> "States":
        return States(*(_take(part, index) for part in (self.T, self.P, self.x, self.sites)))

    def molecules(self, inputs: Array) -> tuple[Array, Array, Array, Array | None]:
        """r, q, b and the bonds, as `pack` takes them."""
        n = len(self.x)
        r, cohesion, ln_d, ln_a, q = inputs[: 5 * n].reshape(n, 5, -1).swapaxes(0, 1)
        root, factor = cohesion / q, np.exp(inputs[-n:] / 2)
        b = (root[:, None] * root + inputs[5 * n : -n][PAIR_ROWS[n]]) * factor[:, None] * (factor / self.T)
        return r, q, b, np.stack([*self.sites, np.exp(ln_d), np.exp(ln_a)]) if self.sites[0].any() else None

    def liquid(self, coefficients: Array, logit: Array) -> Array:
        """Partial densities at a logit of the packing."""
        return self.x / (
            CELL_VOLUME * (self.x * coefficients[: len(self.x)]).sum(axis=0) * (1 + np.exp(-logit))
        )


def bubble_points(states: States, inputs: Array, start: Array | None) -> Array:
    """The liquid's packing logit and the vapour's ln(partial densities); NaN where there is none."""
    found = []
    for part in _chunks(states):
        coefficients = pack(*states[part].molecules(inputs[:, part]))
        root = np.full((len(states.x) + 1, coefficients.shape[1]), np.nan)
        if start is not None:
            root = _bubble(states[part], coefficients, start[:, part])
        if (lost := np.flatnonzero(np.isnan(root[0]))).size:
            some, theirs = states[part][lost], _take(coefficients, lost)
            root[:, lost] = _bubble(some, theirs, _bubble_guess(some, theirs))
        found.append(root)
    return np.hstack(found)


def bubble_results(states: States, inputs: Array, root: Array) -> Array:
    """ln P, then y1 of a binary or ln(liquid density) of a pure fluid."""
    return _bubble_rows(states, pack(*states.molecules(inputs)), root)[len(root) :]


def bubble_slopes(states: States, inputs: Array, root: Array, count: int) -> Array:
    """The derivatives of `bubble_results` by the first `count` inputs: [input, result, state]."""

    def rows(some: States, values: Array, unknowns: Array) -> Array:
        return _bubble_rows(some, pack(*some.molecules(values)), unknowns)

    return _slopes(rows, states, inputs, root, count)


def anchors(states: States, inputs: Array, start: Array | None) -> Array:
    """The roots of `boiling_errors`, whose last row is ln(anchor factor); NaN where there is none."""
    guess = anchor.boiling_guess(inputs[:1], states.P / (R * states.T))
    start = guess if start is None else np.where(np.isnan(start), guess, start)
    root = roots(lambda u, i: _anchor_rows(states[i], _take(inputs, i), u)[:3], start, anchor.BOILING_STEPS)
    return np.where(root[0] - root[1] > anchor.DISTINCT, root, np.nan)


def anchor_slopes(states: States, inputs: Array, root: Array) -> Array:
    """The derivatives of ln(anchor factor) by the other inputs: [input, state]."""
    return _slopes(_anchor_rows, states, inputs, root, len(inputs) - 1)[:, 0]


def _anchor_rows(states: States, inputs: Array, unknowns: Array) -> Array:
    errors = anchor.boiling_errors(unknowns, *states.molecules(inputs), states.P / (R * states.T))
    return np.vstack([errors, unknowns[2:]])


def _bubble_rows(states: States, coefficients: Array, unknowns: Array) -> Array:
    """The conditions of equilibrium, then the results."""
    liquid, vapor = states.liquid(coefficients, unknowns[0]), np.exp(unknowns[1:])
    ln_f, p = anchor.phase(coefficients[:, None], np.stack([liquid, vapor], axis=1))
    second = vapor[0] / vapor.sum(axis=0) if len(vapor) == 2 else np.log(liquid[0])
    return np.vstack(
        [(p[0] - p[1]) * CELL_VOLUME, ln_f[:, 0] - ln_f[:, 1], np.log(p[1] * R * states.T), second]
    )


def _bubble(states: States, coefficients: Array, start: Array) -> Array:
    limits = np.array([[0.3], *[[0.7]] * len(states.x)])
    root = roots(lambda u, i: _bubble_rows(states[i], _take(coefficients, i), u)[:-2], start, limits, 15)
    packing = CELL_VOLUME * (np.exp(root[1:]) * coefficients[: len(states.x)]).sum(axis=0)
    return np.where(root[0] - np.log(packing / (1 - packing)) > anchor.DISTINCT, root, np.nan)


def _bubble_guess(states: States, coefficients: Array) -> Array:
    """The liquid at the measured pressure, under a nearly ideal gas of the same fugacities."""
    p = states.P / (R * states.T)

    def excess(logit: Array, i: Array) -> Array:
        found = anchor.phase(_take(coefficients, i), states[i].liquid(_take(coefficients, i), logit[0]))[1]
        return (found - p[i])[None] * CELL_VOLUME

    logit = np.nan_to_num(roots(excess, np.full((1, p.size), 2.5), np.array([[0.7]]), 15)[0])
    ln_f = anchor.phase(coefficients, states.liquid(coefficients, logit))[0]
    packing = CELL_VOLUME * (np.exp(ln_f) * coefficients[: len(ln_f)]).sum(axis=0)
    return np.vstack([logit, ln_f + np.minimum(5 * packing, np.log(0.25 / packing))])


def _slopes(
    rows: Callable[[States, Array, Array], Array], states: States, inputs: Array, root: Array, count: int
) -> Array:
    n, slopes = len(root), []
    for part in _chunks(states):
        some, values, unknowns = states[part], inputs[:, part], root[:, part]
        base = rows(some, values, unknowns)
        by_root = np.stack([rows(some, values, unknowns + h) - base for h in STEP * np.eye(n)[..., None]])
        shifts = STEP * np.eye(len(inputs))[:count, :, None]
        by_input = np.stack([rows(some, values + h, unknowns) - base for h in shifts])
        moves = solve(by_root[:, :n].swapaxes(0, 1), -by_input[:, :n].swapaxes(0, 1))
        slopes.append((by_input[:, n:] + np.einsum("kis,kjs->ijs", moves, by_root[:, n:])) / STEP)
    return np.nan_to_num(np.concatenate(slopes, axis=-1))


def _take(array: Array, index: Array | slice) -> Array:
    """Some states. Fancy indexing would put the state first in memory, which slows every later sum."""
    return array[..., index] if isinstance(index, slice) else array.take(index, axis=-1)


def _chunks(states: States) -> list[slice]:
    return [slice(start, start + CHUNK) for start in range(0, states.T.size, CHUNK)]
