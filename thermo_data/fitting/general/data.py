"""What the general sets are fitted to: the binaries of the public corpus, and pure fluids."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logit
from scipy.stats import linregress

from thermo_core.compounds import Compound, lookup, structure
from thermo_core.compounds.constants import critical_constants, sourced_constants
from thermo_core.compounds.handbook import MEASURED_CRITICAL
from thermo_core.compounds.reference import vapor_pressure
from thermo_core.constants import Array, R
from thermo_core.errors import InputError, MissingParameterError
from thermo_core.parameters.lattice import FOLDER
from thermo_core.parameters.lattice.rows import Correction
from thermo_data.corpus import BROUWER, load_corpus
from thermo_data.fitting.general.coolprop import coolprop_numbers, saturated_liquid
from thermo_data.fitting.general.recipes import GENERAL, Recipe
from thermo_data.fitting.groups.data import (
    CURVE_TABLES,
    Binary,
    Pure,
    covers,
    draw,
    measured_range,
    saturation_points,
    study_pairs,
    tabulated_compounds,
)
from thermo_data.fitting.groups.prior import group_patterns

# The corpus's tables, and the fields of `Binary` that they fill.
KINDS = {"vle": "points", "gamma_infinite": "gamma", "excess_enthalpy": "enthalpy", "lle": "split"}
POINTS = {"points": 12, "gamma": 4, "enthalpy": 6, "split": 8}  # of a binary with one set of data
LOW_P, HIGHEST_P = 5e5, 2.5e7  # Pa
LIQUID_BELOW, LIQUID_P = 0.9, (1e5, 3e6)  # T/Tc and Pa, for the properties of liquids
ABOVE_SPLITS, GAP_REACH = 5.0, 20.0  # K
LEAST_SPLIT_SLACK = 0.03
KDB_GAP = 2  # in a run of set numbers, which may lack one that the screens dropped
LEAST_SPAN, LEAST_SCATTER = 15.0, 0.01  # K and ln(activity coefficient), of points that give a slope
LIGHT = 430.0  # K; a fluid with a lower critical temperature is often near or above it
CURVE_RANGE, NEAR_CRITICAL, DENSITY_BELOW = (0.42, 0.93), 0.98, 0.85  # T/Tc
OWN_CORRECTION = 8  # binaries, from which a compound has one
# Groups alone miss a curve by several percent, which must not make it an outlier.
GROUPS_ALONE_SLACK, GROUPS_ALONE_WEIGHT = (4.0, 2.0), 3.0  # on the scales of ln P and ln(density)
# A classical model can have the critical point or the liquid's density right, and here the first counts.
LIGHT_DENSITY_SLACK, SHIFTED_DENSITY_SLACK = 8.0, 16.0
LESS_SURE = ("LANDOLT", "ANTOINE_WEBBOOK")  # correlations whose curves count half


def general_patterns() -> dict[str, str]:
    return group_patterns("general")


@cache
def skeleton(smiles: str) -> str:
    """The first 14 characters of the InChIKey, by which binaries and compounds are held out."""
    return structure.inchi_key(structure.parse(smiles))[:14]


def hashed(*smiles: str) -> bytes:
    return hashlib.sha256("|".join(sorted(map(skeleton, smiles))).encode()).digest()


@cache
def corpus_compound(name: str, cas: str, smiles: str) -> Compound:
    return Compound(name, cas=cas) if cas else Compound(name, smiles=smiles)


def by_mixture(table: pd.DataFrame, n: int = 2) -> Iterable[tuple[list[Compound], pd.DataFrame]]:
    """The compounds and the rows of each mixture in a table of the corpus."""
    for _, rows in table.groupby([f"smiles{i + 1}" for i in range(n)]):
        first = rows.iloc[0].fillna("")
        labels = [[first[f"{column}{i + 1}"] for column in ("component", "cas", "smiles")] for i in range(n)]
        with suppress(InputError):  # such as a radical, which no model takes
            yield [corpus_compound(*label) for label in labels], rows


def training_binaries(folder: Path | None = None, seed: int = 0) -> list[Binary]:
    """The points that the general set is fitted to."""
    return [thinned(binary, seed) for binary in corpus_binaries(folder, GENERAL)]


def corpus_binaries(folder: Path | None, recipe: Recipe, reserved: bool = False) -> list[Binary]:
    """Every binary that the groups cover, but the study's own. `reserved` adds the reserved fifth.

    A binary that was measured many times is better known, and weighs more. Each point names its `witness`.
    """
    patterns = general_patterns()
    own = {hashed(*(str(Compound(name).smiles) for name in pair)) for pair in study_pairs()}
    builders: dict[str, Callable[[list[Compound], pd.DataFrame], pd.DataFrame]] = {
        "points": _bubble_points,
        "gamma": _gammas,
        "enthalpy": _enthalpies,
        "split": partial(_splits, liquefied_gases=recipe.liquefied_gases),
    }
    found: dict[tuple[str, ...], Binary] = {}
    sets: Counter[tuple[str, ...]] = Counter()
    for name, kind in KINDS.items():
        table = load_corpus(name, folder)
        wanted = table["source"].isin(recipe.sources) & (reserved | ~table["reserved"])
        for pair, rows in by_mixture(table[wanted]):
            if not all(covers(patterns, compound) for compound in pair):
                continue
            if name == "gamma_infinite":
                ordered = sorted(pair, key=lambda compound: str(compound.smiles))
                pair, rows = ordered, rows.assign(solute=ordered.index(pair[0]))
            elif str(pair[0].smiles) > str(pair[1].smiles):
                pair, rows = pair[::-1], _swapped(rows)
            key = tuple(str(compound.smiles) for compound in pair)
            if len(set(key)) == 1 or hashed(*key) in own or (points := builders[kind](pair, rows)).empty:
                continue
            points = points.assign(witness=_witnesses(rows))
            binary = found.setdefault(key, Binary(pair[0], pair[1], None))
            found[key] = replace(binary, **{kind: pd.concat([getattr(binary, kind), points])})
            sets[key] += rows["dataset_id"].nunique()
    binaries = (replace(found[key], weight=min(sets[key], 100) ** 0.35) for key in sorted(found))
    complete = [_with_heats(_marked(binary)) for binary in binaries]
    if not recipe.vetted_splits:
        return complete
    vetted = map(_with_vetted_splits, complete)
    return [binary for binary in vetted if any(getattr(binary, kind) is not None for kind in POINTS)]


def _with_vetted_splits(binary: Binary) -> Binary:
    """Without the points that the fit can meet only by spoiling a solubility.

    It meets a lone coexisting liquid by changing the other, which nobody measured. And it takes a bubble
    point between two measured liquids for one liquid, though its composition is that of both together.
    """
    if (splits := binary.split) is None:
        return binary
    if splits["side"].nunique() < 2:
        return replace(binary, split=None)
    if (points := binary.points) is None:
        return binary
    inside = [P <= LOW_P and _is_in_gap(T, x1, splits) for T, P, x1 in points[["T", "P", "x1"]].to_numpy()]
    return replace(binary, points=None if all(inside) else points[np.logical_not(inside)])


def _is_in_gap(T: float, x1: float, splits: pd.DataFrame) -> bool:
    """Whether both liquids were measured near T, and x1 lies between all such pairs."""
    near = splits[abs(splits["T"] - T) <= GAP_REACH]
    lean, rich = (near.loc[near["side"] == side, "x1"] for side in (1, -1))
    return bool(near["T"].max() >= T and lean.max() < x1 < rich.min())


def _marked(binary: Binary) -> Binary:
    """A bubble point shows a `single` liquid, unless two liquids were measured at such a temperature."""
    if (points := binary.points) is None:
        return binary
    hottest_split = 0.0 if binary.split is None else binary.split["T"].max()
    coldest_critical = min(map(_critical_temperature, (binary.first, binary.second)))
    warm = points["T"].between(hottest_split + ABOVE_SPLITS, LIQUID_BELOW * coldest_critical)
    single = warm & points["x1"].between(0.15, 0.85) & (points["P"] <= LOW_P)
    return replace(binary, points=points.assign(single=single))


def _with_heats(binary: Binary) -> Binary:
    """A solute's points get the partial excess enthalpy `H`, at `T_H`, that their slope in 1/T gives.

    Solutes in water are left out. Their large, negative heats come from a structure that the model lacks.
    """
    if binary.gamma is None:
        return binary
    table = binary.gamma.assign(H=np.nan, H_error=np.nan, T_H=np.nan)
    for solute, rows in binary.gamma.groupby("solute"):
        in_water = (binary.second if solute == 0 else binary.first).smiles == "O"
        if not in_water and len(rows) >= 3 and np.ptp(rows["T"]) >= LEAST_SPAN:
            inverse = 1 / rows["T"].to_numpy()
            line = linregress(inverse, np.log(rows["gamma"]))
            error = max(line.stderr, LEAST_SCATTER / (inverse.std() * len(rows) ** 0.5))
            table.loc[table["solute"] == solute, ["H", "H_error", "T_H"]] = (
                R * line.slope,
                R * error,
                1 / inverse.mean(),
            )
    return replace(binary, gamma=table)


def _witnesses(rows: pd.DataFrame) -> pd.Series:
    """A point's paper. Neither compilation names any, so all of Brouwer's counts as one.

    KDB's sets from one paper seem to follow each other, so each run of their numbers counts as one.
    """
    numbers = rows["dataset_id"].str.extract(r"^KDB-(\d+)", expand=False).astype(float)
    runs = (numbers.sort_values().diff() > KDB_GAP).cumsum().map("KDB run {}".format)
    papers = rows["dataset_id"].str.partition("#")[0]
    return papers.mask(rows["source"] == BROUWER, BROUWER).mask(numbers.notna(), runs)


def thinned(binary: Binary, seed: int = 0) -> Binary:
    """Points drawn at random, in proportion to the binary's weight."""
    random = np.random.default_rng([seed, *hashed(str(binary.first.smiles), str(binary.second.smiles))])
    counts = {kind: round(n * binary.weight) for kind, n in POINTS.items()}
    tables = {kind: draw(getattr(binary, kind), count, random) for kind, count in counts.items()}
    return Binary(binary.first, binary.second, **tables, weight=binary.weight)


