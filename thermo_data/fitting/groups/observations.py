"""Each kind of measurement as the fit sees it: some states, and sums of their results to match.

Every builder takes one table, sorted by `system`, with a `weight` for each row's whole curve or binary.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import expit, logit

from thermo_core.constants import Array, R
from thermo_data.fitting.groups.states import Bubble, Critical, Equations, Gas, Liquid

# Residuals are counted in these units.
PURE_SCALES = (0.01, 0.005)  # ln P and ln(density)
MIXTURE_SCALES = (0.01, 0.004)  # ln P and y
SCALE_DOUBLES_AT = 3e6  # Pa; bubble curves grow steep towards a mixture's critical point
CRITICAL_SCALES = (0.002, 0.01)  # ln Tc and ln Pc
GAS_SCALE = 0.01  # ln(density)
GAMMA_SCALE = 0.05  # ln(activity coefficient)
ENTHALPY_SCALE = (40.0, 0.04)  # J/mol, plus this share of the value
SPLIT_SCALE = 0.06  # ln(activity)
STABILITY_SCALE, LEAST_STABILITY = 0.01, 0.02  # d ln(a1/a2)/d logit(x1), which is 1 in an ideal liquid
VOLATILITY_SCALE, LEAST_VOLATILITY = 0.1, 0.5  # as shares of the measured y - x

CLEAR_LN_VOLATILITY, CLEAR_GAP = (0.1, 0.7), 0.003  # near an azeotrope, but clearly on one side of it
DILUTE = 1e-9  # a mole fraction
HALF_STEP = 1.0  # K, for the temperature derivative that gives an excess enthalpy
HALF_LOGIT = 0.05  # for the derivative that gives a liquid's stability
NARROWEST_GAP = 1.0  # between the logits of x in two coexisting liquids


@dataclass
class Observations:
    equations: Equations
    states: pd.DataFrame  # system, T, P, and x1 for binaries
    sums: sparse.csr_array  # [observation, result of a state], with the results on the slower axis
    system: Array
    measured: Array
    scales: Array
    weights: Array
    at_least: bool = False  # whether `measured` is only a lower bound

    def errors(self, results: Array) -> Array:
        errors = self.sums @ results.ravel() - self.measured
        return np.minimum(errors, 0) if self.at_least else errors


def saturation(table: pd.DataFrame) -> Observations:
    scales = _scales(table, PURE_SCALES, "rho_slack")
    return _direct(Bubble(), table, np.log(table[["P", "rho"]].to_numpy().T), scales)


def critical_points(table: pd.DataFrame) -> Observations:
    measured = np.stack([np.zeros(len(table)), np.log(table["P"])])
    return _direct(Critical(), table, measured, _scales(table, CRITICAL_SCALES, "P_slack"))


def gas_densities(table: pd.DataFrame) -> Observations:
    return _direct(Gas(), table, np.log(table[["rho"]].to_numpy().T), np.full((1, len(table)), GAS_SCALE))


def bubble_points(table: pd.DataFrame) -> Observations:
    scales = _scales(table, MIXTURE_SCALES, "y_slack") * (1 + table["P"].to_numpy() / SCALE_DOUBLES_AT)
    return _direct(Bubble(), table, np.stack([np.log(table["P"]), table["y1"]]), scales)


def volatilities(table: pd.DataFrame) -> Observations:
    """Near an azeotrope, y - x must have its measured sign, and at least a share of its size.

    All the measured vapours share the weight, or else one misprint among them could have the whole of it.
    """
    table = table.dropna(subset="y1")
    table = table.assign(weight=_shared(table))
    ln_volatility = abs(table["y1"].map(logit) - table["x1"].map(logit))
    table = table[ln_volatility.between(*CLEAR_LN_VOLATILITY) & (abs(table["y1"] - table["x1"]) > CLEAR_GAP)]
    x1, gap, count = table["x1"].to_numpy(), (table["y1"] - table["x1"]).to_numpy(), len(table)
    sums = sparse.csr_array((1 / gap, (np.arange(count), count + np.arange(count))), (count, 2 * count))
    least, scales = x1 / gap + LEAST_VOLATILITY, np.full(count, VOLATILITY_SCALE)
    system, weights = table["system"].to_numpy(), table["weight"].to_numpy()
    return Observations(Bubble(), table, sums, system, least, scales, weights, at_least=True)


def infinite_dilution(table: pd.DataFrame) -> Observations:
    """`solute` is 0 or 1."""
    measured = np.log(table["gamma"].to_numpy())
    return _of_liquids(table, _dilute_and_alone(table), measured, GAMMA_SCALE * (1 + abs(measured) / 8))


def heats_of_solution(table: pd.DataFrame) -> Observations:
    """The partial excess enthalpy at infinite dilution, -R T² d(ln γ)/dT, of the rows that have an `H`."""
    table = table.dropna(subset="H").drop_duplicates(["system", "solute"])
    T, measured = table[["T_H", "H"]].to_numpy().T
    liquids = [
        (liquid, -R * T**2 / (2 * step) * factors)
        for step in (-HALF_STEP, HALF_STEP)
        for liquid, factors in _dilute_and_alone(table.assign(T=T + step))
    ]
    usual = 4 * ENTHALPY_SCALE[0] + ENTHALPY_SCALE[1] * abs(measured)  # an even mixture has a quarter of it
    return _of_liquids(table, liquids, measured, np.hypot(usual, table["H_error"].to_numpy()))


def _dilute_and_alone(table: pd.DataFrame) -> list[tuple[pd.DataFrame, Array]]:
    solute = np.eye(2)[table["solute"]].T
    alone = np.where(solute[0], 1 - DILUTE, DILUTE)
    return [(table.assign(x1=1 - alone), solute), (table.assign(x1=alone), -solute)]


def excess_enthalpies(table: pd.DataFrame) -> Observations:
    """H^E = -R T² d(G^E/RT)/dT."""
    T, x1, measured = table[["T", "x1", "HE"]].to_numpy().T
    liquids = []
    for step in (-HALF_STEP, HALF_STEP):
        shifted, factors = table.assign(T=T + step), -R * T**2 / (2 * step) * np.stack([x1, 1 - x1])
        liquids.append((shifted, factors))
        liquids.append((shifted.assign(x1=1 - DILUTE), factors * [[-1], [0]]))
        liquids.append((shifted.assign(x1=DILUTE), factors * [[0], [-1]]))
    return _of_liquids(table, liquids, measured, ENTHALPY_SCALE[0] + ENTHALPY_SCALE[1] * abs(measured))


def single_liquids(table: pd.DataFrame) -> Observations:
    return stable_liquids(table[table["single"]])


def stable_liquids(table: pd.DataFrame) -> Observations:
    """A liquid that was measured, alone or beside another, must be stable, with a little to spare."""
    factors = np.outer([1, -1], np.ones(len(table))) / (2 * HALF_LOGIT)
    liquids = [
        (table.assign(x1=expit(logit(table["x1"]) + sign * HALF_LOGIT)), sign * factors) for sign in (1, -1)
    ]
    least, scales = np.full(len(table), LEAST_STABILITY - 1), np.full(len(table), STABILITY_SCALE)
    return replace(_of_liquids(table, liquids, least, scales), at_least=True)


class Splits(Observations):
    """Liquids that coexist with another. The other liquid is the model's own, and moves with the fit.

    The residual is the other liquid's height above the measured one's tangent plane, over their distance
    in x. It is zero at equilibrium, and is the error in ln x where the measured liquid is dilute.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        """`side` is 1 where the other liquid is richer in component 1, else -1. `middle` is an x1 between."""
        self._x, self._side = table["x1"].to_numpy(), table["side"].to_numpy()
        beyond = self._side * logit(self._x) + NARROWEST_GAP, self._side * logit(table["middle"].to_numpy())
        self._nearest = np.maximum(*beyond)
        states = pd.concat([table, table])[["system", "T", "P", "x1"]]
        system, scales = table["system"].to_numpy(), _scales(table, (SPLIT_SCALE, 1.0), "")[0]
        super().__init__(Liquid(), states, sparse.csr_array((1, 1)), system, scales, scales, _shared(table))
        self.aim(self.farthest())

    def farthest(self) -> Array:
        return expit(self._side * (np.maximum(self._nearest, 0) + 8))

    def substituted(self, results: Array) -> Array:
        """The other liquids after one step towards equal activities."""
        own, other = np.split(results, 2, axis=1)
        ln_K = own - other
        target = self._side * (logit(self._x) + np.nan_to_num(ln_K[0] - ln_K[1]))
        return expit(self._side * target.clip(self._nearest, np.maximum(self._nearest, 25)))

    def aim(self, other: Array) -> None:
        """Take these as the other liquids' x1."""
        self.states["x1"] = np.r_[self._x, other]
        x, w = np.stack([self._x, 1 - self._x]), np.stack([other, 1 - other])
        factors = w / abs(other - self._x)
        self.measured = (factors * np.log(x / w)).sum(axis=0)
        parts = [sparse.diags_array(sign * row) for row in factors for sign in (-1, 1)]
        self.sums = sparse.csr_array(sparse.hstack(parts))


