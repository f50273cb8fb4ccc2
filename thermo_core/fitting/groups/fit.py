"""`fit_groups`: a lattice parameter set from measured binaries and pure saturation curves."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from numbers import Integral
from typing import Self

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from thermo_core.compounds import Compound
from thermo_core.constants import Array
from thermo_core.errors import InputError
from thermo_core.fitting.groups.data import Binary, sampled, tabulated_compounds, usable_binaries
from thermo_core.fitting.groups.prior import group_definitions, make_prior
from thermo_core.fitting.groups.problem import Problem, Solution
from thermo_core.measurements.binaries import Data
from thermo_core.measurements.read import as_data
from thermo_core.models.lattice import molecules as columns
from thermo_core.parameters.lattice.rows import Group, Pair, pair_key
from thermo_core.parameters.lattice.sets import LatticeParameters

PURE_ITERATIONS = 4
# Reweighting makes Gauss-Newton steps too short; the quadratic model still falls for any factor below 2.
STRETCH = 1.7
FITTED, ESTIMATED = "fitted by thermo-core fit-groups", "estimate from related groups; no data"


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    points: int = 24
    iterations: int = 12
    hydrogen_bonds: bool = True
    bulkiness: bool = True

    def __post_init__(self) -> None:
        for name, least in (("seed", 0), ("points", 1), ("iterations", 1)):
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
                raise InputError(f"{name} must be a whole number of {least} or more, not {value!r}.")
            object.__setattr__(self, name, int(value))
        for name in ("hydrogen_bonds", "bulkiness"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} is True or False, not {getattr(self, name)!r}.")


@dataclass(frozen=True)
class Training:
    """Binaries, further compounds whose saturation curves are fitted, and why other binaries are not."""

    binaries: list[Binary]
    curves: list[Compound]
    left_out: dict[str, str]

    @classmethod
    def of(cls, data: Data) -> Self:
        patterns = {row["group"]: row["smarts"] for row in group_definitions()}
        binaries, left_out = usable_binaries(as_data(data), patterns)
        if not binaries:
            reasons = " ".join(f"{name}: {why}" for name, why in list(left_out.items())[:3])
            raise InputError(f"The data hold no binary to fit. {reasons or 'All their points are pure.'}")
        return cls(binaries, tabulated_compounds(patterns), left_out)

    @property
    def compounds(self) -> list[Compound]:
        mixed = [compound for binary in self.binaries for compound in (binary.first, binary.second)]
        return list({compound.smiles: compound for compound in self.curves + mixed}.values())


def fit_groups(
    data: Data,
    *,
    seed: int = Settings.seed,
    points: int = Settings.points,
    iterations: int = Settings.iterations,
    hydrogen_bonds: bool = True,
    bulkiness: bool = True,
    progress: bool = False,
) -> LatticeParameters:
    """Fit the extended set's groups and pairs to measured binaries and pure saturation curves.

    Args:
        data: A table from `read_vle` (K, Pa), a file or a folder of ThermoML.
        seed: Draws the points of each binary.
        points: The most points that a binary gives. Every binary counts equally.
        iterations: The most steps of the fit.
        hydrogen_bonds: Fit donors and acceptors of hydrogen bonds.
        bulkiness: Fit the bulkiness l. False holds it at 0, in rings too.
        progress: Show a progress bar.

    Returns:
        A parameter set to pass as `parameters=`, or to `.save(path)`. Its `.fit["left_out"]` names the
        binaries that could not be used.

    Raises:
        InputError: The data cannot be read, or hold no binary to fit.

    Example:
        >>> import thermo_core as tc
        >>> import pandas as pd
        >>> made_up = {"T": 330.0, "P": [35e3, 48e3, 59e3], "x1": [0.25, 0.5, 0.75]}
        >>> data = pd.DataFrame(made_up).assign(component1="hexane", component2="toluene")
        >>> fitted = tc.fit_groups(data, iterations=1)
        >>> fitted.fit["binaries"]
        1
    """
    settings = Settings(seed, points, iterations, hydrogen_bonds, bulkiness)
    return fit_training(Training.of(data), settings, progress)


def fit_training(training: Training, settings: Settings, progress: bool = False) -> LatticeParameters:
    binaries = sampled(training.binaries, settings.points, settings.seed)
    bar = tqdm(total=PURE_ITERATIONS + settings.iterations, desc="Fitting", unit="step", disable=not progress)
    # Threaded sums come in no fixed order, and so would change the last digits from run to run.
    with bar, threadpool_limits(1), np.errstate(all="ignore"):
        prior = make_prior(settings.hydrogen_bonds, settings.bulkiness)
        problem = Problem(prior, training.compounds, binaries, settings.bulkiness)
        solution = _minimize(problem, prior.mean, False, PURE_ITERATIONS, bar)
        solution = _minimize(problem, solution.vector, True, settings.iterations, bar)
    fit = asdict(settings) | {
        "binaries": len(binaries),
        "mixture_points": problem.mixed.system.size,
        "unsolved_points": int(np.isnan(solution.roots["anchored"][0]).sum()),
        "pure_curves": len(problem.pure.members),
        "left_out": training.left_out,
    }
    return LatticeParameters("fitted", *_tables(problem, solution.vector), True, settings.bulkiness, fit)


def _minimize(problem: Problem, start: Array, mixtures: bool, iterations: int, bar: tqdm) -> Solution:
    """Levenberg-Marquardt steps on the reweighted least squares."""
    best, damping = problem.evaluate(start, None, mixtures), 1e-3 if mixtures else 1e-2
    for iteration in range(iterations):
        slope, hessian = problem.normal_equations(best)
        for _ in range(6):
            step = cho_solve(cho_factor(hessian + damping * np.diag(hessian.diagonal())), slope)
            vector = best.vector.copy()
            vector[problem.prior.free] -= step * (STRETCH if iteration > 3 else 1)
            trial = problem.evaluate(vector, best, mixtures)
            if trial.loss < best.loss:
                best, damping = trial, max(damping / 8, 1e-6)
                break
            damping = max(damping * 10, 1e-4)
        else:
            bar.update(iterations - iteration)
            break
        bar.set_postfix(loss=f"{best.loss:.0f}", refresh=False)
        bar.update()
    return best


def _tables(problem: Problem, vector: Array) -> tuple[dict[str, Group], dict[tuple[str, str], Pair]]:
    """The fitted rows, each with the data behind it."""
    values, (contact, internal) = problem.chain.unpack(vector)
    molecules, pure, mixed = problem.molecules, problem.pure, problem.mixed
    # The two molecules of every system; a pure compound is both.
    first, second = np.vstack([pure.members.repeat(2, axis=1), mixed.members]).T
    system, T = np.r_[pure.system, len(pure.members) + mixed.system], np.r_[pure.states.T, mixed.states.T]
    seen = np.unique([first, second])

    def support(present: Array) -> dict:
        """The range of the systems that depend on a row, widened to whole tens of kelvin."""
        if not present.any():
            return {"T_min": 0.0, "T_max": 0.0, "source": ESTIMATED, "estimated": True}
        tens = T[present[system]] / 10
        return {"T_min": 10.0 * int(tens.min()), "T_max": 10.0 * float(np.ceil(tens.max())), "source": FITTED}

    groups = {}
    for (name, group), row, has in zip(
        problem.prior.groups.items(), values, molecules.counts.T > 0, strict=True
    ):
        area, alkyl_area = _rounded(np.exp(row[columns.LN_AREAS]) * [1, group.alkyl_area > 0])
        groups[name] = replace(
            group,
            size=_rounded(row[columns.SIZE]),
            cohesion=_rounded(row[columns.COHESION]),
            donor=_rounded(row[columns.DONOR]),
            acceptor=_rounded(row[columns.ACCEPTOR]),
            bulkiness=_rounded([row[columns.BULKINESS]])[0],
            area=area,
            alkyl_area=alkyl_area,
            compounds=int(has[seen].sum()),
            **support(has[first] | has[second]),
        )
    pairs, has = {}, (molecules.area_shares(values) @ molecules.membership).T > 0
    for k, m in problem.prior.pairs:
        across = (has[k, first] & has[m, second]) | (has[m, first] & has[k, second])
        within = has[k] & has[m]
        pairs[pair_key(molecules.mains[k], molecules.mains[m])] = Pair(
            _rounded(contact[k, m]),
            internal=_rounded(internal[k, m]),
            binaries=int(across[len(pure.members) :].sum()),
            compounds=int(within[seen].sum()),
            **support(across | within[first] | within[second]),
        )
    return groups, dict(sorted(pairs.items()))


def _rounded(values: Iterable[float]) -> tuple:
    return tuple(float(f"{value:.6g}") for value in values)
