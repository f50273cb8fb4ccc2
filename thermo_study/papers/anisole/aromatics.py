"""The 1991 paper's test, on every isotherm of CO2 with an aromatic in the corpus (notebook 05b).

data/aromatics/README.md states the selection, and describes the stored tables.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from rdkit import Chem

import thermo_core as tc
from thermo_core.constants import Array
from thermo_core.models.base import Model
from thermo_core.resources import DATA_DIR
from thermo_data.fitting.general.scores import TWIN_ANCHORED
from thermo_data.measurements.binaries import is_mixture
from thermo_data.scoring.deviations import measured_K
from thermo_data.scoring.families import fine_family
from thermo_study.papers.anisole import bound, constants
from thermo_study.papers.anisole.constants import PR_BOILING, PR_PAPER, PR_REFERENCE
from thermo_study.papers.anisole.variants import VARIANTS, PactVariant, varied_pact

CO2 = "124-38-9"
TEMPERATURES = (310, 430)  # K
FEWEST_POINTS = 5
MISTYPED = 3.0  # P/x1 varies little along an isotherm, so one this many times off its median is a slip
SCORED = "scored"
BANDS = {"to 4 MPa": 4e6, "4 to 8 MPa": 8e6, "8 to 12 MPa": 12e6, "over 12 MPa": np.inf}  # upper ends, Pa
FAMILIES = {"aromatic": "hydrocarbons", "phenol": "phenols"}  # any other is "other polar"
TWIN_FILE = DATA_DIR / "general2" / "twin.json"  # general2's recipe, fitted without the reserved fifth


class Contender(NamedTuple):
    build: Callable[[str], Model]  # from the solute's CAS number
    kij_objective: str | None = None  # None keeps kij at 0


def _peng_robinson(label: str, solute: str) -> Model:
    return constants.models(solute, [label])[label]


def twin_model(solute: str) -> tc.LatticeHole:
    """CO2 with a solute by general2's twin, anchored, with estimates for any pair of groups without data."""
    return tc.LatticeHole(["CO2", solute], TWIN_FILE, anchor=True, estimate=True)


def in_its_fit(model: Model) -> bool:
    """Whether the model's parameter set was fitted to any measurement of this very binary."""
    reliability = getattr(model, "reliability", None)
    return reliability is not None and any(pair.fitted is not None for pair in reliability.pairs)


TWIN = TWIN_ANCHORED
PACT_WITH_KIJ = "PACT (reconstruction), kij fitted"
PR_FITTED_TO_K = f"{PR_PAPER}, kij fitted to K"
PR_WITHOUT_KIJ = "Peng-Robinson, kij 0"
CONTENDERS = {
    PACT_WITH_KIJ: Contender(partial(varied_pact, variant=PactVariant()), "bubble"),
    PR_PAPER: Contender(partial(_peng_robinson, PR_PAPER), "bubble"),
    PR_FITTED_TO_K: Contender(partial(_peng_robinson, PR_PAPER), "K"),
    PR_BOILING: Contender(partial(_peng_robinson, PR_BOILING), "bubble"),
    PR_REFERENCE: Contender(partial(_peng_robinson, PR_REFERENCE), "bubble"),
    PR_WITHOUT_KIJ: Contender(partial(_peng_robinson, PR_REFERENCE)),
    TWIN: Contender(twin_model),
} | {name: Contender(partial(varied_pact, variant=variant)) for name, variant in VARIANTS.items()}


def select(vle: pd.DataFrame) -> pd.DataFrame:
    """The corpus's mixture points of CO2 with an aromatic, each with its `fate`: scored, or why not."""
    points = vle[(vle["cas1"] == CO2) & is_mixture(vle)]
    rings = [
        smiles for smiles in set(points["smiles2"]) if len(Chem.MolFromSmiles(smiles).GetAromaticAtoms())
    ]
    points = points[points["smiles2"].isin(rings)].rename(columns={"component2": "solute"})
    points = points.assign(T_K=points["T"].round().astype(int))
    isotherm = [points["dataset_id"], points["T_K"]]

    has_K = points["y1"].between(0, 1, "neither")
    henry = points["P"] / points["x1"]
    reasons = {
        "no vapour composition": ~has_K,
        "too cold or too hot": ~points["T_K"].between(*TEMPERATURES),
        "too few points": has_K.groupby(isotherm).transform("sum") < FEWEST_POINTS,
        "mistyped": np.log(henry / henry.groupby(isotherm).transform("median")).abs() > np.log(MISTYPED),
    }
    return points.assign(fate=np.select(list(reasons.values()), list(reasons), SCORED))


def account(points: pd.DataFrame) -> pd.DataFrame:
    """How many isotherms and points of each data set met each fate."""
    sets = points.groupby(["fate", "solute", "dataset_id"])["T_K"]
    return sets.agg(isotherms="nunique", points="size").reset_index()


def score(name: str, contender: Contender, points: pd.DataFrame) -> pd.DataFrame:
    """A model's errors on each scored isotherm: over all its points, and in each band of pressure."""
    rows = []
    for (solute, dataset, T), data in points[points["fate"] == SCORED].groupby(
        ["solute", "dataset_id", "T_K"]
    ):
        model = contender.build(data["cas2"].iloc[0])
        if contender.kij_objective:
            model = tc.fit_kij(model, data[["T", "P", "x1", "y1"]], contender.kij_objective).model
        K = bound.K_factors(model, data["T"], data["P"], z1=(data["x1"] + data["y1"]) / 2)
        family = FAMILIES.get(fine_family(data["smiles2"].iloc[0]), "other polar")
        isotherm = {"model": name, "solute": solute, "family": family, "dataset_id": dataset, "T_K": T}
        fitted = bool(contender.kij_objective) or in_its_fit(model)
        isotherm |= {"kij": model.kij[0, 1], "fitted_to_mixture": fitted}
        bands = np.array(list(BANDS))[np.searchsorted(list(BANDS.values()), data["P"])]
        parts = {"all": np.full(len(data), True)} | {band: bands == band for band in BANDS if band in bands}
        rows += [isotherm | {"band": band} | _errors(K[part], data[part]) for band, part in parts.items()]
    return pd.DataFrame(rows)


def _errors(K: Array, data: pd.DataFrame) -> dict[str, float]:
    deviations = 100 * (K / measured_K(data) - 1)
    K1, K2 = np.abs(deviations).mean(axis=0)
    counts = {
        "points": len(K),
        "no_tie_line": (K[:, 0] == 1).sum(),
        "K2_too_low": (deviations[:, 1] < 0).sum(),
    }
    return counts | {"K1_percent": K1, "K2_percent": K2}


def variants_on_bound() -> pd.DataFrame:
    """Each variant against Table 2's bounds, with the solutes' parameters fitted and from Table 1."""
    frames = []
    for parameters in ("fitted", "published"):
        builders = {
            name: partial(varied_pact, variant=v, parameters=parameters) for name, v in VARIANTS.items()
        }
        frames.append(bound.distances(builders).assign(parameters=parameters))
    return pd.concat(frames)


def stored(name: str) -> pd.DataFrame:
    """The table "selection", "errors" or "bound" of data/aromatics/."""
    return pd.read_csv(DATA_DIR / "aromatics" / f"{name}.csv")
