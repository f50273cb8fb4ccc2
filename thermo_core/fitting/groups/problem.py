"""The group fit's loss, and its Gauss-Newton equations.

Derivatives are chained in two steps. A point depends on the 16 coefficients of its molecule, or the 35 of
its binary, so each system gives a small block; a sparse matrix then carries the blocks to the groups.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from thermo_core.compounds import Compound
from thermo_core.compounds.groups import split_into_groups
from thermo_core.constants import Array
from thermo_core.errors import InputError, MissingParameterError
from thermo_core.fitting.groups import states as solve
from thermo_core.fitting.groups.chain import Chain
from thermo_core.fitting.groups.data import Binary, saturation_points
from thermo_core.fitting.groups.prior import Prior
from thermo_core.models.lattice.anchor import NODES, Spline, anchor_points
from thermo_core.models.lattice.molecules import Molecules, fitted_terms

# Residuals are counted in these units: ln P and ln(density) of a pure fluid, ln P and y of a mixture.
PURE_SCALES, MIXTURE_SCALES = (0.01, 0.005), (0.01, 0.004)
SCALE_DOUBLES_AT = 3e6  # Pa; bubble curves grow steep towards a mixture's critical point
# The weight of a whole curve or binary, against the prior.
WEIGHTS = {"pure": 3.0, "structure": 0.6, "anchored": 2.0}
UNMIXED = 0.5  # on the curves of compounds that are in no binary
TAIL = 6.0
FAILED = 40.0  # the residual charged for a point with no bubble point

_OWN_INPUTS = np.repeat(np.arange(5), [3, 3, 2, 2, 3])
# The input of `groups_states` to which each coefficient adds, for one and for two components.
INPUTS = {1: np.r_[_OWN_INPUTS, 5, 5, 5], 2: np.r_[_OWN_INPUTS, _OWN_INPUTS + 5, np.repeat([10, 11, 12], 3)]}
# Where a binary's coefficients hold those of each of its molecules.
ALONE = (np.r_[0:13, 26:29], np.r_[13:26, 32:35])


@dataclass
class Points:
    """Measured states of systems with one or two molecules, sorted by system."""

    states: solve.States
    system: Array
    members: Array  # [system, component]
    positions: Array  # [system, coefficient]
    terms: Array  # [point, coefficient]
    measured: Array  # [result, point]
    scales: Array
    weights: Array

    def inputs(self, coefficients: Array) -> Array:
        n = len(self.states.x)
        adds = np.eye(INPUTS[n][-1] + 1 + n)[:, INPUTS[n]]
        return adds @ (self.terms * coefficients[self.positions][self.system]).T


@dataclass
class Solution:
    """The states at one parameter vector. They start the next solves."""

    vector: Array
    loss: float
    inputs: dict[str, Array]
    roots: dict[str, Array]
    errors: dict[str, Array]


class Problem:
    """Pure curves, and every mixture point twice: from structure alone, and anchored."""

    def __init__(
        self, prior: Prior, compounds: Sequence[Compound], binaries: Sequence[Binary], ring_bulkiness: bool
    ) -> None:
        self.prior = prior
        patterns = {name: group.smarts for name, group in prior.groups.items()}
        splits = [split_into_groups(str(compound.smiles), patterns) for compound in compounds]
        counts = np.array([[split.get(name, 0) for name in patterns] for split in splits], float)
        self.molecules = Molecules.of(counts, prior.groups, ring_bulkiness)
        index = {compound.smiles: i for i, compound in enumerate(compounds)}
        members = np.array([[index[b.first.smiles], index[b.second.smiles]] for b in binaries])
        self.chain = Chain(prior, self.molecules, members)
        self.mixed = self._points(members, [binary.points for binary in binaries])

        curves = {i: table for i, c in enumerate(compounds) if len(table := saturation_points(c))}
        self.pure = self._points(np.array(list(curves))[:, None], list(curves.values()))
        self.pure.weights *= np.where(np.isin(self.pure.members[self.pure.system, 0], members), 1, UNMIXED)

        nodes = {}
        for i in np.unique(members):
            with suppress(MissingParameterError):
                T, P = anchor_points(compounds[i])
                nodes[i] = pd.DataFrame({"T": T, "P": P, "rho": np.nan})
        if not nodes:
            raise InputError("The fit needs the vapour pressure of at least one compound of the mixtures.")
        self._nodes = self._points(np.array(list(nodes))[:, None], list(nodes.values()))
        self._splines = [self._spline_weights(molecule) for molecule in members[self.mixed.system].T]

    def _points(self, members: Array, tables: list[pd.DataFrame]) -> Points:
        system = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
        data, n = pd.concat(tables), members.shape[1]
        T, P = data["T"].to_numpy(), data["P"].to_numpy()
        if n == 1:
            x, second = np.ones((1, T.size)), np.log(data["rho"].to_numpy())
            scales = np.outer(PURE_SCALES, np.ones_like(P))
        else:
            x, second = np.stack([data["x1"], 1 - data["x1"]]), data["y1"].to_numpy()
            scales = np.outer(MIXTURE_SCALES, 1 + P / SCALE_DOUBLES_AT)
        own = fitted_terms(T)
        terms = np.hstack([own] * n + [own[:, :3]] * (2 * n - 1))
        measured = np.stack([np.log(P), second])
        known = np.isfinite(measured)
        weights = known / np.maximum([np.bincount(system, row)[system] for row in known], 1)
        states = solve.States(T, P, x, self.molecules.sites.take(members[system].T, axis=1))
        return Points(
            states, system, members, self.chain.positions(members), terms, measured, scales, weights
        )

    def _spline_weights(self, molecule: Array) -> sparse.csr_array:
        """One component's anchor at each mixture point is this matrix times the anchors at all nodes."""
        weights = sparse.lil_array((molecule.size, self._nodes.system.size))
        for k, T in enumerate(self._nodes.states.T.reshape(-1, NODES)):
            rows = np.flatnonzero(molecule == self._nodes.members[k, 0])
            weights[rows, k * NODES : (k + 1) * NODES] = Spline(T, np.eye(NODES))(self.mixed.states.T[rows]).T
        return weights.tocsr()

    def evaluate(self, vector: Array, near: Solution | None, mixtures: bool) -> Solution:
        coefficients, starts = self.chain.coefficients(vector), near.roots if near else {}
        shift = (vector - self.prior.mean)[self.prior.free]
        found = Solution(vector, shift @ self.prior.precision @ shift / 2, {}, {}, {})
        for name in WEIGHTS if mixtures else ["pure"]:
            points = self.pure if name == "pure" else self.mixed
            inputs = found.inputs[name] = points.inputs(coefficients)
            if name == "anchored":
                nodes = found.inputs["nodes"] = self._nodes.inputs(coefficients)
                root = found.roots["nodes"] = solve.anchors(self._nodes.states, nodes, starts.get("nodes"))
                factors = pd.DataFrame(root[2].reshape(-1, NODES)).ffill(axis=1).fillna(0).to_numpy()
                inputs[-2:] = [spline @ factors.ravel() for spline in self._splines]
            root = found.roots[name] = solve.bubble_points(points.states, inputs, starts.get(name))
            found.errors[name] = solve.bubble_results(points.states, inputs, root) - points.measured
            residuals = np.nan_to_num(found.errors[name] / points.scales, nan=FAILED)
            found.loss += WEIGHTS[name] * (points.weights * _robust(residuals)[0]).sum()
        return found

    def normal_equations(self, at: Solution) -> tuple[Array, Array]:
        """The loss's gradient by the free parameters, and the Gauss-Newton estimate of its Hessian."""
        chain = self.chain.slopes(at.vector)
        hessian = self.prior.precision.copy()
        slope = hessian @ (at.vector - self.prior.mean)[self.prior.free]
        for name, errors in at.errors.items():
            points = self.pure if name == "pure" else self.mixed
            weights = np.nan_to_num(WEIGHTS[name] * points.weights * _robust(errors / points.scales)[1])
            rows = np.dstack([self._jacobian(name, points, at), np.nan_to_num(errors)])
            rows *= (weights**0.5 / points.scales)[..., None]
            systems = np.split(rows.swapaxes(0, 1), np.flatnonzero(np.diff(points.system)) + 1)
            blocks = np.stack([(flat := part.reshape(-1, rows.shape[-1])).T @ flat for part in systems])
            local, order = chain[points.positions.ravel()], np.arange(len(blocks) + 1)
            slope += local.T @ blocks[:, :-1, -1].ravel()
            diagonal = sparse.bsr_array((blocks[:, :-1, :-1], order[:-1], order)).tocsr()
            hessian += (local.T @ (diagonal @ local)).toarray()
        return slope, hessian

    def _jacobian(self, name: str, points: Points, at: Solution) -> Array:
        """[result, point, coefficient of the point's system]."""
        inputs, columns = at.inputs[name], INPUTS[len(points.states.x)]
        count = len(inputs) if name == "anchored" else columns[-1] + 1
        slopes = solve.bubble_slopes(points.states, inputs, at.roots[name], count)
        jacobian = np.moveaxis(slopes[columns], 0, -1) * points.terms
        if name == "anchored":
            nodes = solve.anchor_slopes(self._nodes.states, at.inputs["nodes"], at.roots["nodes"])
            nodes = nodes[INPUTS[1]].T * self._nodes.terms
            for by_factor, spline, own in zip(slopes[-2:], self._splines, ALONE, strict=True):
                jacobian[..., own] += by_factor[..., None] * (spline @ nodes)
        return jacobian


def _robust(z: Array) -> tuple[Array, Array]:
    """A loss that is quadratic below 1, linear up to `TAIL`, then logarithmic; and its slope over z."""
    root = np.sqrt(1 + z * z)
    return TAIL * np.log1p((root - 1) / TAIL), 1 / (root * (1 + (root - 1) / TAIL))
