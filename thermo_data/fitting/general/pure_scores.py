"""A general set's pure fluids: fitted and unseen compounds, reference fluids and the methylanisoles."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from thermo_core.compounds import Compound
from thermo_core.compounds.reference import vapor_pressure
from thermo_core.equilibrium.critical_points import critical_point
from thermo_core.equilibrium.saturation import saturation
from thermo_core.models.lattice import LatticeHole
from thermo_core.parameters.lattice import LatticeParameters
from thermo_data.fitting.general.coolprop import coolprop_numbers
from thermo_data.fitting.general.data import LESS_SURE
from thermo_data.fitting.groups.validation import pure_deviations
from thermo_data.scoring.deviations import no_extrapolation_warnings

ANISOLES = ("anisole", "2-methylanisole", "3-methylanisole", "4-methylanisole")
DENSITY_RANGE = (0.55, 0.9)  # T/Tc


def curve_scores(
    parameters: LatticeParameters, fitted: Sequence[Compound], unseen: Sequence[Compound]
) -> pd.DataFrame:
    parts = []
    for label, compounds in (("fitted", fitted), ("unseen", unseen)):
        table = pure_deviations(parameters, compounds, estimate=True).assign(fit=label)
        methods = {compound.cas: vapor_pressure(compound).method for compound in compounds}
        parts.append(table.assign(well_known=~table["cas"].map(methods).isin(LESS_SURE)))
    return pd.concat(parts).drop(columns="rings")


def reference_scores(parameters: LatticeParameters, compounds: Sequence[Compound]) -> pd.DataFrame:
    """The anchored set against CoolProp's equations, for those of the compounds that it has."""
    from CoolProp.CoolProp import PropsSI

    rows = []
    for compound in (compound for compound in compounds if compound.cas in coolprop_numbers()):
        with no_extrapolation_warnings():
            Tc, Pc, coldest = (PropsSI(name, str(compound.cas)) for name in ("Tcrit", "Pcrit", "Tmin"))
            T = np.linspace(max(DENSITY_RANGE[0] * Tc, coldest), DENSITY_RANGE[1] * Tc, 15)
            rho = PropsSI("Dmolar", "T", T, "Q", 0, str(compound.cas))
            model = LatticeHole(compound, parameters, anchor=True, estimate=True)
            critical, errors = critical_point(model), 100 * abs(saturation(model, T=T).rho_liquid / rho - 1)
            rows.append(
                {
                    "compound": compound.name,
                    "cas": compound.cas,
                    "dTc_K": critical.T - Tc,
                    "dPc_percent": 100 * (critical.P / Pc - 1),
                    "drho_percent": errors.mean(),
                    "worst_drho_percent": errors.max(),
                }
            )
    return pd.DataFrame(rows)


def anisole_scores(parameters: LatticeParameters, measured: pd.DataFrame) -> pd.DataFrame:
    """Mean signed deviations from the archive's vapour pressures, which no fit here has seen."""
    rows = []
    for compound in map(Compound, ANISOLES):
        points = measured[measured["cas"] == compound.cas]
        T, curve = points["T"].to_numpy(), vapor_pressure(compound)
        with no_extrapolation_warnings():
            ours = saturation(LatticeHole(compound, parameters), T=T).P
        rows.append(
            {
                "compound": compound.name,
                "points": len(points),
                "T_min": T.min(),
                "T_max": T.max(),
                "reference_method": curve.method,
                "reference_is_estimate": curve.estimated,
                "reference_dP_percent": 100 * np.nanmean(curve(T) / points["P"] - 1),
                "general_structure_dP_percent": 100 * np.mean(ours / points["P"] - 1),
                "doi": " ".join(sorted(points["doi"].unique())),
            }
        )
    return pd.DataFrame(rows)
