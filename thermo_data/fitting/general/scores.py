"""A lattice set beside its yardsticks on binaries of the corpus, by the library's own solvers.

The result has a row for each measure, source, mixture and model. A model is scored on the points that all
the models which cover the mixture can solve; `unsolved` counts each model's own failures.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logit
from tqdm import tqdm

from thermo_core.compounds import Compound
from thermo_core.compounds.reference import vapor_pressure
from thermo_core.constants import Array
from thermo_core.equilibrium.bubble_dew import bubble_point
from thermo_core.errors import InputError, MissingParameterError
from thermo_core.models.lattice import LatticeHole
from thermo_core.parameters.lattice import LatticeParameters
from thermo_data.fitting.general.data import LOW_P, by_mixture, liquid_rows
from thermo_data.scoring import liquids
from thermo_data.scoring.deviations import Predictor, bubble_deviations, no_extrapolation_warnings
from thermo_data.scoring.families import fine_family
from thermo_data.scoring.ppr78 import EPPR78
from thermo_data.scoring.unifac import Unifac, ideal_vapor_bubble_pressure

ANCHORED, STRUCTURE, EXTENDED = "Lattice (general, anchored)", "Lattice (general)", "Lattice (extended)"
DORTMUND, UNIFAC_2, CUBIC = "UNIFAC (Dortmund)", "Modified UNIFAC 2.0", "Peng-Robinson (E-PPR78)"
TWIN_ANCHORED, TWIN_STRUCTURE = "Lattice (general2's twin, anchored)", "Lattice (general2's twin)"
PREVIOUS = "The set that it replaces"
HIGH_P = 2e7  # Pa
FAIR_BELOW = 1.5e6  # Pa; UNIFAC's ideal vapour is no yardstick for a component with a higher vapour pressure
CLEARLY_APART = 0.005  # the least |y - x| that tells which component is the more volatile
MOST_POINTS = 60  # of one mixture in one source, spread evenly over its table

Models = Mapping[str, Predictor]
Row = dict[str, Any]


def score(
    parameters: LatticeParameters,
    tables: Mapping[str, pd.DataFrame],
    progress: bool = False,
    previous: str | None = None,
) -> pd.DataFrame:
    """`tables` are the corpus's, or parts of them. `previous` names a set to score as a further yardstick."""
    builders: dict[str, Callable[[Sequence[Compound]], Predictor]] = {
        ANCHORED: partial(LatticeHole, parameters=parameters, anchor=True, estimate=True),
        DORTMUND: partial(Unifac, version="dortmund"),
        UNIFAC_2: partial(Unifac, version="2.0"),
    }
    if previous:
        builders[PREVIOUS] = partial(LatticeHole, parameters=previous, anchor=True, estimate=True)
    for_vle = {STRUCTURE: partial(LatticeHole, parameters=parameters, estimate=True), CUBIC: EPPR78}
    for_vle[EXTENDED] = partial(LatticeHole, parameters="extended")
    rows: list[Row] = []
    with no_extrapolation_warnings(), np.errstate(all="ignore"):
        for name, table in tables.items():
            if name == "ternary_vle":
                rows += _ternaries(builders, table, progress)
                continue
            for pair, points in tqdm(list(by_mixture(table)), desc=f"Scoring {name}", disable=not progress):
                models = _built(builders | for_vle if name == "vle" else builders, pair)
                rows += [_named(pair) | row for row in SCORERS[name](pair, models, points)]
    return pd.DataFrame(rows)


def _built(builders: Mapping[str, Any], compounds: Sequence[Compound]) -> dict[str, Any]:
    models = {}
    for label, build in builders.items():
        with suppress(MissingParameterError, InputError):
            models[label] = build(compounds)
    return models


def _named(compounds: Sequence[Compound]) -> Row:
    families = " + ".join(sorted(fine_family(compound.smiles) for compound in compounds))
    return {"mixture": " + ".join(compound.name for compound in compounds), "family": families}


def _vle(pair: list[Compound], models: Models, points: pd.DataFrame) -> Iterator[Row]:
    for source, rows in points[points["x1"].between(0, 1, "neither")].groupby("source"):
        found = [
            *_coverage(models),
            *_low_pressure(pair, models, rows[rows["P"] <= LOW_P]),
            *_high_pressure(models, _spread(rows[rows["P"].between(LOW_P, HIGH_P, "right")])),
        ]
        yield from (row | {"source": source} for row in found)


def _coverage(models: Models) -> Iterator[Row]:
    """`value` is 0 without parameters, 1 with estimated ones, and 2 with fitted ones alone."""
    for label in (ANCHORED, EXTENDED, DORTMUND, UNIFAC_2):
        level = 0 if label not in models else 1 if getattr(models[label], "estimated", None) else 2
        yield {"measure": "coverage", "model": label, "value": level}