def _swapped(rows: pd.DataFrame) -> pd.DataFrame:
    changes = {name: 1 - rows[name] for name in ("x1", "y1") if name in rows}
    return rows.assign(**changes, **({"rich_in": (3 - rows["rich_in"]) % 3} if "rich_in" in rows else {}))


def _bubble_points(pair: list[Compound], rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[rows["x1"].between(0, 1, "neither") & (rows["P"] <= HIGHEST_P)]
    # Where a pressure hangs on a vapour pressure that nobody measured, it says little about mixing.
    doubt = sum(
        x * _unmeasured_pressure(c, rows["T"].to_numpy())
        for c, x in zip(pair, [rows["x1"], 1 - rows["x1"]], strict=True)
    )
    slack = 1 + 6 * np.minimum(doubt / rows["P"], 1)
    # In a compressed gas the small share of the heavy component is what people ask for.
    scarcity = (2 * (rows["y1"] * (1 - rows["y1"])) ** 0.5).clip(lower=0.1).where(rows["P"] > LOW_P, 1.0)
    return rows[["T", "P", "x1", "y1"]].assign(slack=slack, y_slack=slack * scarcity)


def _unmeasured_pressure(compound: Compound, T: Array) -> Array:
    try:
        estimate, curve = vapor_pressure(compound, estimate=True), vapor_pressure(compound)
    except MissingParameterError:
        return np.full(T.shape, 1e3)
    unmeasured = curve.estimated | (T < curve.T_min - 10) | ((T > curve.T_max + 10) & (T < estimate.T_max))
    return np.nan_to_num(estimate(T)) * unmeasured


def liquid_rows(pair: list[Compound], rows: pd.DataFrame) -> pd.DataFrame:
    """The rows at which both pure components are ordinary liquids, with a pressure for each."""
    P = rows["P"].fillna(LIQUID_P[0]).clip(lower=LIQUID_P[0]) if "P" in rows else LIQUID_P[0]
    rows = rows.assign(P=P)
    coldest = min(_critical_temperature(compound) for compound in pair)
    return rows[(rows["T"] < LIQUID_BELOW * coldest) & (rows["P"] <= LIQUID_P[1])]


def _gammas(pair: list[Compound], rows: pd.DataFrame) -> pd.DataFrame:
    return liquid_rows(pair, rows)[["T", "P", "solute", "gamma"]]


def _enthalpies(pair: list[Compound], rows: pd.DataFrame) -> pd.DataFrame:
    return liquid_rows(pair, rows[rows["x1"].between(0.03, 0.97)])[["T", "P", "x1", "HE"]]


def _splits(pair: list[Compound], rows: pd.DataFrame, liquefied_gases: bool) -> pd.DataFrame:
    rows = rows[(rows["rich_in"] > 0) & rows["x1"].between(1e-9, 1 - 1e-9)]
    kept = liquid_rows(pair, rows)
    if liquefied_gases:
        kept = pd.concat([kept, _compressed(pair, rows.drop(kept.index))])
    # Two liquids usually merge where each component has about half of the atoms.
    first, second = (structure.parse(str(compound.smiles)).GetNumAtoms() + 1 for compound in pair)
    return kept[["T", "P", "x1"]].assign(side=2 * kept["rich_in"] - 3, middle=second / (first + second))


def sharpened(binary: Binary) -> Binary:
    """Where two liquids are about to merge, a small error in activity is a large one in composition."""
    if (splits := binary.split) is None:
        return binary
    distance = np.maximum(abs(logit(splits["x1"])), abs(logit(splits["x1"]) - logit(splits["middle"])))
    stability = 1 - distance / np.sinh(distance)  # of a regular solution's liquid, that far from its middle
    return replace(binary, split=splits.assign(slack=np.fmax(stability**2, LEAST_SPLIT_SLACK)))


def _compressed(pair: list[Compound], rows: pd.DataFrame) -> pd.DataFrame:
    """The rows at which the lighter component is a liquid for certain, being above its critical pressure."""
    with suppress(MissingParameterError):
        Tc, Pc, _ = critical_constants(min(pair, key=_critical_temperature))
        return rows[(rows["T"] < NEAR_CRITICAL * Tc) & rows["P"].between(Pc, HIGHEST_P)]
    return rows.iloc[:0]


def _critical_temperature(compound: Compound) -> float:
    with suppress(MissingParameterError):
        return critical_constants(compound)[0]
    return np.inf


def binary_counts(binaries: Iterable[Binary]) -> Counter[Compound]:
    return Counter(c for binary in binaries if binary.weight for c in (binary.first, binary.second))


def compound_corrections(
    binaries: Iterable[Binary], others: Iterable[Compound] = (), recipe: Recipe = GENERAL
) -> dict[str, Correction]:
    counts = binary_counts(binaries)
    mixed = {compound.smiles for compound in counts}
    compounds = [*counts, *(compound for compound in others if compound.smiles not in mixed)]
    return {
        compound.name: Correction(inchi_key=structure.inchi_key(structure.parse(str(compound.smiles))))
        for compound in sorted(compounds, key=lambda compound: compound.name)
        if _has_correction(compound, counts[compound], recipe)
    }


def _has_correction(compound: Compound, binaries: int, recipe: Recipe) -> bool:
    """A compound needs one to have its critical point right."""
    if binaries >= OWN_CORRECTION:
        return True
    if recipe.every_critical_point:
        return compound.cas in _reference_numbers()
    return binaries > 1 and _is_light(compound)


def feature_corrections() -> dict[str, Correction]:
    table = pd.read_csv(FOLDER / "lattice_general_features.csv")
    return {name: Correction(smarts=smarts) for name, smarts in table.to_numpy()}


def curve_compounds(recipe: Recipe = GENERAL) -> list[Compound]:
    compounds = tabulated_compounds(general_patterns(), (*CURVE_TABLES, "Landolt_Antoine"))
    if recipe.every_critical_point:
        compounds += reference_fluids()
    return list({compound.cas: compound for compound in compounds}.values())


def reference_fluids() -> list[Compound]:
    """The compounds with a reference equation of state that the groups cover."""
    records = filter(None, map(lookup.by_cas, sorted(_reference_numbers())))
    compounds = (Compound(record.name, cas=record.cas) for record in records)
    return [compound for compound in compounds if covers(general_patterns(), compound)]


def pure_fluids(
    binaries: Sequence[Binary], others: Iterable[Compound], recipe: Recipe = GENERAL
) -> list[Pure]:
    """The binaries' compounds, and those of the others that have measurements."""
    counts, every = binary_counts(binaries), recipe.every_critical_point
    mixed = {c.smiles: c for binary in binaries for c in (binary.first, binary.second)}
    alone = {c.smiles: c for c in others if c.smiles not in mixed and _has_data(c, every)}
    return [_weighted(_pure(c, every), counts[c], recipe) for c in [*mixed.values(), *alone.values()]]


def _has_data(compound: Compound, every_critical_point: bool) -> bool:
    pure = _pure(compound, every_critical_point)
    return pure.curve is not None or (every_critical_point and pure.critical is not None)


def _weighted(pure: Pure, binaries: int, recipe: Recipe) -> Pure:
    if _has_correction(pure.compound, binaries, recipe):
        # Its many binaries would otherwise bend the pure fluid, and leave the anchor to mend it.
        return replace(pure, weight=max(binaries / OWN_CORRECTION, 1) ** 0.5)
    slack, rho_slack = GROUPS_ALONE_SLACK
    if pure.critical is not None and recipe.every_critical_point:
        pure = replace(pure, critical=pure.critical.assign(slack=slack, P_slack=slack))
    if pure.curve is None:
        return pure
    curve = pure.curve.assign(slack=slack, rho_slack=rho_slack * pure.curve["rho_slack"])
    doubtful = vapor_pressure(pure.compound).method in LESS_SURE
    return replace(pure, curve=curve, weight=GROUPS_ALONE_WEIGHT / (2 if doubtful else 1))


@cache
def _pure(compound: Compound, every_critical_point: bool) -> Pure:
    light = _is_light(compound)
    if not (light or every_critical_point):
        return Pure(compound, _curve(compound, CURVE_RANGE, 1.0))
    reduced = (CURVE_RANGE[0], NEAR_CRITICAL) if compound.cas in _reference_numbers() else CURVE_RANGE
    curve = _curve(compound, reduced, SHIFTED_DENSITY_SLACK if every_critical_point else LIGHT_DENSITY_SLACK)
    if curve is None and every_critical_point:
        curve = _reference_curve(compound, reduced)
    return Pure(compound, curve, _critical_point(compound), _gas(compound) if light else None)


def _is_light(compound: Compound) -> bool:
    return _critical_temperature(compound) < LIGHT and sourced_constants(compound)["Tc"].method == "HEOS"


@cache
def _reference_numbers() -> set[str]:
    """The CAS numbers of the fluids that have a reference equation of state, in `chemicals` or CoolProp."""
    from chemicals.miscdata import heos_data

    return {*heos_data.index, *coolprop_numbers()}


def _critical_point(compound: Compound) -> pd.DataFrame | None:
    """The critical temperature if it was measured, with the pressure if that was too."""
    with suppress(MissingParameterError):
        constants = sourced_constants(compound)
        Tc, Pc = constants["Tc"], constants["Pc"]
        if Tc.method in MEASURED_CRITICAL:
            return pd.DataFrame(
                {"T": [Tc.value], "P": Pc.value if Pc.method in MEASURED_CRITICAL else np.nan}
            )
    return None


def _curve(compound: Compound, reduced: tuple[float, float], rho_slack: float) -> pd.DataFrame | None:
    if not (ends := measured_range(compound, reduced)):
        return None
    Tc = critical_constants(compound)[0]
    count = int(np.clip(3 + 16 * (ends[1] - ends[0]) / Tc, 3, 10))
    curve = saturation_points(compound, reduced, count)
    return curve.assign(rho=curve["rho"].where(curve["T"] < DENSITY_BELOW * Tc), rho_slack=rho_slack)


def _reference_curve(compound: Compound, reduced: tuple[float, float]) -> pd.DataFrame | None:
    """For a fluid that is newer than the tables. The shift takes its densities."""
    if not (pressure := saturated_liquid(compound, "P")):
        return None
    T = np.linspace(max(pressure.T_min, reduced[0] * pressure.T_max), reduced[1] * pressure.T_max, 10)
    return pd.DataFrame({"T": T, "P": pressure(T), "rho": np.nan, "rho_slack": 1.0})


def _gas(compound: Compound) -> pd.DataFrame | None:
    """Densities well above the critical temperature, from the compound's reference equation of state."""
    from CoolProp.CoolProp import PropsSI

    Tc = critical_constants(compound)[0]
    states = [(T, P) for T in np.geomspace(1.25 * Tc, 600, 5) for P in (3e6, 1e7, 2.5e7)]
    with suppress(ValueError):
        rho = [PropsSI("Dmolar", "T", T, "P", P, str(compound.cas)) for T, P in states]
        return pd.DataFrame(states, columns=["T", "P"]).assign(rho=rho)
    return None
