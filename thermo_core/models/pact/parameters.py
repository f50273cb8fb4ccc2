"""PACT's parameters: Table 1 of the 1991 paper, or our fits to pure saturation curves."""

from thermo_core.compounds import Compound, PactParameters, as_compound
from thermo_core.errors import MissingParameterError
from thermo_core.parameters.tables import check_set, rows_by_cas

SETS = ("fitted", "published")


def pact_parameters(compound: str | Compound, parameters: str = "fitted") -> PactParameters:
    """The parameters that the compound carries, or else its row of a set."""
    check_set("PACT", parameters, SETS)
    compound = as_compound(compound)
    if compound.pact is not None:
        return compound.pact
    table = rows_by_cas(f"pact_{parameters}")
    if compound.cas not in table:
        raise MissingParameterError(
            f"The {parameters} PACT set has no {compound.name}, only "
            f"{', '.join(row['name'] for row in table.values())}. "
            f"tc.fit_pact({compound.name!r}, dipole=..., quadrupole=...) fits it to its saturation curve "
            "and returns a compound that PACT accepts."
        )
    row = table[compound.cas]
    return PactParameters(
        T_star=float(row["T_star_K"]),
        v_star=float(row["v_star_cm3_mol"]) * 1e-6,
        c=float(row["c"]),
        dipole=float(row["dipole_D"]),
        quadrupole=float(row["quadrupole_B"]),
        T_min=float(row["T_min_K"]) if row["T_min_K"] else None,
        T_max=float(row["T_max_K"]) if row["T_max_K"] else None,
        estimated=row["estimated"] == "yes",
        source=row["source"],
    )
