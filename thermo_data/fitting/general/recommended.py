"""The general2 set, its twin, and their stored scores.

The three fits follow one recipe, and each starts from the one before, which saw only a part of its data:
the validation fit has three fifths of the binaries, the twin four fifths, and general2 all of them.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from pathlib import Path

import pandas as pd

from thermo_core.compounds import Compound
from thermo_core.constants import Array
from thermo_core.errors import InputError
from thermo_core.parameters.lattice import FittedBinary, LatticeParameters
from thermo_core.parameters.lattice.rows import pair_key
from thermo_core.text import write_csv
from thermo_data.corpus import has_brouwer, is_reserved
from thermo_data.fitting.general import data, pure_scores, refit, scores
from thermo_data.fitting.general.earned import earned_corrections
from thermo_data.fitting.general.fit import Fit, error_model
from thermo_data.fitting.general.recipes import GENERAL, GENERAL2, GENERAL2_START
from thermo_data.fitting.general.structures import with_structures
from thermo_data.fitting.general.volumes import with_volumes
from thermo_data.fitting.groups.data import Binary
from thermo_data.fitting.groups.tables import rounded

# Where the results lie in a checkout.
SET, TWIN = Path("thermo_core/parameters/lattice_general2.json"), Path("data/general2/twin.json")
RESERVED, PURE = Path("data/general2/reserved.csv"), Path("data/general2/pure.csv")
REFERENCE_FLUIDS = Path("data/general2/reference_fluids.csv")
RESULTS = (SET, TWIN, RESERVED, PURE, REFERENCE_FLUIDS)

FIRST_STEPS, FURTHER_STEPS = 14, 10  # of the gentle start, and of each fit that starts from another
LABELS = {
    scores.ANCHORED: scores.TWIN_ANCHORED,
    scores.STRUCTURE: scores.TWIN_STRUCTURE,
    scores.PREVIOUS: scores.ANCHORED,
}


def write_results(corpus: Path | None, out: Path, progress: bool = False) -> None:
    """Fit both sets, and write every file of `RESULTS` under `out`."""
    if not has_brouwer(corpus):
        raise InputError("This corpus lacks Brouwer's compilation. Run `thermo-core corpus` to add it.")
    everything = data.corpus_binaries(corpus, GENERAL2, reserved=True)
    curves = data.curve_compounds(GENERAL2)
    samples = [data.thinned(binary) for binary in everything]
    unreserved = [not is_reserved(*_key(binary)) for binary in everything]
    training, training_samples = list(compress(everything, unreserved)), list(compress(samples, unreserved))
    seen, unseen = refit.seen_and_unseen(curves, training)
    begun = partial(Fit.of, iterations=FIRST_STEPS, progress=progress, recipe=GENERAL2_START)
    continued = partial(Fit.of, iterations=FURTHER_STEPS, progress=progress, recipe=GENERAL2)

    fit = begun(training_samples, seen, refit.VALIDATION_FOLD)
    fit = continued(training_samples, seen, refit.VALIDATION_FOLD, start=fit)
    bounds = error_model(fit.held_out_errors(), fit.held_out_features())
    fit = continued(training_samples, seen, start=fit)
    twin = completed(fit, training, seen, bounds)
    twin.save(out / TWIN)
    fit = continued(samples, curves, start=fit)
    final = completed(fit, everything, curves, bounds)
    final.save(out / SET)

    write_csv(pure_scores.reference_scores(final, data.reference_fluids()), out / REFERENCE_FLUIDS, digits=4)
    write_csv(refit.curve_scores(twin, training, unseen), out / PURE, digits=4)
    table = scores.score(twin, refit.reserved_tables(corpus, GENERAL2), progress, previous=GENERAL.name)
    write_csv(table.assign(model=table["model"].replace(LABELS)), out / RESERVED, digits=4)


def completed(
    fit: Fit, measured: Sequence[Binary], curves: Sequence[Compound], bounds: dict[str, dict[str, float]]
) -> LatticeParameters:
    """The fit's set with its binaries, structures and volumes. `bounds` are those of predicted binaries."""
    earned = earned_corrections(fit, measured)
    inputs = fit.features(range(len(measured)))
    models = {"fitted": error_model(fit.errors().drop(index=list(earned.corrections)), inputs)}
    if earned.corrections:
        models["corrected"] = error_model(earned.errors, inputs[["constant"]])  # too few for more features
    bounds = bounds | {
        f"{mode} {status}": terms for status, model in models.items() for mode, terms in model.items()
    }
    rows = binary_rows(fit.binaries, earned.corrections)
    compounds = [*data.binary_counts(measured), *curves]
    parameters = with_volumes(with_structures(fit.parameters(), compounds), compounds)
    return replace(parameters, binaries=rows, error_model=bounds)


def binary_rows(
    binaries: Sequence[Binary], corrections: dict[int, Array]
) -> dict[tuple[str, str], FittedBinary]:
    """Stereoisomers share a row, which has the correction of the most measured of them, if that has one."""
    isomers = defaultdict(list)
    for i, binary in enumerate(binaries):
        isomers[pair_key(*_key(binary))].append(i)
    rows = {}
    for key, places in sorted(isomers.items()):
        tables = [(name, getattr(binaries[i], kind)) for name, kind in data.KINDS.items() for i in places]
        T = pd.concat(table["T"] for _, table in tables if table is not None)
        names = dict.fromkeys(name for name, table in tables if table is not None)
        row = FittedBinary(" ".join(names), float(round(T.min())), float(round(T.max())))
        if (best := max(places, key=lambda i: binaries[i].weight)) in corrections:
            *energy, asymmetry = rounded(corrections[best])
            sign = 1 if _key(binaries[best]) == key else -1
            row = replace(row, energy=tuple(energy), asymmetry=sign * asymmetry)
        rows[key] = row
    return rows


def _key(binary: Binary) -> tuple[str, str]:
    return data.skeleton(str(binary.first.smiles)), data.skeleton(str(binary.second.smiles))