def _scales(table: pd.DataFrame, usual: tuple[float, float], second: str) -> Array:
    """A table may widen or narrow them: the pressure's by its column `slack`, and the other by `second`."""
    return np.array(usual)[:, None] * table.reindex(columns=["slack", second]).fillna(1.0).to_numpy().T


def _direct(equations: Equations, table: pd.DataFrame, measured: Array, scales: Array) -> Observations:
    """Each result that was measured is an observation."""
    known, system = np.isfinite(measured), table["system"].to_numpy()
    counts = np.maximum([np.bincount(system, row)[system] for row in known], 1)
    sums = sparse.csr_array(sparse.eye_array(known.size, format="csr")[np.flatnonzero(known)])
    weights = table["weight"].to_numpy() / counts
    systems = np.broadcast_to(system, known.shape)[known]
    return Observations(equations, table, sums, systems, measured[known], scales[known], weights[known])


def _of_liquids(
    table: pd.DataFrame, liquids: list[tuple[pd.DataFrame, Array]], measured: Array, scales: Array
) -> Observations:
    """Each row is a sum over `liquids`, with factors on both components' results. Equal liquids are one."""
    names = ["system", "T", "P", "x1"]
    stacked = np.vstack([liquid[names].to_numpy() for liquid, _ in liquids])
    distinct, which = np.unique(stacked, axis=0, return_inverse=True)
    factors = np.hstack([factors for _, factors in liquids])
    where = np.tile(np.arange(len(table)), 2 * len(liquids)), np.r_[which, which + len(distinct)]
    sums = sparse.csr_array((factors.ravel(), where), (len(table), 2 * len(distinct)))
    sums.eliminate_zeros()
    states = pd.DataFrame(distinct, columns=names).astype({"system": int})
    return Observations(Liquid(), states, sums, table["system"].to_numpy(), measured, scales, _shared(table))


def _shared(table: pd.DataFrame) -> Array:
    """The rows of a system share its weight."""
    system = table["system"].to_numpy()
    return table["weight"].to_numpy() / np.bincount(system)[system]
