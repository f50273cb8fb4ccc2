"""Phase equilibria from the lattice-hole, Peng-Robinson and PACT equations of state, in SI units."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from thermo_core import _moved

__version__ = "0.1.0"

_moved.install()

# Names load on first use, which keeps pandas, RDKit and matplotlib out of `import thermo_core`.
_EXPORTS = {
    "constants": ["R"],
    "errors": [
        "ThermoError",
        "InputError",
        "MissingParameterError",
        "NoSolutionError",
        "ConvergenceError",
        "ExtrapolationWarning",
        "DataWarning",
    ],
    "compounds": ["Compound"],
    "compounds.composition": ["mass_fractions", "mole_fractions"],
    "parameters.lattice": ["lattice_parameters"],
    "models.base": ["Model"],
    "models.lattice": ["LatticeHole"],
    "models.peng_robinson": ["PengRobinson"],
    "models.pact": ["PACT"],
    "equilibrium.saturation": ["saturation"],
    "equilibrium.bubble_dew": ["bubble_point", "dew_point"],
    "equilibrium.flash": ["flash"],
    "equilibrium.caloric": ["enthalpy", "entropy"],
    "equilibrium.tie_lines": ["tie_lines"],
    "equilibrium.diagrams": ["pxy", "txy"],
    "equilibrium.critical_points": ["critical_point"],
    "equilibrium.envelope": ["envelope"],
    "equilibrium.ternary": ["ternary"],
    "equilibrium.properties": [
        "pressure",
        "fugacity",
        "density",
        "heat_of_vaporization",
        "activity_coefficients",
        "excess_enthalpy",
        "excess_volume",
    ],
    "measurements.read": ["read_vle"],
    "scoring.compare": ["compare"],
    "scoring.audit": ["audit"],
    "fitting.kij": ["fit_kij"],
    "fitting.pact": ["fit_pact"],
    "fitting.groups": ["fit_groups"],
}
_MODULES = {name: module for module, names in _EXPORTS.items() for name in names}

# Editors and type checkers read the same names here. They must not see `__getattr__`, or any name would pass.
if TYPE_CHECKING:
    from thermo_core.compounds import Compound as Compound
    from thermo_core.compounds.composition import mass_fractions as mass_fractions
    from thermo_core.compounds.composition import mole_fractions as mole_fractions
    from thermo_core.constants import R as R
    from thermo_core.equilibrium.bubble_dew import bubble_point as bubble_point
    from thermo_core.equilibrium.bubble_dew import dew_point as dew_point
    from thermo_core.equilibrium.caloric import enthalpy as enthalpy
    from thermo_core.equilibrium.caloric import entropy as entropy
    from thermo_core.equilibrium.critical_points import critical_point as critical_point
    from thermo_core.equilibrium.diagrams import pxy as pxy
    from thermo_core.equilibrium.diagrams import txy as txy
    from thermo_core.equilibrium.envelope import envelope as envelope
    from thermo_core.equilibrium.flash import flash as flash
    from thermo_core.equilibrium.properties import activity_coefficients as activity_coefficients
    from thermo_core.equilibrium.properties import density as density
    from thermo_core.equilibrium.properties import excess_enthalpy as excess_enthalpy
    from thermo_core.equilibrium.properties import excess_volume as excess_volume
    from thermo_core.equilibrium.properties import fugacity as fugacity
    from thermo_core.equilibrium.properties import heat_of_vaporization as heat_of_vaporization
    from thermo_core.equilibrium.properties import pressure as pressure
    from thermo_core.equilibrium.saturation import saturation as saturation
    from thermo_core.equilibrium.ternary import ternary as ternary
    from thermo_core.equilibrium.tie_lines import tie_lines as tie_lines
    from thermo_core.errors import ConvergenceError as ConvergenceError
    from thermo_core.errors import DataWarning as DataWarning
    from thermo_core.errors import ExtrapolationWarning as ExtrapolationWarning
    from thermo_core.errors import InputError as InputError
    from thermo_core.errors import MissingParameterError as MissingParameterError
    from thermo_core.errors import NoSolutionError as NoSolutionError
    from thermo_core.errors import ThermoError as ThermoError
    from thermo_core.fitting.groups import fit_groups as fit_groups
    from thermo_core.fitting.kij import fit_kij as fit_kij
    from thermo_core.fitting.pact import fit_pact as fit_pact
    from thermo_core.measurements.read import read_vle as read_vle
    from thermo_core.models.base import Model as Model
    from thermo_core.models.lattice import LatticeHole as LatticeHole
    from thermo_core.models.pact import PACT as PACT
    from thermo_core.models.peng_robinson import PengRobinson as PengRobinson
    from thermo_core.parameters.lattice import lattice_parameters as lattice_parameters
    from thermo_core.scoring.audit import audit as audit
    from thermo_core.scoring.compare import compare as compare
else:
    __all__ = list(_MODULES)

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
