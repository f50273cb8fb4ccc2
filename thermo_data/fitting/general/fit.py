"""Fit a general set, and calibrate its error bounds on binaries that trial fits hold out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linprog

from thermo_core.compounds import Compound
from thermo_core.constants import Array
from thermo_core.models.lattice.groups import Selection, count_groups
from thermo_core.models.lattice.reliability import SHARE, features
from thermo_core.parameters.lattice import LatticeParameters
from thermo_data.fitting.general import data
from thermo_data.fitting.general.prior import Spreads, general_prior
from thermo_data.fitting.general.recipes import GENERAL, Recipe
from thermo_data.fitting.groups.data import Binary
from thermo_data.fitting.groups.minimize import minimize
from thermo_data.fitting.groups.problem import Problem, Solution
from thermo_data.fitting.groups.tables import fitted_set

WEIGHTS = GENERAL.weights  # its released name
ITERATIONS, FOLDS = 18, 4
SOURCE = "fitted to the public corpus"


@dataclass(frozen=True)
class Fit:
    problem: Problem
    solution: Solution
    binaries: list[Binary]  # a held-out one has no weight
    recipe: Recipe = GENERAL

    @classmethod
    def of(
        cls,
        binaries: Sequence[Binary],
        curves: Sequence[Compound],
        fold: int | None = None,
        spreads: Spreads | None = None,
        start: "Fit | None" = None,
        iterations: int = ITERATIONS,
        progress: bool = False,
        recipe: Recipe = GENERAL,
    ) -> Self:
        """`fold` holds out that quarter of the binaries. A `start` must not have seen those."""
        weighted = [replace(b, weight=0.0) if fold_of(b) == fold else b for b in binaries]
        if recipe.sharp_splits:
            weighted = [data.sharpened(binary) for binary in weighted]
        corrections = data.feature_corrections() | data.compound_corrections(weighted, curves, recipe)
        prior = general_prior(corrections, spreads or recipe.spreads)
        problem = Problem(prior, data.pure_fluids(weighted, curves, recipe), weighted, recipe.watched_weights)
        vector = None
        if start is not None:
            vector = prior.mean.copy()
            vector[problem.free] = prior.carried_over(start.problem.prior, start.solution.vector)[
                problem.free
            ]
        return cls(problem, minimize(problem, iterations, progress, vector), weighted, recipe)

    def parameters(self) -> LatticeParameters:
        fitted = [binary for binary in self.binaries if binary.weight]
        counts = {}
        for name, kind in data.KINDS.items():
            tables = [table for binary in fitted if (table := getattr(binary, kind)) is not None]
            counts[name] = {"binaries": len(tables), "points": sum(map(len, tables))}
        curves = len(np.unique(self.problem.kinds["pure"].system))
        record = {
            "binaries": len(fitted),
            **counts,
            "pure_curves": curves,
            "weights": dict(self.recipe.weights),
        }
        return replace(fitted_set(self.problem, self.solution.vector, record, SOURCE), name=self.recipe.name)

    def errors(self) -> pd.DataFrame:
        solution = self.problem.evaluate(self.solution.vector, self.solution, True, watched=True)
        return binary_errors(self.problem, solution, len(self.binaries))

    def held_out_errors(self) -> pd.DataFrame:
        return self.errors().reindex([i for i, b in enumerate(self.binaries) if not b.weight])

    def held_out_features(self) -> pd.DataFrame:
        return self.features(i for i, binary in enumerate(self.binaries) if not binary.weight)

    def features(self, chosen: Iterable[int]) -> pd.DataFrame:
        """What the error of their bubble points goes with, for those of these binaries that have any."""
        parameters, rows = self.parameters(), {}
        for i in chosen:
            if (binary := self.binaries[i]).points is not None:
                pair = [binary.first, binary.second]
                used = Selection.of(parameters, [count_groups(c, parameters) for c in pair], pair, True)
                rows[i] = features(used, pair, 0, 1)
        return pd.DataFrame.from_dict(rows, orient="index")


def binary_errors(problem: Problem, solution: Solution, binaries: int) -> pd.DataFrame:
    """Each binary's mean absolute error in each kind of observation, on the sampled points."""
    offset, columns = len(problem.members) - binaries, {}
    for name, errors in solution.errors.items():
        kind = problem.kinds[name]
        table = pd.DataFrame({"binary": kind.system - offset, "error": abs(errors)})
        if name in ("anchored", "structure"):
            count = len(kind.states)  # every point has a pressure, and those come first
            columns[f"{name} y"] = table[count:].groupby("binary")["error"].mean()
            table = table[:count].assign(error=abs(np.expm1(errors[:count])))
            low = (kind.states["P"] <= data.LOW_P).to_numpy()
            columns[f"{name} high"] = table[~low].groupby("binary")["error"].mean()
            table = table[low]
        columns[name] = table.groupby("binary")["error"].mean()
    return pd.DataFrame(columns).reindex(range(binaries))


def fold_of(binary: Binary) -> int:
    """The second byte of the hash whose first byte reserves a binary."""
    return data.hashed(str(binary.first.smiles), str(binary.second.smiles))[1] % FOLDS


def error_model(errors: pd.DataFrame, inputs: pd.DataFrame) -> dict[str, dict[str, float]]:
    """The quantile of ln(a binary's pressure error) as a linear function of its features."""
    model = {}
    for mode in ("anchored", "structure"):
        error = errors[mode].fillna(errors[f"{mode} high"]).dropna()
        terms = _quantile_regression(inputs.loc[error.index].to_numpy(), np.log(error.to_numpy()))
        model[mode] = dict(zip(inputs.columns, terms.round(4).tolist(), strict=True))
    return model


def _quantile_regression(inputs: Array, values: Array) -> Array:
    count, width = inputs.shape
    costs = np.r_[np.zeros(width), np.full(count, SHARE), np.full(count, 1 - SHARE)]
    equations: Any = sparse.hstack(
        [sparse.csr_array(inputs), sparse.eye_array(count), -sparse.eye_array(count)]
    )
    bounds: list[tuple[float | None, None]] = [(None if i < width else 0, None) for i in range(len(costs))]
    return np.asarray(linprog(costs, A_eq=equations, b_eq=values, bounds=bounds).x)[:width]