def _low_pressure(pair: list[Compound], models: Models, rows: pd.DataFrame) -> Iterator[Row]:
    if ANCHORED not in models or rows.empty:
        return
    everything = _spread(rows)
    for label in (ANCHORED, STRUCTURE):
        if isinstance(model := models.get(label), LatticeHole) and (trust := model.reliability):
            errors = {label: bubble_deviations(model, everything)["dP_percent"].to_numpy()}
            for row in _means("bound", errors):
                yield row | {"bound": 100 * (trust.expected_error or np.nan)}
    if (fair := _spread(rows[is_fair(pair, rows["T"].to_numpy())])).empty:
        return
    found = {
        k: bubble_deviations(models[k], fair)
        for k in (ANCHORED, STRUCTURE, DORTMUND, UNIFAC_2, PREVIOUS)
        if k in models
    }
    for measure, column in (("pressure", "dP_percent"), ("y", "dy_bubble")):
        known = np.ones(len(fair), bool) if measure == "pressure" else fair["y1"].notna().to_numpy()
        yield from _means(measure, {label: table[column].to_numpy()[known] for label, table in found.items()})
    for label, table in found.items():
        splits = table["bubble_status"].str.startswith("liquid splits").sum()
        yield {"measure": "splits", "model": label, "points": len(fair), "value": splits}
        yield from ({"model": label} | row for row in _azeotrope(fair, table["y1_bubble"]))


def _azeotrope(points: pd.DataFrame, y1: pd.Series) -> Iterator[Row]:
    """`value` is 1 for a false azeotrope and -1 for a missed one: y - x changes its sign in only one of them.

    Only points with a clear sign count, so an azeotrope next to a pure end may go unseen.
    """
    clear = abs(points["y1"] - points["x1"]) > CLEARLY_APART
    if clear.sum() >= 5:
        measured, found = ((y - points["x1"])[clear] for y in (points["y1"], y1))
        value = int(found.min() < 0 < found.max()) - int(measured.min() < 0 < measured.max())
        yield {"measure": "azeotrope", "points": int(clear.sum()), "value": value}


def is_fair(compounds: Sequence[Compound], T: Array) -> Array:
    """Where every vapour pressure is measured, and low."""
    try:
        curves = [vapor_pressure(compound) for compound in compounds]
    except MissingParameterError:
        return np.zeros(T.shape, bool)
    return np.logical_and.reduce([(curve(T) < FAIR_BELOW) & (not curve.estimated) for curve in curves])


def _high_pressure(models: Models, rows: pd.DataFrame) -> Iterator[Row]:
    if not rows.empty:
        found = {k: bubble_deviations(models[k], rows) for k in (ANCHORED, CUBIC, PREVIOUS) if k in models}
        yield from _means("high pressure", {k: table["dP_percent"].to_numpy() for k, table in found.items()})


def _of_liquids(
    measure: str,
    errors: Callable[[Predictor, pd.DataFrame], Array],
    pair: list[Compound],
    models: Models,
    points: pd.DataFrame,
) -> Iterator[Row]:
    if "rich_in" in points:
        points = points[(points["rich_in"] > 0) & np.isfinite(logit(points["x1"]))]
    for source, all_rows in liquid_rows(pair, points).groupby("source"):
        rows = _spread(all_rows, 20)
        for row in _means(measure, {label: errors(model, rows) for label, model in models.items()}):
            yield row | {"source": source}


def _ternaries(builders: Mapping[str, Any], table: pd.DataFrame, progress: bool) -> Iterator[Row]:
    ours = {label: builders[label] for label in (ANCHORED, PREVIOUS) if label in builders}
    for compounds, rows in tqdm(list(by_mixture(table, 3)), desc="Scoring ternaries", disable=not progress):
        rows = rows[(rows["P"] <= LOW_P) & is_fair(compounds, rows["T"].to_numpy())]
        x = np.c_[rows["x1"], rows["x2"], 1 - rows["x1"] - rows["x2"]]
        rows = _spread(rows.assign(x3=x[:, 2])[(x > 0).all(axis=1)])
        if rows.empty or ANCHORED not in (models := _built(ours, compounds)):
            continue
        x, T = rows[["x1", "x2", "x3"]].to_numpy(), rows["T"].to_numpy()
        # Both as one liquid, since the UNIFAC here splits only binaries.
        found = {
            k: bubble_point(model, x, T=T, metastable=True, errors="nan").P for k, model in models.items()
        }
        with suppress(MissingParameterError):
            found[DORTMUND] = ideal_vapor_bubble_pressure(compounds, "dortmund", x, T)
        for row in _means(
            "ternary", {label: 100 * (P / rows["P"].to_numpy() - 1) for label, P in found.items()}
        ):
            yield _named(compounds) | row | {"source": "archive"}


def _means(measure: str, errors: Mapping[str, Array]) -> Iterator[Row]:
    common = np.logical_and.reduce([np.isfinite(values) for values in errors.values()])
    for label, values in errors.items():
        if values.size:
            mean = abs(values[common]).mean() if common.any() else np.nan
            unsolved = int(np.isnan(values).sum())
            yield {
                "measure": measure,
                "model": label,
                "points": int(common.sum()),
                "unsolved": unsolved,
                "value": mean,
            }


def _spread(rows: pd.DataFrame, most: int = MOST_POINTS) -> pd.DataFrame:
    return rows.iloc[np.unique(np.linspace(0, len(rows) - 1, min(most, len(rows))).round().astype(int))]


SCORERS: dict[str, Callable[[list[Compound], Models, pd.DataFrame], Iterator[Row]]] = {
    "vle": _vle,
    "gamma_infinite": partial(_of_liquids, "dilution", liquids.dilution_errors),
    "excess_enthalpy": partial(_of_liquids, "enthalpy", liquids.enthalpy_errors),
    "lle": partial(_of_liquids, "solubility", liquids.solubility_errors),
}
