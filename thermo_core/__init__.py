"""Phase equilibria from the lattice-hole, Peng-Robinson and PACT equations of state, in SI units."""

from importlib import import_module
from typing import Any

from thermo_core import _moved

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
    "models.base": ["Model"],
    "models.lattice": ["LatticeHole"],
    "models.peng_robinson": ["PengRobinson"],
    "models.pact": ["PACT"],
    "equilibrium.saturation": ["saturation"],
    "equilibrium.bubble_dew": ["bubble_point", "dew_point"],
    "equilibrium.flash": ["flash"],
    "equilibrium.tie_lines": ["tie_lines"],
    "equilibrium.diagrams": ["pxy", "txy"],
    "equilibrium.critical_points": ["critical_point"],
    "equilibrium.envelope": ["envelope"],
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
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
