"""Corrections for single binaries, where their data earn one.

Most binaries are missed by no more than laboratories differ, and a correction would only copy the errors
of one set. So a binary's witnesses, each one property from one paper, are dealt into two halves. It earns
a correction if it is missed by much, and what is fitted to each half mends the other: either its
errors as a whole, or the shape of its diagram, which many small errors must not outvote.

It also needs bubble points. Without them, a correction mends one end of the diagram and spoils the rest.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from thermo_core.constants import Array
from thermo_data.fitting.general import data
from thermo_data.fitting.general.fit import Fit, binary_errors
from thermo_data.fitting.groups.data import Binary, Pure
from thermo_data.fitting.groups.problem import CROSS, Problem, Solution, point_losses

# The prior's standard deviations, of the energy's series and the asymmetry, in K. They are the size of the
# largest corrections needed: wider ones let the two cancel where the data are, and run wild elsewhere.
SPREAD = np.array([10.0, 0.04, 0.02, 16.0])
LARGE_MISS = 1.2  # the mean loss of a property, which is that of a miss by twice its scale
LEAST_GAIN = 3.0  # what the other half's correction must take off a loss, over both halves
# `LEAST_GAIN` was validated at these weights, with sharpened splits, so they do not follow the recipe's.
# Heats of solution have none: each is a slope through all the witnesses, so both halves would share it.
ERROR_WEIGHTS = {"structure": 0.0, "anchored": 1.0, "gamma": 0.8, "enthalpy": 2.5, "split": 0.6}
# A diagram of the wrong shape counts for more here than in the shared fit, where a bad set would sway others.
SHAPE_WEIGHTS = {"volatility": 40.0, "single": 5.0, "stable": 5.0}
WEIGHTS = ERROR_WEIGHTS | SHAPE_WEIGHTS
STEPS = 14


class Earned(NamedTuple):
    """Both are indexed by a binary's place in the fit."""

    corrections: dict[int, Array]
    errors: pd.DataFrame  # of each half under the other half's correction, as `binary_errors` gives them


def earned_corrections(fit: Fit, measured: Sequence[Binary]) -> Earned:
    """`measured` are the fit's binaries with all their points."""
    samples = {i: data.sharpened(binary) for i, binary in enumerate(measured) if binary.points is not None}
    parts = {i: two for i, sample in samples.items() if (two := halves(sample))}
    if parts:
        parts = dict(compress(parts.items(), OwnFit(fit, [samples[i] for i in parts]).badly_missed()))
    if not parts:
        return Earned({}, pd.DataFrame())
    trial = OwnFit(fit, [half for two in parts.values() for half in two])
    own = trial.solve()
    crossed = trial.at(own.reshape(len(parts), 2, -1)[:, ::-1].reshape(own.shape), watched=True)

    def gains(kinds: Collection[str]) -> Array:
        each = trial.losses(trial.uncorrected, kinds) - trial.losses(crossed, kinds)
        return each.reshape(-1, 2).sum(axis=1)

    supported = np.maximum(gains(ERROR_WEIGHTS), gains(SHAPE_WEIGHTS)) > LEAST_GAIN
    if not (chosen := np.array(list(parts))[supported].tolist()):
        return Earned({}, pd.DataFrame())
    errors = binary_errors(trial.problem, crossed, len(own)).groupby(np.repeat(list(parts), 2)).mean()
    corrections = OwnFit(fit, [samples[i] for i in chosen]).solve()
    return Earned(dict(zip(chosen, corrections, strict=True)), errors.loc[chosen])


class OwnFit:
    """Four numbers for each of some binaries, fitted with everything else held at the values of `fit`."""

    def __init__(self, fit: Fit, binaries: Sequence[Binary]) -> None:
        compounds = {c.smiles: Pure(c, None) for b in binaries for c in (b.first, b.second)}
        self.problem = Problem(fit.problem.prior, list(compounds.values()), binaries, WEIGHTS)
        self._vector = fit.problem.prior.completed(fit.solution.vector, fit.problem.free)
        self._first, self._count = len(compounds), len(binaries)
        self.uncorrected = self.problem.evaluate(self._vector, None, True)

    def at(self, corrections: Array, watched: bool = False) -> Solution:
        """Every solve starts alike, so that two losses differ by their corrections alone."""
        self.problem.chain.corrections = corrections
        return self.problem.evaluate(
            self._vector, replace(self.uncorrected, other_liquids=None), True, watched
        )

    def losses(self, at: Solution, kinds: Collection[str] = WEIGHTS) -> Array:
        """Each binary's, without the prior's, and without the points that had no solution before."""
        total = np.zeros(self._count)
        for name in filter(self.uncorrected.errors.__contains__, kinds):
            kind, solved = self.problem.kinds[name], np.isfinite(self.uncorrected.errors[name])
            losses = kind.weights * solved * point_losses(kind, at.errors[name])
            total += np.bincount(kind.system - self._first, losses, self._count)
        return total

    def badly_missed(self) -> Array:
        """Whether some property of each binary is missed by much. One point can show a wrong shape."""
        missed = np.zeros(self._count, bool)
        for name, errors in self.uncorrected.errors.items():
            kind = self.problem.kinds[name]
            excess = kind.weights * (point_losses(kind, errors) - LARGE_MISS)
            if name in SHAPE_WEIGHTS:
                excess = np.maximum(excess, 0) * np.isfinite(errors)
            missed |= np.bincount(kind.system - self._first, excess, self._count) > 0
        return missed

    def solve(self) -> Array:
        """Gauss-Newton steps. A binary whose step does not help stays, and tries a shorter one next."""
        corrections, lengths = np.zeros((self._count, len(SPREAD))), np.ones(self._count)
        best = self.at(corrections)
        for _ in range(STEPS):
            before = self._costs(corrections, best)
            trial = corrections - lengths[:, None] * self._steps(corrections, best)
            better = self._costs(trial, self.at(trial)) < before
            corrections = np.where(better[:, None], trial, corrections)
            lengths = np.where(better, np.minimum(2 * lengths, 4.0), lengths / 3)
            best = self.at(corrections)
        return corrections

    def _costs(self, corrections: Array, at: Solution) -> Array:
        return self.losses(at) + ((corrections / SPREAD) ** 2).sum(axis=1) / 2

    def _steps(self, corrections: Array, at: Solution) -> Array:
        steps = np.zeros_like(corrections)
        for system, block in self.problem.blocks(at).items():
            i = system - self._first
            hessian = block[np.ix_(CROSS, CROSS)] + np.diag(SPREAD**-2)
            steps[i] = np.linalg.solve(hessian, block[-1, CROSS] + corrections[i] / SPREAD**2)
        return steps


def halves(binary: Binary) -> list[Binary]:
    """The witnesses dealt in turn into two binaries; none if there is only one witness."""
    tables: list[dict[str, Any]] = [{}, {}]
    dealt = 0
    for kind in data.POINTS:
        if (table := getattr(binary, kind)) is None:
            continue
        codes, witnesses = pd.factorize(table["witness"], sort=True)
        for side in (0, 1):
            own = table[(codes + dealt) % 2 == side]
            tables[side][kind] = None if own.empty else own
        dealt += len(witnesses)
    return [replace(binary, **half) for half in tables] if dealt > 1 else []
